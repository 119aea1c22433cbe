/* The commands that ask the daemon: one for each route. */
#include "cli/cli.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    TEXT_MAX = 65536
};

static enum exit_code add_job(const struct invocation *invocation, struct json *parameters)
{
    const char *given = invocation->arguments.items[0];
    struct json *job = NULL;
    enum exit_code code = strchr(given, '/') != NULL ? EXIT_OK : look_up_job(invocation, &job);

    json_add_string(parameters, "job", job != NULL ? json_string_member(job, "job") : given);
    json_free(job);
    return code;
}

/* Asks, and prints the answer through `show`, if there is one, or as JSON. */
static enum exit_code ask_and_show(const struct invocation *invocation, struct query query,
                                   void (*show)(struct json *answer))
{
    struct json *answer;
    enum exit_code code = client_ask_json(invocation, query, &answer);

    if (code == EXIT_OK && invocation->options[OPTION_JSON] != NULL)
        print_json(answer);
    else if (code == EXIT_OK && show != NULL)
        show(answer);
    code = unless_incomplete(code, answer);
    json_free(answer);
    return code;
}

static enum exit_code write_bytes(const struct invocation *invocation, struct query query)
{
    struct buffer bytes;
    enum exit_code code = client_ask(invocation, query, &bytes);

    fwrite(buffer_string(&bytes), 1, bytes.length, stdout);
    buffer_release(&bytes);
    return code;
}

static enum exit_code ask_about_job(const struct invocation *invocation, struct query query,
                                    void (*show)(struct json *answer))
{
    enum exit_code code = add_job(invocation, query.parameters);

    if (code == EXIT_OK)
        return query.wants_bytes ? write_bytes(invocation, query)
                                 : ask_and_show(invocation, query, show);
    json_free(query.parameters);
    return code;
}

static void add_option(struct json *parameters, const char *name, const char *value)
{
    if (value != NULL)
        json_add_string(parameters, name, value);
}

static enum exit_code list_running_jobs(const struct invocation *invocation)
{
    const struct column columns[] = {
        {"JOB", "job"},
        {"STATUS", "status"},
        {"SERVICE", "service"},
        {"LIBRARY", "library"},
        {"FILE", "file"},
        {"RECORD", "record"},
        {"ADDRESS", "address"},
        {"DAEMON", "daemon"},
        {"HOST USER", "host_user"},
        {"HOST DEVICE", "host_device"},
        {"SCREEN", "screen"},
        {0},
    };
    struct json *answer;
    enum exit_code code = gather_jobs(invocation, &answer);
    struct json *jobs = json_member(answer, "jobs");
    bool has_any = code == EXIT_OK || json_array_length(jobs) > 0;

    if (has_any && invocation->options[OPTION_JSON] == NULL)
        print_table_without_empty(columns, jobs, SIZE_MAX, (const char *const[]){NULL},
                                  "daemon host_user host_device");
    if (has_any && invocation->options[OPTION_JSON] != NULL)
        print_json(answer);
    code = unless_incomplete(code, answer);
    json_free(answer);
    return code;
}

enum exit_code command_jobs(const struct invocation *invocation)
{
    const char *const *options = invocation->options;

    if (options[OPTION_ENDED] != NULL)
        return list_ended_jobs(invocation);
    if (options[OPTION_SINCE] != NULL || options[OPTION_UNTIL] != NULL ||
        options[OPTION_LIMIT] != NULL)
        return complain(EXIT_USAGE, "--since, --until and --limit go with --ended");
    return list_running_jobs(invocation);
}

static void show_records(struct json *answer)
{
    static const struct column columns[] = {
        {"LIBRARY", "library"},   {"FILE", "file"},
        {"RECORD", "record"},     {"JOBS", "jobs"},
        {"DISPLAYS", "displays"}, {"MEAN RESPONSE (S)", "mean_response_seconds"},
        {"SCREEN", "screen"},     {0},
    };

    print_table(columns, json_member(answer, "records"));
}

enum exit_code command_records(const struct invocation *invocation)
{
    const char *path =
        invocation->options[OPTION_NEVER_SHOWN] != NULL ? "/v1/never_shown" : "/v1/records";

    return ask_and_show(invocation, (struct query){.path = path}, show_records);
}

/* What recognition has to add, for a relayed job. */
static void show_doubts(struct json *answer)
{
    static const struct column title_columns[] = {{"TITLE", "title"}, {0}};
    static const struct column candidate_columns[] = {
        {"CANDIDATE", "record"}, {"LIBRARY", "library"}, {"FILE", "file"}, {0}};
    struct json *heading = json_new_array();

    json_append(heading, json_copy(answer));
    if (json_member(answer, "title") != NULL) {
        print_line("");
        print_table(title_columns, heading);
    }
    if (json_member(answer, "candidates") != NULL) {
        print_line("");
        print_table(candidate_columns, json_member(answer, "candidates"));
    }
    json_free(heading);
}

static void show_formats(struct json *answer)
{
    static const struct column file_columns[] = {{"LIBRARY", "library"}, {"FILE", "file"}, {0}};
    static const struct column last_columns[] = {
        {"LIBRARY", "library"}, {"FILE", "file"}, {"RECORD", "record"}, {0}};
    static const struct column record_columns[] = {
        {"RECORD", "name"},
        {"TYPE", "type"},
        {"START ROW", "start_row"},
        {"END ROW", "end_row"},
        {"WINDOW START", "window_start_column"},
        {"WINDOW END", "window_end_column"},
        {0},
    };
    struct json *records = json_member(answer, "records");
    struct json *heading = json_new_array();

    json_append(heading, json_copy(answer));
    print_table(records != NULL ? file_columns : last_columns, heading);
    json_free(heading);
    if (records != NULL) {
        print_line("");
        print_table(record_columns, records);
    }
    show_doubts(answer);
}

/* Reports `given` unless it is absent or a number. The daemon judges its size. */
static bool check_number(const char *what, const char *given)
{
    long number;

    if (given == NULL || text_to_integer(given, INT_MIN, INT_MAX, &number))
        return true;
    complain(EXIT_USAGE, "%s must be a number, not \"%s\"", what, given);
    return false;
}

enum exit_code command_qwsrtvoi(const struct invocation *invocation)
{
    const char *format = invocation->options[OPTION_FORMAT];
    char capitals[NAME_SIZE];

    if (!check_number("--length", invocation->options[OPTION_LENGTH]))
        return EXIT_USAGE;
    if (format == NULL)
        format = "OINF0200";
    else if (name_parse(reader_of_string(format), capitals))
        format = capitals;
    struct json *parameters = json_new_object();
    add_option(parameters, "format", format);
    add_option(parameters, "length", invocation->options[OPTION_LENGTH]);
    return ask_about_job(invocation,
                         (struct query){"/v1/qwsrtvoi", parameters, false,
                                        invocation->options[OPTION_BINARY] != NULL},
                         show_formats);
}

static void add_row(struct json *rows, const char *name, const char *value)
{
    struct json *row = json_append(rows, json_new_object());

    json_add_string(row, "name", name);
    json_add_string(row, "value", value);
}

static void show_query(struct json *answer)
{
    static const struct column columns[] = {{"FIELD", "name"}, {"VALUE", "value"}, {0}};
    struct json *capabilities = json_member(answer, "capabilities");
    struct json *rows = json_new_array();

    for (const struct json *value = json_first(answer); value != NULL; value = value->next) {
        if (value != capabilities && strcmp(value->name, "data") != 0)
            add_row(rows, value->name, value->text);
    }
    for (const struct json *claim = json_first(capabilities); claim != NULL; claim = claim->next) {
        if (json_is_true(claim))
            add_row(rows, "capability", claim->name);
    }
    print_table(columns, rows);
    json_free(rows);
}

enum exit_code command_qsnqry5250(const struct invocation *invocation)
{
    if (!check_number("--length", invocation->options[OPTION_LENGTH]))
        return EXIT_USAGE;
    struct query query = {"/v1/qsnqry5250", json_new_object(), false,
                          invocation->options[OPTION_BINARY] != NULL};
    add_option(query.parameters, "length", invocation->options[OPTION_LENGTH]);
    return ask_about_job(invocation, query, show_query);
}

static void show_buffering(struct json *answer)
{
    print_line(json_string_member(answer, "keyboard_buffering"));
}

/* No device's name starts with a digit, so such an argument is a job's. */
static enum exit_code ask_about_device(const struct invocation *invocation, struct query query)
{
    const char *given = invocation->arguments.items[0];
    struct json *job = NULL;
    enum exit_code code =
        given[0] >= '0' && given[0] <= '9' ? look_up_job(invocation, &job) : EXIT_OK;

    json_add_string(query.parameters, "device",
                    job != NULL ? json_string_member(job, "device") : given);
    json_free(job);
    if (code == EXIT_OK)
        return ask_and_show(invocation, query, query.posts ? NULL : show_buffering);
    json_free(query.parameters);
    return code;
}

enum exit_code command_qwsqryws(const struct invocation *invocation)
{
    return ask_about_device(invocation,
                            (struct query){"/v1/qwsqryws", json_new_object(), false, false});
}

/* QWSSETWS's value for itself or for its name in the KBDBUF parameter; else NULL. */
static const char *buffering_value(const char *given)
{
    static const struct {
        const char *value;
        const char *name;
    } values[] = {{"0", "NO"}, {"1", "YES"}, {"2", "TYPEAHEAD"}};
    const char *name = given[0] == '*' ? given + 1 : given;

    for (size_t i = 0; i < COUNT(values); i++) {
        if (strcmp(given, values[i].value) == 0 || strcasecmp(name, values[i].name) == 0)
            return values[i].value;
    }
    return NULL;
}

enum exit_code command_qwssetws(const struct invocation *invocation)
{
    const char *given = invocation->arguments.items[1];
    const char *value = buffering_value(given);

    if (value == NULL)
        return complain(EXIT_USAGE,
                        "keyboard buffering is *NO (0), *YES (1) or *TYPEAHEAD (2), not \"%s\"",
                        given);
    struct query query = {"/v1/qwssetws", json_new_object(), true, false};
    json_add_string(query.parameters, "keyboard_buffering", value);
    return ask_about_device(invocation, query);
}

static void show_screen(struct json *answer)
{
    struct json *lines = json_member(answer, "lines");

    for (size_t i = 0; i < json_array_length(lines); i++)
        print_line(json_string_item(lines, i));
}

enum exit_code command_screen(const struct invocation *invocation)
{
    struct json *parameters = json_new_object();

    if (invocation->options[OPTION_FOLLOW] == NULL)
        return ask_about_job(invocation, (struct query){"/v1/screen", parameters, false, false},
                             show_screen);
    enum exit_code code = add_job(invocation, parameters);
    if (code == EXIT_OK)
        code = follow_screen(invocation, json_string_member(parameters, "job"));
    json_free(parameters);
    return code;
}

static struct query qwssprst(const struct invocation *invocation, const char *function)
{
    struct json *parameters = json_new_object();

    json_add_string(parameters, "function", function);
    json_add_string(parameters, "screen_image",
                    invocation->options[OPTION_NO_IMAGE] != NULL ? "0" : "1");
    return (struct query){"/v1/qwssprst", parameters, true, false};
}

static void show_handle(struct json *answer)
{
    print_line(json_string_member(answer, "handle"));
}

enum exit_code command_suspend(const struct invocation *invocation)
{
    return ask_about_job(invocation, qwssprst(invocation, "0"), show_handle);
}

enum exit_code command_restore(const struct invocation *invocation)
{
    if (invocation->arguments.count > 1 && !check_number("HANDLE", invocation->arguments.items[1]))
        return EXIT_USAGE;
    struct json *job = NULL;
    enum exit_code code = invocation->arguments.count > 1 ? EXIT_OK : look_up_job(invocation, &job);
    struct json *handles = json_member(job, "handles");

    if (job != NULL && json_array_length(handles) == 0)
        code = complain(EXIT_REFUSED, "CPF5083: No operator has suspended job %s.",
                        json_string_member(job, "job"));
    if (code == EXIT_OK) {
        struct query query = qwssprst(invocation, "1");

        add_option(query.parameters, "handle",
                   job != NULL ? json_string(json_item(handles, 0))
                               : invocation->arguments.items[1]);
        code = ask_about_job(invocation, query, NULL);
    }
    json_free(job);
    return code;
}

enum exit_code command_message(const struct invocation *invocation)
{
    struct buffer text = buffer_with_limit(TEXT_MAX);
    struct json *parameters = json_new_object();

    for (size_t i = 1; i < invocation->arguments.count; i++)
        buffer_printf(&text, "%s%s", i > 1 ? " " : "", invocation->arguments.items[i]);
    json_add_string(parameters, "text", text.failed ? "" : buffer_string(&text));
    buffer_release(&text);
    return ask_about_job(invocation, (struct query){"/v1/message", parameters, true, false}, NULL);
}

enum exit_code command_end(const struct invocation *invocation)
{
    return ask_about_job(invocation, (struct query){"/v1/end", json_new_object(), true, false},
                         NULL);
}

static void show_path(struct json *answer)
{
    print_line(json_string_member(answer, "path"));
}

static enum exit_code trace(const struct invocation *invocation, const char *action)
{
    struct query query = {"/v1/trace", json_new_object(), true, false};

    json_add_string(query.parameters, "action", action);
    return ask_about_job(invocation, query, show_path);
}

enum exit_code command_trace_start(const struct invocation *invocation)
{
    return trace(invocation, "start");
}

enum exit_code command_trace_stop(const struct invocation *invocation)
{
    return trace(invocation, "stop");
}

static void show_status(struct json *answer)
{
    print_line(json_string_member(answer, "status"));
}

enum exit_code command_health(const struct invocation *invocation)
{
    enum exit_code worst = EXIT_OK;

    for (size_t i = 0; i < invocation->daemon_count; i++) {
        struct invocation one = for_daemon(invocation, invocation->daemons[i]);
        enum exit_code code = ask_and_show(&one, (struct query){.path = "/healthz"}, show_status);

        worst = code != EXIT_OK ? code : worst;
    }
    return worst;
}
