/* gate5250 play: a recording, a screen at a time on a terminal, and elsewhere as plain text. */
#include "cli/live.h"
#include "cli/paint.h"
#include "cli/past.h"

#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    PAGE_SCREENS = 200,
    LINE_SIZE = 4 * CELLS_MAX,
    FOR_EVER = -1,
    TEN_SCREENS = 10,
    KEY_BYTES_KEPT = 3,
    INDEX_MAX = INT_MAX / 2, /* so that a move can be added to an index */
};

#define KEYS_HELP \
    "Space or Right: next   b or Left: back   Down, Up: ten   g, G: first, last   q: quit"

struct player {
    struct json *job;
    struct json *page; /* an answer of /v1/recording */
    long place;        /* within its screens */
    char last_keys[KEY_BYTES_KEPT];
};

static struct json *screens_of(const struct player *player)
{
    return json_member(player->page, "screens");
}

static long count_of(const struct player *player)
{
    return (long)json_array_length(screens_of(player));
}

static struct json *screen_at(const struct player *player, long place)
{
    return json_item(screens_of(player), (size_t)place);
}

static bool has_next_page(const struct player *player)
{
    return json_member(player->page, "next") != NULL;
}

static enum exit_code load(const struct invocation *invocation, struct player *player, long from)
{
    struct query query = {"/v1/recording", parameters_for(player->job), false, false};

    json_add_integer(query.parameters, "from", from > 0 ? from : 0);
    json_add_integer(query.parameters, "limit", PAGE_SCREENS);
    json_free(player->page);
    player->place = 0;
    return client_ask_json(invocation, query, &player->page);
}

static void print_formatted(const char *format, ...) PRINTF_LIKE(1, 2);

static void print_formatted(const char *format, ...)
{
    char line[LINE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(line, sizeof(line), format, arguments);
    va_end(arguments);
    print_line(line);
}

static void print_gap(int count)
{
    if (count > 0)
        print_formatted("*** %d %s missing here: lost, or deleted with age", count,
                        count == 1 ? "screen is" : "screens are");
}

static void print_plain_screen(struct json *screen)
{
    struct json *lines = json_member(screen, "lines");
    struct json *typed = json_member(screen, "typed");
    const char *host_user = json_string_member(screen, "host_user");

    print_gap(json_integer_member(screen, "missing_before"));
    print_formatted("=== Screen %d  %s  %s%s%s", json_integer_member(screen, "index"),
                    json_string_member(screen, "time"), json_string_member(screen, "screen"),
                    host_user[0] != '\0' ? "  host user " : "", host_user);
    for (size_t i = 0; i < json_array_length(lines); i++)
        print_formatted("|%s", json_string_item(lines, i));
    for (size_t i = 0; i < json_array_length(typed); i++) {
        struct json *field = json_item(typed, i);
        const char *was = json_string_member(field, "was");

        print_formatted("Typed at %d,%d: \"%s\"%s%s%s", json_integer_member(field, "row"),
                        json_integer_member(field, "column"), json_string_member(field, "text"),
                        was[0] != '\0' ? " over \"" : "", was, was[0] != '\0' ? "\"" : "");
    }
    if (json_string_member(screen, "key")[0] != '\0')
        print_formatted("Key: %s at %s", json_string_member(screen, "key"),
                        json_string_member(screen, "key_time"));
    print_line("");
}

static void print_heading(struct json *job)
{
    const char *host_user = json_string_member(job, "host_user");

    print_formatted("Job %s%s%s, service %s, from %s, started %s", json_string_member(job, "job"),
                    host_user[0] != '\0' ? ", host user " : "", host_user,
                    json_string_member(job, "service"), json_string_member(job, "address"),
                    json_string_member(job, "started"));
    print_line("");
}

static void print_ending(struct json *page, int64_t withheld)
{
    print_gap(json_integer_member(page, "missing_at_end"));
    if (withheld > 0)
        print_formatted("*** %" PRId64 " left out: you have no authority to their display files",
                        withheld);
    if (json_member(page, "ended") != NULL)
        print_formatted("Ended %s: %s", json_string_member(page, "ended"),
                        json_string_member(page, "reason"));
    else
        print_line("The job is still running.");
}

/* With --json, each page is a line. */
static enum exit_code print_all(const struct invocation *invocation, struct player *player)
{
    bool is_json = invocation->options[OPTION_JSON] != NULL;
    int64_t withheld = 0;

    if (!is_json)
        print_heading(player->page);
    for (;;) {
        withheld += json_integer_member(player->page, "withheld");
        if (is_json)
            print_json(player->page);
        for (long i = 0; !is_json && i < count_of(player); i++)
            print_plain_screen(screen_at(player, i));
        if (!has_next_page(player))
            break;
        enum exit_code code = load(invocation, player, json_integer_member(player->page, "next"));
        if (code != EXIT_OK)
            return code;
    }
    if (!is_json)
        print_ending(player->page, withheld);
    return EXIT_OK;
}

static long index_at(const struct player *player, long place)
{
    return json_bounded_member(screen_at(player, place), "index", 0, INDEX_MAX);
}

static int last_index(const struct player *player)
{
    return json_bounded_member(player->page, "total", 0, INT_MAX) - 1;
}

static bool page_has(const struct player *player, long index)
{
    return count_of(player) > 0 && index_at(player, 0) <= index &&
           index <= index_at(player, count_of(player) - 1);
}

/* Goes to the screen with that index. If it is missing, to the nearest in the same direction. */
static enum exit_code go_to(const struct invocation *invocation, struct player *player, long index)
{
    long current = index_at(player, player->place);
    bool goes_back = index < current;
    enum exit_code code = EXIT_OK;

    if (!page_has(player, index))
        code = load(invocation, player, goes_back ? index - PAGE_SCREENS + 1 : index);
    /* Beyond the end there is nothing, so the last page is wanted. */
    if (code == EXIT_OK && count_of(player) == 0) {
        long last =
            last_index(player) - json_bounded_member(player->page, "missing_at_end", 0, INDEX_MAX);

        code = load(invocation, player, last - PAGE_SCREENS + 1);
    }
    if (code == EXIT_OK && count_of(player) == 0)
        code = load(invocation, player, current);
    if (code == EXIT_OK && count_of(player) == 0)
        return complain(EXIT_MISSING, "the recording has been deleted");
    player->place = 0;
    while (player->place + 1 < count_of(player) &&
           (goes_back ? index_at(player, player->place + 1) <= index
                      : index_at(player, player->place) < index))
        player->place++;
    return code;
}

/* tmux, the Linux console and rxvt send a number for Home and End, where xterm has H and F. */
static char key_as_in_xterm(struct player *player, char key)
{
    static const struct {
        const char *sequence;
        char letter;
    } numbered[] = {{"[1~", 'H'}, {"[7~", 'H'}, {"[4~", 'F'}, {"[8~", 'F'}};

    memmove(player->last_keys, player->last_keys + 1, KEY_BYTES_KEPT - 1);
    player->last_keys[KEY_BYTES_KEPT - 1] = key;
    for (size_t i = 0; i < COUNT(numbered); i++) {
        if (memcmp(player->last_keys, numbered[i].sequence, KEY_BYTES_KEPT) == 0)
            return numbered[i].letter;
    }
    return key;
}

/* An arrow key, Home or End comes as a sequence, and is known by its last letter. */
static long screens_moved_by(char key)
{
    static const struct {
        const char *keys;
        long screens;
    } moves[] = {{" \nnlC", 1},        {"bphD\b\x7F", -1}, {"jB", TEN_SCREENS},
                 {"kA", -TEN_SCREENS}, {"gH", -INDEX_MAX}, {"GF", INDEX_MAX}};

    for (size_t i = 0; i < COUNT(moves) && key != '\0'; i++) {
        if (strchr(moves[i].keys, key) != NULL)
            return moves[i].screens;
    }
    return 0;
}

static void mark_typed(struct json *screen, int row, struct glyph glyphs[WIDE_COLUMNS])
{
    struct json *typed = json_member(screen, "typed");
    int columns = json_bounded_member(screen, "columns", 0, WIDE_COLUMNS);

    for (size_t i = 0; i < json_array_length(typed); i++) {
        struct json *field = json_item(typed, i);
        int start = (json_bounded_member(field, "row", 1, WIDE_ROWS) - row) * columns +
                    json_bounded_member(field, "column", 1, WIDE_COLUMNS) - 1;
        int end = smaller(start + json_bounded_member(field, "length", 0, CELLS_MAX), columns);

        for (int column = larger(start, 0); column < end; column++)
            glyphs[column].attribute = ATTRIBUTE_YELLOW | ATTRIBUTE_REVERSE;
    }
}

static enum exit_code draw(const struct invocation *invocation, const struct live_frame *frame,
                           void *context)
{
    struct player *player = context;
    long move = screens_moved_by(key_as_in_xterm(player, frame->key));
    enum exit_code code =
        move != 0 ? go_to(invocation, player, index_at(player, player->place) + move) : EXIT_OK;

    if (code != EXIT_OK)
        return code;
    struct json *screen = screen_at(player, player->place);
    const char *key = json_string_member(screen, "key");
    int rows = json_bounded_member(screen, "rows", 0, WIDE_ROWS);

    print_formatted("%d/%d  %s  %s  %s%s%s", json_integer_member(screen, "index"),
                    last_index(player), json_string_member(screen, "time"),
                    json_string_member(screen, "screen"), key[0] != '\0' ? "Key: " : "No key", key,
                    json_integer_member(screen, "missing_before") > 0 ? "  (after a gap)" : "");
    /* The last line of the window stays empty, or the heading would scroll away. */
    for (int row = 1; row <= rows && row + 2 <= frame->rows; row++) {
        struct glyph glyphs[WIDE_COLUMNS];

        fill_glyphs(screen, row, glyphs);
        mark_typed(screen, row, glyphs);
        paint_row(glyphs, json_bounded_member(screen, "columns", 0, WIDE_COLUMNS), frame->colour);
    }
    fputs(KEYS_HELP, stdout);
    return EXIT_OK;
}

static enum exit_code play(const struct invocation *invocation, struct player *player)
{
    const char *name = json_string_member(player->page, "job");
    bool steps = isatty(STDOUT_FILENO) && isatty(STDIN_FILENO) &&
                 invocation->options[OPTION_PLAIN] == NULL &&
                 invocation->options[OPTION_JSON] == NULL;

    if (!json_is_true(json_member(player->page, "recorded")))
        return complain(EXIT_MISSING, "job %s was not recorded", name);
    if (count_of(player) == 0 && json_integer_member(player->page, "withheld") > 0)
        return complain(EXIT_FORBIDDEN, "you have no authority to the display files of job %s",
                        name);
    if (steps && count_of(player) > 0)
        return live_run(invocation, FOR_EVER, draw, player);
    return print_all(invocation, player);
}

enum exit_code command_play(const struct invocation *invocation)
{
    const char *given = invocation->options[OPTION_FROM];
    struct player player = {0};
    struct invocation where;
    long from = 0;

    if (given != NULL && !text_to_integer(given, 0, INDEX_MAX, &from))
        return complain(EXIT_USAGE, "--from takes a screen's index, from 0");
    enum exit_code code = look_up_any_job(invocation, &where, &player.job);
    if (code == EXIT_OK)
        code = load(&where, &player, from);
    if (code == EXIT_OK)
        code = play(&where, &player);
    json_free(player.page);
    json_free(player.job);
    return code;
}
