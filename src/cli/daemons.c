/* Several daemons at once: all their jobs, and which of them has a given one. */
#include "cli/cli.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static void add_daemon(struct invocation *invocation, const char *name)
{
    if (invocation->daemon_count < DAEMONS_MAX)
        invocation->daemons[invocation->daemon_count++] = name;
}

void daemons_from_environment(struct invocation *invocation)
{
    static char urls[DAEMONS_MAX * ERROR_TEXT_SIZE];
    const char *socket = getenv("GATE5250_SOCKET");
    const char *given = getenv("GATE5250_URL");
    char *rest = urls;

    if (invocation->daemon_count > 0)
        return;
    text_copy(urls, sizeof(urls), given != NULL ? given : "");
    for (const char *url; (url = strtok_r(rest, " ,", &rest)) != NULL;)
        add_daemon(invocation, url);
    if (invocation->daemon_count == 0)
        add_daemon(invocation, socket != NULL && socket[0] != '\0' ? socket : DEFAULT_SOCKET);
}

struct invocation for_daemon(const struct invocation *invocation, const char *name)
{
    struct invocation one = *invocation;

    one.daemons[0] = name;
    one.daemon_count = 1;
    return one;
}

struct json *filters_of(const struct invocation *invocation)
{
    static const struct {
        enum option_id option;
        const char *name;
    } filters[] = {
        {OPTION_USER, "user"},           {OPTION_DEVICE, "device"},
        {OPTION_SERVICE, "service"},     {OPTION_FILE, "file"},
        {OPTION_RECORD, "record"},       {OPTION_STATUS, "status"},
        {OPTION_TYPE, "type"},           {OPTION_SCREEN, "screen"},
        {OPTION_HOST_USER, "host_user"}, {OPTION_HOST_DEVICE, "host_device"},
    };
    struct json *parameters = json_new_object();

    for (size_t i = 0; i < COUNT(filters); i++) {
        if (invocation->options[filters[i].option] != NULL)
            json_add_string(parameters, filters[i].name, invocation->options[filters[i].option]);
    }
    return parameters;
}

enum exit_code gather_jobs(const struct invocation *invocation, struct json **whole)
{
    enum exit_code worst = EXIT_OK;

    *whole = json_new_object();
    struct json *all = json_add(*whole, "jobs", json_new_array());
    for (size_t i = 0; i < invocation->daemon_count; i++) {
        struct invocation one = for_daemon(invocation, invocation->daemons[i]);
        struct json *answer;
        enum exit_code code = client_ask_json(
            &one, (struct query){"/v1/jobs", filters_of(invocation), false, false}, &answer);
        struct json *jobs = json_member(answer, "jobs");

        for (size_t j = 0; j < json_array_length(jobs); j++) {
            struct json *job = json_append(all, json_copy(json_item(jobs, j)));

            if (invocation->daemon_count > 1)
                json_add_string(job, "daemon", invocation->daemons[i]);
        }
        add_missing_processes(*whole, answer);
        json_free(answer);
        worst = code != EXIT_OK ? code : worst;
    }
    return worst;
}

/* How well a name fits a job. The later, the better. */
enum fit {
    FIT_NONE,
    FIT_HOST_USER,
    FIT_HOST_DEVICE,
    FIT_OWN_NAME,
};

static enum fit fit_of(struct json *job, const char *given)
{
    const char *name = json_string_member(job, "job");

    if (given[0] == '\0')
        return FIT_NONE;
    if (given[strspn(given, "0123456789")] == '\0')
        return strtol(name, NULL, 10) == strtol(given, NULL, 10) ? FIT_OWN_NAME : FIT_NONE;
    if (strcasecmp(json_string_member(job, "device"), given) == 0 || strcasecmp(name, given) == 0)
        return FIT_OWN_NAME;
    if (strcasecmp(json_string_member(job, "host_device"), given) == 0)
        return FIT_HOST_DEVICE;
    return strcasecmp(json_string_member(job, "host_user"), given) == 0 ? FIT_HOST_USER : FIT_NONE;
}

static enum exit_code complain_of_two(struct json *first, struct json *second, const char *given)
{
    const char *daemons[] = {json_string_member(first, "daemon"),
                             json_string_member(second, "daemon")};

    if (strcmp(daemons[0], daemons[1]) != 0)
        return complain(EXIT_USAGE, "both %s and %s have a job %s; name one daemon", daemons[0],
                        daemons[1], given);
    return complain(EXIT_USAGE,
                    "%s is ambiguous: it fits both %s on %s and %s on %s; give a job's number",
                    given, json_string_member(first, "job"), json_string_member(first, "service"),
                    json_string_member(second, "job"), json_string_member(second, "service"));
}

/* A daemon that cannot be asked might have a job of that name too, so that is a failure. */
enum exit_code look_up_job(const struct invocation *invocation, struct json **job)
{
    const char *given = invocation->arguments.items[0];
    struct json *answer;
    struct json *rival = NULL;
    enum exit_code code = gather_jobs(invocation, &answer);
    struct json *jobs = json_member(answer, "jobs");
    enum fit best = FIT_NONE;
    enum fit rival_fit = FIT_NONE;

    *job = NULL;
    for (size_t i = 0; i < json_array_length(jobs) && code == EXIT_OK; i++) {
        struct json *each = json_item(jobs, i);
        enum fit fit = fit_of(each, given);

        if (fit > best) {
            rival = *job;
            rival_fit = best;
            *job = each;
            best = fit;
        } else if (fit > rival_fit) {
            rival = each;
            rival_fit = fit;
        }
    }
    /* One job's device here can be another's on the host, and WRKACTJOB shows only the latter. */
    if (rival != NULL && (rival_fit == best || rival_fit == FIT_HOST_DEVICE))
        code = complain_of_two(*job, rival, given);
    if (*job == NULL)
        code = unless_incomplete(code, answer);
    *job = code == EXIT_OK ? json_copy(*job) : NULL;
    json_free(answer);
    if (code == EXIT_OK && *job == NULL)
        return complain(EXIT_MISSING, "CPF3C53: None of the jobs that you may see is %s.", given);
    return code;
}

enum exit_code run_where_job_is(const struct invocation *invocation, command_function *run)
{
    struct json *job;
    enum exit_code code = look_up_job(invocation, &job);
    struct invocation one = for_daemon(invocation, json_string_member(job, "daemon"));

    if (code == EXIT_OK)
        code = run(&one);
    json_free(job);
    return code;
}
