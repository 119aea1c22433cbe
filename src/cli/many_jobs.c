/* "message" and "end" for all the jobs that filters choose, on every daemon that was named. */
#include "cli/cli.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
    TEXT_MAX = 65536,
    NAMES_A_REQUEST = 1000, /* so that a request stays within the port's limit */
    JOBS_SHOWN = 20,
    REPLY_SIZE = 16,
};

/* The daemons' answers, added up. */
struct totals {
    struct json *answer;
    struct json *jobs; /* of `answer` */
    int64_t done;
    int64_t refused;
    enum exit_code worst;
};

static struct totals start_totals(void)
{
    struct json *answer = json_new_object();

    return (struct totals){.answer = answer, .jobs = json_add(answer, "jobs", json_new_array())};
}

/* Such as DOCK* or *ALL in the place of JOB. */
static bool starts_with_pattern(const struct invocation *invocation)
{
    return invocation->arguments.count > 0 &&
           strpbrk(invocation->arguments.items[0], "*?") != NULL &&
           strchr(invocation->arguments.items[0], '/') == NULL;
}

static bool has_filters(const struct invocation *invocation)
{
    struct json *filters = filters_of(invocation);
    bool has_any = json_first(filters) != NULL;

    json_free(filters);
    return has_any;
}

bool names_many_jobs(const struct invocation *invocation)
{
    return has_filters(invocation) || starts_with_pattern(invocation);
}

/* Makes --device of a pattern in the place of JOB. */
static struct invocation with_pattern_as_filter(const struct invocation *given)
{
    struct invocation invocation = *given;

    if (has_filters(given))
        return invocation;
    invocation.options[OPTION_DEVICE] = given->arguments.items[0];
    invocation.arguments.items++;
    invocation.arguments.count--;
    return invocation;
}

/* Takes over `parameters`. */
static void ask_daemon(const struct invocation *invocation, const char *daemon, const char *path,
                       struct json *parameters, struct totals *totals)
{
    struct invocation one = for_daemon(invocation, daemon);
    struct query query = {path, parameters, true, false};
    struct json *answer;
    enum exit_code code = client_ask_json(&one, query, &answer);
    struct json *jobs = json_member(answer, "jobs");

    for (size_t i = 0; i < json_array_length(jobs); i++)
        json_append(totals->jobs, json_copy(json_item(jobs, i)));
    totals->done += json_integer_member(answer, "done");
    totals->refused += json_integer_member(answer, "refused");
    add_missing_processes(totals->answer, answer);
    if (code != EXIT_OK)
        totals->worst = code;
    json_free(answer);
}

static void complain_of_refusals(struct json *jobs)
{
    for (size_t i = 0; i < json_array_length(jobs); i++) {
        struct json *job = json_item(jobs, i);
        struct json *error = json_member(job, "error");

        if (error != NULL)
            complain(EXIT_REFUSED, "%s: %s: %s", json_string_member(job, "job"),
                     json_string_member(error, "id"), json_string_member(error, "text"));
    }
}

static enum exit_code complain_of_no_match(void)
{
    return complain(EXIT_MISSING, "CPF3C53: None of the jobs that you may see matches.");
}

/* Prints the totals and frees them. */
static enum exit_code report(const struct invocation *invocation, const char *deed,
                             struct totals *totals)
{
    struct json *answer = totals->answer;
    enum exit_code worst = unless_incomplete(totals->worst, answer);
    bool chose_any = json_array_length(totals->jobs) > 0;

    complain_of_refusals(totals->jobs);
    json_add_integer(answer, "done", totals->done);
    json_add_integer(answer, "refused", totals->refused);
    if (invocation->options[OPTION_JSON] != NULL && (chose_any || totals->worst == EXIT_OK))
        print_json(answer);
    else if (chose_any)
        printf("%s %" PRId64 " %s.\n", deed, totals->done, totals->done == 1 ? "job" : "jobs");
    json_free(answer);
    if (worst != EXIT_OK)
        return worst;
    if (!chose_any)
        return complain_of_no_match();
    return totals->refused > 0 ? EXIT_REFUSED : EXIT_OK;
}

/* NUMBER/USER/NAME, which a date is not, since no name starts with a digit. */
static bool is_full_job_name(const char *word)
{
    size_t digits = strspn(word, "0123456789");
    struct reader rest = reader_of_string(word + digits);
    struct reader user;
    char name[NAME_SIZE];

    return digits > 0 && reader_skip_prefix(&rest, "/", 1) &&
           reader_take_until(&rest, '/', &user) && name_parse(user, name) && name_parse(rest, name);
}

/*
 * A text can begin with a number or a name, as in "5 minutes left". So the first word is taken for
 * a job only if a filter parts it from the rest, or if it is a job's full name.
 */
static bool has_job_and_filters(const struct invocation *invocation)
{
    if (!has_filters(invocation) || invocation->arguments.count < 2)
        return false;
    const char *first = invocation->arguments.items[0];
    bool stands_apart = invocation->has_word_before_filters && strchr(first, ' ') == NULL;
    return stands_apart || is_full_job_name(first);
}

enum exit_code message_many_jobs(const struct invocation *given)
{
    struct invocation invocation = with_pattern_as_filter(given);
    struct buffer text = buffer_with_limit(TEXT_MAX);

    if (has_job_and_filters(given))
        return complain(
            EXIT_USAGE,
            "\"message\" takes one JOB or filters, but not both. If \"%s\" is part of the text, "
            "put all of the text into one pair of quotes",
            given->arguments.items[0]);
    if (invocation.arguments.count == 0)
        return complain(EXIT_USAGE, "\"message\" needs TEXT");
    for (size_t i = 0; i < invocation.arguments.count; i++)
        buffer_printf(&text, "%s%s", i > 0 ? " " : "", invocation.arguments.items[i]);
    struct totals totals = start_totals();
    for (size_t i = 0; i < invocation.daemon_count; i++) {
        struct json *parameters = filters_of(&invocation);

        json_add_string(parameters, "text", text.failed ? "" : buffer_string(&text));
        ask_daemon(&invocation, invocation.daemons[i], "/v1/message", parameters, &totals);
    }
    buffer_release(&text);
    return report(&invocation, "Sent the message to", &totals);
}

/* The question goes to standard error, so that it is seen when the output is redirected. */
static bool user_confirms(struct json *jobs)
{
    size_t count = json_array_length(jobs);
    char reply[REPLY_SIZE] = "";

    for (size_t i = 0; i < count && i < JOBS_SHOWN; i++) {
        struct json *job = json_item(jobs, i);
        char line[ERROR_TEXT_SIZE];

        snprintf(line, sizeof(line), "%-29s %-5s %s", json_string_member(job, "job"),
                 json_string_member(job, "status"), json_string_member(job, "record"));
        text_make_printable(line);
        fprintf(stderr, "  %s\n", line);
    }
    if (count > JOBS_SHOWN)
        fprintf(stderr, "  and %zu more\n", count - JOBS_SHOWN);
    fprintf(stderr, "End %zu %s? Work that is not saved is lost. [y/N] ", count,
            count == 1 ? "job" : "jobs");
    if (fgets(reply, sizeof(reply), stdin) == NULL)
        fputc('\n', stderr);
    reply[strcspn(reply, "\r\n")] = '\0';
    return strcasecmp(reply, "y") == 0 || strcasecmp(reply, "yes") == 0;
}

/* Ends those of `jobs` that the daemon has, and that still pass the filters. */
static void end_listed_jobs(const struct invocation *invocation, const char *daemon,
                            struct json *jobs, struct totals *totals)
{
    for (size_t next = 0; next < json_array_length(jobs);) {
        struct json *parameters = filters_of(invocation);
        struct json *names = json_add(parameters, "jobs", json_new_array());

        while (next < json_array_length(jobs) && json_array_length(names) < NAMES_A_REQUEST) {
            struct json *job = json_item(jobs, next++);

            if (invocation->daemon_count == 1 ||
                strcmp(json_string_member(job, "daemon"), daemon) == 0)
                json_append(names, json_copy(json_member(job, "job")));
        }
        ask_daemon(invocation, daemon, "/v1/end", parameters, totals);
    }
}

/* A job that starts while the user thinks is not ended, since the user has not seen it. */
static enum exit_code ask_and_end(const struct invocation *invocation)
{
    struct json *listed;
    enum exit_code code = gather_jobs(invocation, &listed);
    struct json *jobs = json_member(listed, "jobs");

    if (code == EXIT_OK && json_array_length(jobs) == 0)
        code = is_incomplete(listed) ? EXIT_UNREACHABLE : complain_of_no_match();
    if (code == EXIT_OK && !user_confirms(jobs))
        code = complain(EXIT_REFUSED, "no job was ended; a script can give --yes");
    if (code == EXIT_OK) {
        struct totals totals = start_totals();

        for (size_t i = 0; i < invocation->daemon_count; i++)
            end_listed_jobs(invocation, invocation->daemons[i], jobs, &totals);
        code = unless_incomplete(report(invocation, "Ended", &totals), listed);
    }
    json_free(listed);
    return code;
}

enum exit_code end_many_jobs(const struct invocation *given)
{
    struct invocation invocation = with_pattern_as_filter(given);

    if (invocation.arguments.count > 0)
        return complain(EXIT_USAGE, "\"end\" takes one JOB or filters, but not both");
    if (invocation.options[OPTION_YES] == NULL)
        return ask_and_end(&invocation);
    struct totals totals = start_totals();
    for (size_t i = 0; i < invocation.daemon_count; i++)
        ask_daemon(&invocation, invocation.daemons[i], "/v1/end", filters_of(&invocation), &totals);
    return report(&invocation, "Ended", &totals);
}
