/* The commands about the daemon as a whole: status, reload and upgrade. */
#include "cli/cli.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum {
    LINE_SIZE = 4096,
    SECONDS_A_MINUTE = 60,
    SECONDS_AN_HOUR = 3600,
    SECONDS_A_DAY = 86400,
    PERCENT = 100,
};

static void print_fact(const char *label, const char *text)
{
    char line[LINE_SIZE];

    snprintf(line, sizeof(line), "%-13s%.4000s", label, text);
    print_line(line);
}

/* A table without rows is left out. */
static void print_section(const struct column *columns, struct json *rows)
{
    if (json_array_length(rows) == 0)
        return;
    print_line("");
    print_table(columns, rows);
}

static int64_t number_member(struct json *object, const char *name)
{
    return json_integer(json_member(object, name));
}

static void show_uptime(struct json *status)
{
    int64_t seconds = number_member(status, "uptime_seconds");
    char text[LINE_SIZE];

    snprintf(text, sizeof(text), "%" PRId64 "d %" PRId64 "h %" PRId64 "m, since %s",
             seconds / SECONDS_A_DAY, seconds % SECONDS_A_DAY / SECONDS_AN_HOUR,
             seconds % SECONDS_AN_HOUR / SECONDS_A_MINUTE, json_string_member(status, "started"));
    print_fact("Up", text);
}

/* Prints an object of counts, such as "5 (1 RUN, 4 DSPW)". */
static void show_counts(const char *label, struct json *counts)
{
    struct buffer parts = buffer_with_limit(LINE_SIZE);
    char text[LINE_SIZE];
    uint64_t sum = 0;

    if (!json_is(counts, JSON_OBJECT))
        return;
    for (const struct json *value = json_first(counts); value != NULL; value = value->next) {
        int64_t count = json_integer(value);

        if (count <= 0)
            continue;
        buffer_printf(&parts, "%s%" PRId64 " %s", sum > 0 ? ", " : " (", count, value->name);
        sum += (uint64_t)count;
    }
    snprintf(text, sizeof(text), "%" PRIu64 "%s%s", sum, buffer_string(&parts), sum > 0 ? ")" : "");
    print_fact(label, text);
    buffer_release(&parts);
}

static void show_findings(struct json *list)
{
    for (const struct json *each = json_first(list); each != NULL; each = each->next)
        print_fact("", each->text);
}

static void show_last_reload(struct json *status)
{
    const struct json *reload = json_first(status);
    char text[LINE_SIZE];

    /* The member is absent for a caller who may not know, and null before the first reload. */
    while (reload != NULL && strcmp(reload->name, "last_reload") != 0)
        reload = reload->next;
    if (reload == NULL)
        return;
    if (reload->type == JSON_NULL) {
        print_fact("Last reload", "none");
        return;
    }
    bool worked = json_is_true(json_member(reload, "ok"));
    snprintf(text, sizeof(text), "%s at %s", worked ? "worked" : "FAILED",
             json_string_member(reload, "time"));
    print_fact("Last reload", text);
    show_findings(json_member(reload, "faults"));
    show_findings(json_member(reload, "warnings"));
}

static void show_services(struct json *services)
{
#define AS_COLUMN(name) {#name, #name},
    static const struct column columns[] = {{"SERVICE", "name"}, JOB_STATUSES(AS_COLUMN){0}};
#undef AS_COLUMN
    struct json *rows = json_new_array();

    for (size_t i = 0; i < json_array_length(services); i++) {
        struct json *service = json_item(services, i);
        struct json *row = json_append(rows, json_copy(json_member(service, "jobs")));

        json_add_string(row, "name", json_string_member(service, "name"));
    }
    print_section(columns, rows);
    json_free(rows);
}

static void show_listeners(struct json *listeners)
{
    static const struct column columns[] = {
        {"LISTENER", "name"}, {"ADDRESS", "address"}, {"TLS", "tls"}, {"SERVICES", "names"}, {0}};

    for (size_t i = 0; i < json_array_length(listeners); i++) {
        struct json *row = json_item(listeners, i);
        struct json *services = json_member(row, "services");
        struct buffer names = buffer_with_limit(LINE_SIZE);
        bool has_tls = json_is_true(json_member(row, "tls"));

        for (size_t j = 0; j < json_array_length(services); j++)
            buffer_printf(&names, "%s%s", j > 0 ? "," : "", json_string_item(services, j));
        json_add_string(row, "names", buffer_string(&names));
        json_add_string(row, "tls", has_tls ? "yes" : "no");
        buffer_release(&names);
    }
    print_section(columns, listeners);
}

static void show_hosts(struct json *hosts)
{
    static const struct column columns[] = {{"HOST", "host"},
                                            {"RELAY", "service"},
                                            {"STATE", "state"},
                                            {"SINCE", "since"},
                                            {"SESSIONS", "sessions"},
                                            {"REASON", "reason"},
                                            {0}};

    for (size_t i = 0; i < json_array_length(hosts); i++) {
        struct json *row = json_item(hosts, i);
        bool is_up = json_is_true(json_member(row, "up"));

        json_add_string(row, "state", is_up ? "up" : "down");
    }
    print_section(columns, hosts);
}

static void show_certificates(struct json *certificates)
{
    static const struct column columns[] = {{"CERTIFICATE OF", "section"},
                                            {"NAME", "name"},
                                            {"EXPIRES", "expires"},
                                            {"DAYS LEFT", "days"},
                                            {0}};

    for (size_t i = 0; i < json_array_length(certificates); i++) {
        struct json *row = json_item(certificates, i);
        int64_t seconds = number_member(row, "seconds_left");

        if (seconds < 0)
            json_add_string(row, "days", "EXPIRED");
        else
            json_add_integer(row, "days", seconds / SECONDS_A_DAY);
    }
    print_section(columns, certificates);
}

static void show_limits(struct json *limits)
{
    static const struct column columns[] = {
        {"LIMIT", "name"}, {"USED", "used"}, {"OF", "limit"}, {"PERCENT", "percent"}, {0}};

    for (size_t i = 0; i < json_array_length(limits); i++) {
        struct json *row = json_item(limits, i);
        int64_t limit = number_member(row, "limit");
        int64_t used = number_member(row, "used");

        if (limit > 0 && used >= 0 && used <= INT64_MAX / PERCENT)
            json_add_integer(row, "percent", used * PERCENT / limit);
    }
    print_section(columns, limits);
}

static void show_recognition(struct json *relays)
{
    static const struct column columns[] = {{"DDS OF RELAY", "relay"},
                                            {"INDEXED", "indexed"},
                                            {"ONLY IN PART", "in_part"},
                                            {"LEFT OUT", "left_out"},
                                            {0}};

    print_section(columns, relays);
    for (size_t i = 0; i < json_array_length(relays); i++) {
        struct json *files = json_member(json_item(relays, i), "faulty_files");

        for (size_t j = 0; j < json_array_length(files); j++) {
            struct json *file = json_item(files, j);
            bool is_left_out = json_is_true(json_member(file, "left_out"));

            print_fact(is_left_out ? "Left out" : "In part", json_string_member(file, "path"));
            print_fact("", json_string_member(file, "reason"));
        }
    }
}

static void show_processes(struct json *processes)
{
    static const struct column columns[] = {
        {"PROCESS", "pid"}, {"VERSION", "version"}, {"STARTED", "started"}, {"JOBS", "jobs"}, {0}};

    for (struct json *row = json_first(processes); row != NULL; row = row->next) {
        if (json_is_true(json_member(row, "silent")))
            json_add_string(row, "jobs", "no answer");
    }
    print_section(columns, processes);
}

static void show_status(struct json *status)
{
    const char *reason = json_string_member(status, "not_ready_because");

    print_fact("System", json_string_member(status, "system"));
    print_fact("Version", json_string_member(status, "version"));
    print_fact("State", reason[0] != '\0' ? reason : "Ready for terminals");
    show_uptime(status);
    show_counts("Jobs", json_member(status, "jobs"));
    show_counts("Refusals", json_member(status, "refusals"));
    if (json_member(status, "failed_sign_ons") != NULL)
        print_fact("Bad sign-ons", json_string_member(status, "failed_sign_ons"));
    if (number_member(status, "log_lines_dropped") > 0)
        print_fact("Lost in log", json_string_member(status, "log_lines_dropped"));
    show_last_reload(status);
    show_processes(json_member(status, "processes"));
    show_services(json_member(status, "services"));
    show_listeners(json_member(status, "listeners"));
    show_hosts(json_member(status, "hosts"));
    show_certificates(json_member(status, "certificates"));
    show_limits(json_member(status, "limits"));
    show_recognition(json_member(status, "recognition"));
}

static enum exit_code ask_each_daemon(const struct invocation *invocation, const char *path,
                                      bool posts, void (*show)(struct json *answer))
{
    bool prints_json = invocation->options[OPTION_JSON] != NULL;
    enum exit_code worst = EXIT_OK;

    for (size_t i = 0; i < invocation->daemon_count; i++) {
        struct invocation one = for_daemon(invocation, invocation->daemons[i]);
        struct query query = {path, json_new_object(), posts, false};
        struct json *answer;

        if (invocation->daemon_count > 1 && !prints_json) {
            if (i > 0)
                print_line("");
            print_fact("Daemon", invocation->daemons[i]);
            fflush(stdout);
        }
        enum exit_code code = client_ask_json(&one, query, &answer);
        if (code == EXIT_OK && prints_json)
            print_json(answer);
        else if (code == EXIT_OK)
            show(answer);
        code = unless_incomplete(code, answer);
        worst = code != EXIT_OK ? code : worst;
        json_free(answer);
    }
    return worst;
}

enum exit_code command_status(const struct invocation *invocation)
{
    return ask_each_daemon(invocation, "/v1/status", false, show_status);
}

static void print_warnings(struct json *answer)
{
    const struct json *warnings = json_member(answer, "warnings");

    for (const struct json *each = json_first(warnings); each != NULL; each = each->next)
        complain(EXIT_OK, "warning: %s", each->text);
}

static void show_reloaded(struct json *answer)
{
    print_warnings(answer);
    print_line("The new settings are in force.");
}

enum exit_code command_reload(const struct invocation *invocation)
{
    return ask_each_daemon(invocation, "/v1/reload", true, show_reloaded);
}

static void show_upgraded(struct json *answer)
{
    char text[ERROR_TEXT_SIZE];

    snprintf(text, sizeof(text), "Release %s has taken over, as process %d. Jobs kept: %d.",
             json_string_member(answer, "version"), json_integer_member(answer, "pid"),
             json_integer_member(answer, "old_jobs"));
    print_warnings(answer);
    print_line(text);
}

enum exit_code command_upgrade(const struct invocation *invocation)
{
    return ask_each_daemon(invocation, "/v1/upgrade", true, show_upgraded);
}
