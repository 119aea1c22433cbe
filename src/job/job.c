/* A job's start, state and end: see job.h. */
#include "job/private.h"

#include "base/log.h"
#include "job/table.h"

#include <fnmatch.h>
#include <limits.h>
#include <stdlib.h>

#define ANONYMOUS_USER "QUSER"

static const struct device_rule *rule_for(const struct job *job)
{
    static const struct device_rule usual = {.query = true};
    const struct device_rule *rule = job->service->gateway->device_rules;

    while (rule != NULL && fnmatch(rule->pattern, job->device, FNM_CASEFOLD) != 0)
        rule = rule->next;
    return rule != NULL ? rule : &usual;
}

/* A [device] section's word comes first, then the client's, then the gateway's. */
static const struct codepage *choose_code_page(const struct job *job)
{
    const struct gateway *gateway = job->service->gateway;
    int ccsid = environ_ccsid(&connection_peer(job->connection)->negotiation.environment);
    const struct device_rule *rule = rule_for(job);
    const struct codepage *page = codepage_find(rule->ccsid != 0 ? rule->ccsid : ccsid);

    if (page == NULL && ccsid != 0)
        log_warning(job->name, "the terminal's code page %d is not supported; using %d", ccsid,
                    gateway->ccsid);
    if (page == NULL)
        page = codepage_find(gateway->ccsid);
    return job->terminal->double_byte ? page : codepage_single_byte_half(page);
}

static void start_service(struct job *job)
{
    struct error error;

    if (!job->service->type->start(job, &error))
        job_end(job, ENDING_FAILURE, error.text, "The application could not be started.");
}

struct job *job_new(struct connection *connection, const struct service *service,
                    const char *device, struct error *error)
{
    const struct peer *peer = connection_peer(connection);
    struct job *job = calloc(1, sizeof(*job));

    if (job == NULL || !screen_clear(&job->screen, false)) {
        free(job);
        (void)fail_no_memory(error);
        return NULL;
    }
    text_copy(job->user, sizeof(job->user), ANONYMOUS_USER);
    text_copy(job->device, sizeof(job->device), device);
    if (!table_add(job, error)) {
        screen_release(&job->screen);
        free(job);
        return NULL;
    }
    job->started = time(NULL);
    job->service = service;
    job->connection = connection;
    job->terminal = peer->negotiation.type;
    job->wide = job->terminal->size == TERMINAL_WIDE;
    job->page = choose_code_page(job);
    log_info(job->name, "started: %s at %s%s, CCSID %d, service %s", job->terminal->name,
             peer->address, peer->tls ? " over TLS" : "", codepage_ccsid(job->page), service->name);
    dialogue_init(job);
    connection_attach(connection, &job_as_owner, job);
    connection_send_startup(connection, STARTUP_STARTED, service->gateway->system_name, device);
    query_assume(&job->query, rule_for(job)->query ? QUERY_FAILED : QUERY_NOT_ASKED,
                 (struct query_defaults){job->terminal->name, job->wide, job->terminal->colour,
                                         job->terminal->double_byte});
    if (rule_for(job)->query)
        dialogue_query(job, start_service);
    else
        start_service(job);
    return job;
}

static void release(struct later *later)
{
    struct job *job = CONTAINER_OF(later, struct job, release);

    interruptions_free(job);
    saves_free(job);
    screen_image_free(job->saving);
    buffer_release(&job->held.reply);
    screen_release(&job->screen);
    free(job);
}

void job_end(struct job *job, enum ending ending, const char *reason, const char *notice)
{
    if (job->ended)
        return;
    job->ended = true;
    log_line(ending == ENDING_FAILURE ? LOG_LEVEL_WARNING : LOG_LEVEL_INFO, job->name, "ended: %s",
             reason);
    table_remove(job);
    timer_cancel(&job->exchange.timer);
    buffering_forget(job);
    interruptions_abandon(job);
    if (job->session != NULL)
        job->service->type->stop(job, reason);
    if (job->connection != NULL)
        panel_farewell(job->connection, job->page, job->service->gateway->system_name, ending,
                       notice);
    job->connection = NULL;
    loop_later(&job->release, release);
}

bool job_is_available(const struct job *job)
{
    enum {
        CONGESTED = 65536
    };

    return !job->ended && job->exchange.awaited == EXCHANGE_NONE && job->interruptions == NULL &&
           job->waiting == NULL && connection_queued(job->connection) < CONGESTED;
}

void job_carry_on(struct job *job)
{
    if (!job->ended)
        interruptions_advance(job);
    buffering_advance(job);
    if (job_is_available(job))
        job->service->type->resume(job);
}

const char *job_status(const struct job *job)
{
    static const char *const interrupted[] = {
        [PANEL_NONE] = "HLD",
        [PANEL_MESSAGE] = "MSGW",
        [PANEL_MENU] = "SRQ",
        [PANEL_JOB] = "SRQ",
    };

    if (interruption_showing(job) != NULL)
        return interrupted[interruption_showing(job)->panel];
    return job->screen.read != 0 ? "DSPW" : "RUN";
}

void job_describe(const struct job *job, struct formats *formats)
{
    formats_clear(formats);
    if (interruption_showing(job) != NULL)
        panel_describe(interruption_showing(job), formats);
    else if (job->session != NULL)
        job->service->type->describe(job, formats);
}

int job_new_handle(void)
{
    static int last;

    last = last % INT_MAX + 1;
    return last;
}
