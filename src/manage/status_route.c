/*
 * /v1/status and /readyz.
 *
 * Jobs are counted as far as the caller may see them. The figures of the whole daemon tell of
 * everyone's jobs, so they are left out unless the caller has *JOBCTL and all devices.
 */
#include "manage/status.h"

#include "base/json_text.h"
#include "base/log_writer.h"
#include "lobby/lobby.h"
#include "manage/gather.h"
#include "manage/host_figures.h"
#include "manage/job_scan.h"
#include "manage/last_hour.h"
#include "manage/service_counts.h"
#include "net/accept.h"
#include "net/refusal.h"

#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

struct tally {
    unsigned by_status[STATUS_COUNT];
    struct service_counts by_service;
    unsigned own_jobs;
    struct census_process old_processes[OLD_PROCESSES_MAX];
    size_t old_process_count;
};

static const struct daemon_access *daemon_access;
static time_t started;

void status_start(const struct daemon_access *access)
{
    daemon_access = access;
    started = time(NULL);
    last_hour_start();
}

void status_stop(void)
{
    last_hour_stop();
}

time_t status_started(void)
{
    return started;
}

const struct daemon_access *status_daemon(void)
{
    return daemon_access;
}

static bool takes_terminals(const struct gateway *gateway, struct error *error)
{
    if (daemon_access->is_stopping())
        return fail(error, ERROR_NOT_READY, "The daemon is stopping.");
    if (accept_open_count() >= (size_t)gateway->limits.in_all)
        return fail(error, ERROR_NOT_READY, "max_connections is reached, which is %ld.",
                    gateway->limits.in_all);
    if (jobs_in_all() >= (size_t)gateway->jobs_max)
        return fail(error, ERROR_NOT_READY, "max_jobs is reached, which is %ld.",
                    gateway->jobs_max);
    return true;
}

bool route_ready(const struct request *request, struct error *error)
{
    return takes_terminals(request->settings->gateway, error) && route_health(request, error);
}

static void count_job(struct job_scan *scan, struct job *job)
{
    struct tally *tally = scan->tally;

    tally->by_status[job_status(job)]++;
    tally->own_jobs++;
    service_counts_add_job(&tally->by_service, job);
}

static void take_census(void *context, const struct census *census)
{
    struct tally *tally = context;

    tally->by_service = census->by_service;
    for (size_t i = 0; i < census->by_service.count; i++) {
        for (enum job_status status = 0; status < STATUS_COUNT; status++)
            tally->by_status[status] += census->by_service.services[i].by_status[status];
    }
    memcpy(tally->old_processes, census->processes, sizeof(census->processes));
    tally->old_process_count = census->process_count;
}

static void write_jobs(struct buffer *out, const unsigned by_status[STATUS_COUNT])
{
    json_text_open(out, "jobs", '{');
    for (enum job_status status = 0; status < STATUS_COUNT; status++)
        json_text_integer(out, job_status_name(status), by_status[status]);
    json_text_close(out, '}');
}

static void write_services(struct buffer *out, struct tally *tally, const struct gateway *gateway)
{
    service_counts_add_idle(&tally->by_service, gateway);
    json_text_open(out, "services", '[');
    for (size_t i = 0; i < tally->by_service.count; i++) {
        json_text_open(out, NULL, '{');
        json_text_string(out, "name", tally->by_service.services[i].name);
        write_jobs(out, tally->by_service.services[i].by_status);
        json_text_close(out, '}');
    }
    json_text_close(out, ']');
}

static void write_process(struct buffer *out, const struct census_process *process)
{
    json_text_open(out, NULL, '{');
    json_text_integer(out, "pid", process->pid);
    json_text_string(out, "version", process->version);
    json_text_time(out, "started", process->started);
    json_text_integer(out, "jobs", process->jobs);
    if (!process->has_answered)
        json_text_flag(out, "silent", true);
    json_text_close(out, '}');
}

/* The newest first. */
static void write_processes(struct buffer *out, const struct tally *tally)
{
    json_text_open(out, "processes", '[');
    write_process(
        out, &(struct census_process){getpid(), PACKAGE_VERSION, started, true, tally->own_jobs});
    for (size_t i = tally->old_process_count; i > 0; i--)
        write_process(out, &tally->old_processes[i - 1]);
    json_text_close(out, ']');
}

static void write_certificates(struct buffer *out, const struct expiry *expiries)
{
    json_text_open(out, "certificates", '[');
    for (const struct expiry *each = expiries; each != NULL; each = each->next) {
        json_text_open(out, NULL, '{');
        json_text_string(out, "section", each->kind);
        json_text_string(out, "name", each->name);
        json_text_time(out, "expires", each->not_after);
        json_text_integer(out, "seconds_left", each->not_after - time(NULL));
        json_text_close(out, '}');
    }
    json_text_close(out, ']');
}

/* The address is the socket's own, since the system or systemd may have chosen it. */
static void write_listener(void *context, const struct terminal_port *port, int descriptor)
{
    struct buffer *out = context;
    const struct service_list *list = port->service_list;
    struct address bound = {.length = sizeof(bound.storage)};
    char address[ADDRESS_TEXT_SIZE];

    if (getsockname(descriptor, (struct sockaddr *)&bound.storage, &bound.length) != 0)
        bound = port->address;
    address_format(&bound, address);
    json_text_open(out, NULL, '{');
    json_text_string(out, "name", port->name);
    json_text_string(out, "address", address);
    json_text_flag(out, "tls", port->tls != NULL);
    json_text_open(out, "services", '[');
    for (size_t i = 0; i < list->count; i++)
        json_text_string(out, NULL, list->services[i]->name);
    json_text_close(out, ']');
    json_text_close(out, '}');
}

static void write_listeners(struct buffer *out)
{
    json_text_open(out, "listeners", '[');
    daemon_access->each_listener(write_listener, out);
    json_text_close(out, ']');
}

static void write_limit(struct buffer *out, const char *name, size_t used, size_t limit)
{
    json_text_open(out, NULL, '{');
    json_text_string(out, "name", name);
    json_text_integer(out, "used", (int64_t)used);
    json_text_integer(out, "limit", (int64_t)limit);
    json_text_close(out, '}');
}

static void write_limits(struct buffer *out, const struct gateway *gateway)
{
    struct rlimit files = {0};

    getrlimit(RLIMIT_NOFILE, &files);
    json_text_open(out, "limits", '[');
    write_limit(out, "max_jobs", jobs_in_all(), (size_t)gateway->jobs_max);
    write_limit(out, "max_connections", accept_open_count(), (size_t)gateway->limits.in_all);
    write_limit(out, "max_connections_per_address", accept_most_from_one_address(),
                (size_t)gateway->limits.for_an_address);
    write_limit(out, "old_processes", old_processes_count(), OLD_PROCESSES_MAX);
    write_limit(out, "descriptors", metrics_open_descriptors(), files.rlim_cur);
    write_limit(out, "record_formats", records_count(), RECORDS_MAX);
    write_limit(out, "log_queue_bytes", log_writer_queued(), LOG_QUEUE_MAX);
    json_text_close(out, ']');
}

static void write_refusals(struct buffer *out)
{
    json_text_open(out, "refusals", '{');
    for (enum refusal refusal = 0; refusal < REFUSAL_COUNT; refusal++)
        json_text_integer(out, refusal_label(refusal), (int64_t)refusal_count(refusal));
    json_text_close(out, '}');
    json_text_integer(out, "failed_sign_ons", (int64_t)sign_on_failure_count());
}

static bool write_status(struct job_scan *scan)
{
    const struct management *settings = scan->request.settings;
    struct buffer *out = &scan->text;
    struct tally *tally = scan->tally;
    struct error reason;
    bool is_ready = takes_terminals(settings->gateway, &reason);

    json_text_string(out, "system", settings->gateway->system_name);
    json_text_string(out, "version", PACKAGE_VERSION);
    json_text_time(out, "started", started);
    json_text_integer(out, "uptime_seconds", time(NULL) - started);
    json_text_flag(out, "ready", is_ready);
    if (!is_ready)
        json_text_string(out, "not_ready_because", reason.text);
    write_processes(out, tally);
    write_missing_processes(out, tally->old_processes, tally->old_process_count);
    write_jobs(out, tally->by_status);
    write_services(out, tally, settings->gateway);
    write_certificates(out, settings->expiries);
    if (authority_covers_all_jobs(scan->request.caller)) {
        write_listeners(out);
        hosts_write_status(out);
        write_limits(out, settings->gateway);
        write_refusals(out);
        json_text_integer(out, "log_lines_dropped", (int64_t)log_writer_dropped());
        write_recognition(out, settings->gateway);
        write_last_reload(out);
        last_hour_write(out);
    }
    buffer_text(out, "}\n");
    return true;
}

bool route_status(const struct request *request, struct error *error)
{
    static const struct job_scan_kind kind = {
        "application/json", "{", sizeof(struct tally), count_job, write_status, take_census};

    return job_scan_start(request, &kind, error);
}
