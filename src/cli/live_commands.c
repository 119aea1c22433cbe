/* The commands that keep showing: top, watch, and screen --follow. */
#include "cli/live.h"

#include "cli/paint.h"
#include "dds/source.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    TOP_MILLISECONDS = 1000,
    FOLLOW_MILLISECONDS = 300,
    TOP_HEADING_ROWS = 4,
    LINE_SIZE = 1024,
    SECONDS_A_MINUTE = 60,
    MARGIN_WIDTH = 12,
};

static bool needs_attention(struct json *job)
{
    return json_is_true(json_member(job, "attention"));
}

/* Jobs that need attention come first. Then the longest waits for an answer, and the latest keys.
 */
static int compare_jobs(const void *first, const void *second)
{
    struct json *jobs[] = {*(struct json *const *)first, *(struct json *const *)second};
    long ranks[COUNT(jobs)];

    if (needs_attention(jobs[0]) != needs_attention(jobs[1]))
        return needs_attention(jobs[0]) ? -1 : 1;
    for (size_t i = 0; i < COUNT(jobs); i++) {
        long idle = json_bounded_member(jobs[i], "idle_seconds", 0, INT_MAX);

        ranks[i] = job_status_named(json_string_member(jobs[i], "status")) == STATUS_DSPW
                       ? idle
                       : -idle - 1;
    }
    if (ranks[0] != ranks[1])
        return ranks[0] < ranks[1] ? -1 : 1;
    return strcmp(json_string_member(jobs[0], "job"), json_string_member(jobs[1], "job"));
}

static void print_summary(struct json *jobs, bool is_whole, const struct live_frame *frame)
{
    static const char hint[] = "   (q quits)";
    size_t total = json_array_length(jobs);
    int width = printf("%zu job%s", total, total == 1 ? "" : "s");

    for (enum job_status i = 0; i < STATUS_COUNT; i++) {
        size_t count = 0;

        for (size_t j = 0; j < total; j++)
            count +=
                strcmp(json_string_member(json_item(jobs, j), "status"), job_status_name(i)) == 0;
        if (count > 0)
            width += printf("   %zu %s", count, job_status_name(i));
    }
    if (frame->is_terminal && width + (int)strlen(hint) <= frame->columns)
        fputs(hint, stdout);
    puts(is_whole ? "\n" : "\nAn old process does not answer, so its jobs are left out.");
}

/* `context` is a flag, for whether this drawing had all jobs. */
static enum exit_code draw_top(const struct invocation *invocation, const struct live_frame *frame,
                               void *context)
{
    static const struct column columns[] = {
        {"!", "mark"},
        {"JOB", "job"},
        {"STATUS", "status"},
        {"IDLE", "idle"},
        {"SERVICE", "service"},
        {"LIBRARY", "library"},
        {"FILE", "file"},
        {"RECORD", "record"},
        {"ADDRESS", "address"},
        {"HOST USER", "host_user"},
        {"HOST DEVICE", "host_device"},
        {"SCREEN", "screen"},
        {0},
    };
    /* Where SCREEN only repeats FILE and RECORD, it is the first to go. */
    static const char *const expendable[][7] = {
        {"screen", "address", "library", "service"},
        {"address", "library", "file", "record", "service", "host_device"},
    };
    bool has_relayed = false;
    bool *is_whole = context;
    struct json *answer;

    complaints_forget();
    enum exit_code code = gather_jobs(invocation, &answer);
    struct json *jobs = json_member(answer, "jobs");
    struct json *shown = json_new_array();
    *is_whole = !is_incomplete(answer);
    if (json_array_length(jobs) > 0)
        json_sort(jobs, compare_jobs);
    for (size_t i = 0;
         i < json_array_length(jobs) && (long)i < (long)frame->rows - TOP_HEADING_ROWS; i++) {
        struct json *job = json_item(jobs, i);
        int idle = json_integer_member(job, "idle_seconds");
        char text[sizeof("-35791394:-00")];

        snprintf(text, sizeof(text), "%d:%02d", idle / SECONDS_A_MINUTE, idle % SECONDS_A_MINUTE);
        json_add_string(job, "idle", text);
        json_add_string(job, "mark", needs_attention(job) ? "!" : "");
        has_relayed |= json_string_member(job, "host")[0] != '\0';
        json_append(shown, json_copy(job));
    }
    if (code == EXIT_OK) {
        print_summary(jobs, *is_whole, frame);
        print_table_without_empty(columns, shown, (size_t)frame->columns, expendable[has_relayed],
                                  "mark host_user host_device");
    }
    json_free(shown);
    json_free(answer);
    return code;
}

enum exit_code command_top(const struct invocation *invocation)
{
    bool is_whole = true;
    enum exit_code code = live_run(invocation, TOP_MILLISECONDS, draw_top, &is_whole);

    return code == EXIT_OK && !is_whole ? EXIT_UNREACHABLE : code;
}

struct watching {
    bool as_json;
    long left;
};

/* Whether a screen has no name but FILE/RECORD. */
static bool names_record(const char *screen, const char *file)
{
    return strncmp(screen, file, strlen(file)) == 0 && screen[strlen(file)] == '/';
}

static bool on_event_line(void *context, const char *line)
{
    struct watching *watching = context;
    struct json *event = strncmp(line, "data: ", strlen("data: ")) == 0
                             ? json_parse_answer(line + strlen("data: "))
                             : NULL;
    const char *file = json_string_member(event, "file");
    char text[LINE_SIZE];

    if (event == NULL)
        return true;
    const char *screen = json_string_member(event, "screen");
    const char *user = json_string_member(event, "host_user");
    snprintf(text, sizeof(text), "%s  %-10s  %-28s  %s%s%s%s%s %s  %s",
             json_string_member(event, "time"), json_string_member(event, "type"),
             json_string_member(event, "job"), user, user[0] != '\0' ? "  " : "",
             json_string_member(event, "library"), file[0] != '\0' ? "/" : "-", file,
             names_record(screen, file) ? json_string_member(event, "record") : screen,
             json_string_member(event, "detail"));
    for (size_t length = strlen(text); length > 0 && text[length - 1] == ' ';)
        text[--length] = '\0';
    if (watching->as_json)
        print_json(event);
    else
        print_line(text);
    json_free(event);
    return fflush(stdout) == 0 && --watching->left != 0;
}

enum exit_code command_watch(const struct invocation *invocation)
{
    struct watching watching = {invocation->options[OPTION_JSON] != NULL, 0};

    if (!get_count(invocation, &watching.left))
        return EXIT_USAGE;
    return client_follow(invocation,
                         (struct query){"/v1/events", filters_of(invocation), false, false},
                         on_event_line, &watching);
}

struct following {
    const char *job;
    char *last; /* the answers that were last drawn */
};

/* A bracket down the rows of each record, with its name at the top. A window's yields to its
 * records'. */
static void print_margin(struct json *records, int row)
{
    const char *name = "";
    const char *bracket = " ";

    for (size_t i = 0; i < json_array_length(records); i++) {
        struct json *record = json_item(records, i);
        int first = json_integer_member(record, "start_row");
        int last = json_integer_member(record, "end_row");

        if (row < first || row > last)
            continue;
        name = row == first ? json_string_member(record, "name") : "";
        bracket = first == last ? "─" : row == first ? "┌" : row == last ? "└" : "│";
    }
    char printable[MARGIN_WIDTH * 4];
    text_copy(printable, sizeof(printable), name);
    text_make_printable(printable);
    printf("%*s %s ", MARGIN_WIDTH - 2, printable, bracket);
}

/* The runs hold each character's look. A double-byte one takes two cells. */
void fill_glyphs(struct json *screen, int row, struct glyph glyphs[WIDE_COLUMNS])
{
    struct json *runs = json_member(screen, "runs");

    for (int i = 0; i < WIDE_COLUMNS; i++)
        glyphs[i] = (struct glyph){' ', ATTRIBUTE_NORMAL};
    for (size_t i = 0; i < json_array_length(runs); i++) {
        struct json *run = json_item(runs, i);
        struct reader text = reader_of_string(json_string_member(run, "text"));
        uint8_t attribute = (uint8_t)json_integer_member(run, "attribute");
        int column = json_bounded_member(run, "column", 1, WIDE_COLUMNS + 1) - 1;
        int end = column + json_bounded_member(run, "length", 0, WIDE_COLUMNS - column);

        while (json_integer_member(run, "row") == row && column < end) {
            uint32_t character = text.left > 0 ? utf8_read(&text) : ' ';

            glyphs[column++] = (struct glyph){
                character_is_control(character) || character == NOT_A_CHARACTER ? '?' : character,
                attribute};
            if (source_is_double_byte(character, false) && column < end)
                glyphs[column++] = (struct glyph){0, attribute};
        }
    }
}

static void print_followed(const struct following *following, struct json *screen,
                           struct json *formats, bool colour)
{
    char heading[LINE_SIZE];

    snprintf(heading, sizeof(heading), "%*s %s   %s/%s", MARGIN_WIDTH, "", following->job,
             json_string_member(formats, "library"), json_string_member(formats, "file"));
    for (int row = 1; row <= json_bounded_member(screen, "rows", 0, WIDE_ROWS); row++) {
        struct glyph glyphs[WIDE_COLUMNS];

        if (row == 1)
            print_line(heading);
        fill_glyphs(screen, row, glyphs);
        print_margin(json_member(formats, "records"), row);
        paint_row(glyphs, json_bounded_member(screen, "columns", 0, WIDE_COLUMNS), colour);
    }
}

static struct query about(const char *path, const char *job, const char *format)
{
    struct query query = {path, json_new_object(), false, false};

    json_add_string(query.parameters, "job", job);
    if (format != NULL)
        json_add_string(query.parameters, "format", format);
    return query;
}

static enum exit_code draw_screen(const struct invocation *invocation,
                                  const struct live_frame *frame, void *context)
{
    struct following *following = context;
    struct buffer text = buffer_with_limit(JSON_OUTPUT_MAX);
    struct json *formats = NULL;
    struct json *screen;
    enum exit_code code =
        client_ask_json(invocation, about("/v1/screen", following->job, NULL), &screen);

    if (code == EXIT_OK)
        code = client_ask_json(invocation, about("/v1/qwsrtvoi", following->job, "OINF0200"),
                               &formats);
    json_text_value(&text, NULL, screen);
    if (code == EXIT_OK && (frame->is_terminal || following->last == NULL ||
                            strcmp(following->last, buffer_string(&text)) != 0)) {
        print_followed(following, screen, formats, frame->colour);
        free(following->last);
        following->last = strdup(buffer_string(&text));
    }
    buffer_release(&text);
    json_free(screen);
    json_free(formats);
    return code;
}

enum exit_code follow_screen(const struct invocation *invocation, const char *job)
{
    struct following following = {job, NULL};
    enum exit_code code = live_run(invocation, FOLLOW_MILLISECONDS, draw_screen, &following);

    free(following.last);
    return code;
}
