/* gate5250 lockouts and gate5250 unlock. Each daemon keeps its own lockouts, so all are asked. */
#include "cli/cli.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

/* Moves one daemon's lockouts to `rows`. Returns how many more it has than it listed. */
static int64_t add_rows(const struct invocation *invocation, const char *daemon,
                        struct json *answer, struct json *rows)
{
    struct json *lockouts = json_member(answer, "lockouts");

    for (size_t i = 0; i < json_array_length(lockouts); i++) {
        struct json *row = json_copy(json_item(lockouts, i));

        if (invocation->daemon_count > 1)
            json_add_string(row, "daemon", daemon);
        json_append(rows, row);
    }
    return json_integer_member(answer, "total") - (int64_t)json_array_length(lockouts);
}

static void print_lockouts(const struct invocation *invocation, struct json *rows, int64_t unlisted)
{
    const struct column columns[] = {
        {"USER", "user"},
        {"ADDRESS", "address"},
        {"FAILURES", "failures"},
        {"SECONDS LEFT", "seconds_left"},
        {invocation->daemon_count > 1 ? "DAEMON" : NULL, "daemon"},
        {0},
    };

    print_table(columns, rows);
    if (unlisted > 0)
        complain(EXIT_OK, "%" PRId64 " older lockouts are not listed", unlisted);
}

enum exit_code command_lockouts(const struct invocation *invocation)
{
    struct json *all = json_new_object();
    struct json *rows = json_add(all, "lockouts", json_new_array());
    enum exit_code worst = EXIT_OK;
    bool any_answered = false;
    int64_t unlisted = 0;

    for (size_t i = 0; i < invocation->daemon_count; i++) {
        struct invocation one = for_daemon(invocation, invocation->daemons[i]);
        struct json *answer;
        enum exit_code code =
            client_ask_json(&one, (struct query){.path = "/v1/lockouts"}, &answer);

        if (code == EXIT_OK)
            unlisted += add_rows(invocation, invocation->daemons[i], answer, rows);
        else
            worst = code;
        any_answered |= code == EXIT_OK;
        json_free(answer);
    }
    json_add_integer(all, "total", (int64_t)json_array_length(rows) + unlisted);
    if (any_answered && invocation->options[OPTION_JSON] != NULL)
        print_json(all);
    else if (any_answered)
        print_lockouts(invocation, rows, unlisted);
    json_free(all);
    return worst;
}

enum exit_code command_unlock(const struct invocation *invocation)
{
    const char *subject = invocation->arguments.items[0];
    bool is_address = isdigit((unsigned char)subject[0]) || strchr(subject, ':') != NULL;
    enum exit_code worst = EXIT_OK;
    bool was_locked = false;

    for (size_t i = 0; i < invocation->daemon_count; i++) {
        struct invocation one = for_daemon(invocation, invocation->daemons[i]);
        struct query query = {"/v1/unlock", json_new_object(), .posts = true};
        struct json *answer;

        json_add_string(query.parameters, is_address ? "address" : "user", subject);
        enum exit_code code = client_ask_json(&one, query, &answer);
        if (code != EXIT_OK)
            worst = code;
        else if (invocation->options[OPTION_JSON] != NULL)
            print_json(answer);
        was_locked |= json_is_true(json_member(answer, "unlocked"));
        json_free(answer);
    }
    if (worst == EXIT_OK && !was_locked)
        return complain(EXIT_MISSING, "%s was not locked out", subject);
    return worst;
}
