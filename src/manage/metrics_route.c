/*
 * /metrics, in Prometheus's text format.
 *
 * Gauges count the jobs that the caller may see. Counters are of all jobs that there ever were,
 * so they need *JOBCTL and all devices; and those of a record need its file too.
 */
#include "manage/job_scan.h"

#include "lobby/lobby.h"
#include "loop/channel.h"
#include "manage/gather.h"
#include "manage/host_figures.h"
#include "manage/service_counts.h"
#include "monitor/monitor.h"
#include "net/accept.h"
#include "net/refusal.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    RECORDS_A_TURN = 16,
    GAUGE_FAMILIES = 2,
    LABELS_MAX = 1024,
};

#define MICROSECONDS 1e6

struct tally {
    struct service_counts by_service;
    unsigned by_record[RECORDS_MAX];
    unsigned needing_attention;
    unsigned old_processes;
    unsigned silent_processes;
    size_t family; /* of those by record, the one being written */
};

static time_t started;

void metrics_note_start(void)
{
    started = time(NULL);
}

static void count_job(struct job_scan *scan, struct job *job)
{
    struct tally *tally = scan->tally;
    const struct known_record *record = monitor_record_of(job);
    struct formats formats;

    job_describe(job, &formats);
    if (formats.attention &&
        authority_covers_file(scan->request.caller, formats.library, formats.file))
        tally->needing_attention++;
    service_counts_add_job(&tally->by_service, job);
    if (record != NULL)
        tally->by_record[record->labelled ? record->index : records_other()->index]++;
}

static void take_census(void *context, const struct census *census)
{
    struct tally *tally = context;

    tally->by_service = census->by_service;
    tally->needing_attention = census->needing_attention;
    for (size_t i = 0; i < records_count(); i++)
        tally->by_record[records_at(i)->labelled ? i : records_other()->index] +=
            census->by_record[i];
    tally->old_processes = (unsigned)census->process_count;
    for (size_t i = 0; i < census->process_count; i++)
        tally->silent_processes += !census->processes[i].has_answered;
}

void metrics_write_label(struct buffer *out, const char *name, const char *value)
{
    buffer_printf(out, "%s=\"", name);
    for (; *value != '\0'; value++) {
        if (*value == '"' || *value == '\\')
            buffer_u8(out, '\\');
        buffer_u8(out, (uint8_t)*value);
    }
    buffer_u8(out, '"');
}

void metrics_write_heading(struct buffer *out, const char *name, const char *type, const char *help)
{
    buffer_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void write_single(struct buffer *out, const char *name, const char *type, const char *help,
                         double value)
{
    metrics_write_heading(out, name, type, help);
    buffer_printf(out, "%s %.15g\n", name, value);
}

static void write_jobs(struct buffer *out, struct tally *tally, const struct gateway *gateway)
{
    service_counts_add_idle(&tally->by_service, gateway);
    metrics_write_heading(out, "gate5250_jobs", "gauge", "Jobs by service and status.");
    for (size_t i = 0; i < tally->by_service.count; i++) {
        for (enum job_status j = 0; j < STATUS_COUNT; j++) {
            buffer_text(out, "gate5250_jobs{");
            metrics_write_label(out, "service", tally->by_service.services[i].name);
            buffer_printf(out, ",status=\"%s\"} %u\n", job_status_name(j),
                          tally->by_service.services[i].by_status[j]);
        }
    }
}

static void write_counters(struct buffer *out)
{
    static const struct {
        enum job_event event;
        const char *name;
        const char *help;
    } counters[] = {
        {EVENT_START, "gate5250_job_starts_total", "Jobs started."},
        {EVENT_SUSPEND, "gate5250_suspends_total", "Suspensions by operators and applications."},
        {EVENT_DISCONNECT, "gate5250_disconnects_total",
         "Jobs that lost their terminal and waited."},
        {EVENT_RECONNECT, "gate5250_reconnects_total", "Terminals that returned to their job."},
    };

    for (size_t i = 0; i < COUNT(counters); i++)
        write_single(out, counters[i].name, "counter", counters[i].help,
                     (double)monitor_totals()->by_event[counters[i].event]);
    write_history_metrics(out);
    write_single(out, "gate5250_failed_sign_ons_total", "counter",
                 "Sign-ons with a wrong user or password.", (double)sign_on_failure_count());
    write_single(out, "gate5250_connections", "gauge",
                 "Terminal connections, with or without a job.", (double)accept_open_count());
    metrics_write_heading(out, "gate5250_refusals_total", "counter",
                          "Connections that got no job, by reason.");
    for (int i = 0; i < REFUSAL_COUNT; i++)
        buffer_printf(out, "gate5250_refusals_total{reason=\"%s\"} %" PRIu64 "\n", refusal_label(i),
                      refusal_count(i));
}

static void write_expiries(struct buffer *out, const struct expiry *expiries)
{
    metrics_write_heading(out, "gate5250_certificate_expiry_timestamp_seconds", "gauge",
                          "When a configured certificate expires.");
    for (const struct expiry *expiry = expiries; expiry != NULL; expiry = expiry->next) {
        buffer_printf(out, "gate5250_certificate_expiry_timestamp_seconds{section=\"%s\",",
                      expiry->kind);
        metrics_write_label(out, "name", expiry->name);
        buffer_printf(out, "} %jd\n", (intmax_t)expiry->not_after);
    }
}

static double resident_bytes(void)
{
    char line[LABELS_MAX] = "";
    FILE *file = fopen("/proc/self/statm", "re");

    if (file != NULL && fgets(line, sizeof(line), file) == NULL)
        line[0] = '\0';
    if (file != NULL)
        fclose(file);
    return strtod(line + strcspn(line, " "), NULL) * (double)sysconf(_SC_PAGESIZE);
}

/* Since Linux 6.2 the folder's size is their number. To list it would stall the loop. */
size_t metrics_open_descriptors(void)
{
    struct stat folder;

    if (stat("/proc/self/fd", &folder) == 0 && folder.st_size > 0)
        return (size_t)folder.st_size;
    return channels_count();
}

static void write_process(struct buffer *out)
{
    struct rusage usage = {0};
    struct rlimit files = {0};

    getrusage(RUSAGE_SELF, &usage);
    getrlimit(RLIMIT_NOFILE, &files);
    write_single(out, "gate5250_loop_lag_seconds", "gauge",
                 "The longest that the event loop was late in the last minute.",
                 (double)monitor_totals()->worst_lag / MICROSECONDS);
    write_single(out, "process_cpu_seconds_total", "counter", "CPU time, user and system.",
                 (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                     (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / MICROSECONDS);
    write_single(out, "process_resident_memory_bytes", "gauge", "Resident memory.",
                 resident_bytes());
    write_single(out, "process_start_time_seconds", "gauge", "When the daemon started.",
                 (double)started);
    write_single(out, "process_max_fds", "gauge", "The limit on descriptors.",
                 (double)files.rlim_cur);
    write_single(out, "process_open_fds", "gauge",
                 "Open descriptors; before Linux 6.2, those of terminals, hosts and applications.",
                 (double)metrics_open_descriptors());
}

struct series {
    struct buffer *out;
    const char *name;
    const char *labels;
    const struct record_figures *figures;
    unsigned jobs;
};

static void write_record_jobs(const struct series *series)
{
    buffer_printf(series->out, "%s{%s} %u\n", series->name, series->labels, series->jobs);
}

static void write_displays(const struct series *series)
{
    buffer_printf(series->out, "%s{%s} %" PRIu64 "\n", series->name, series->labels,
                  series->figures->displays);
}

static void write_time_shown(const struct series *series)
{
    buffer_printf(series->out, "%s{%s} %.6f\n", series->name, series->labels,
                  (double)series->figures->microseconds_shown / MICROSECONDS);
}

static void write_responses(const struct series *series)
{
    const struct record_figures *figures = series->figures;
    uint64_t below = 0;

    for (size_t i = 0; i < RESPONSE_BUCKETS; i++) {
        below += figures->buckets[i];
        buffer_printf(series->out, "%s_bucket{%s,le=\"%g\"} %" PRIu64 "\n", series->name,
                      series->labels, (double)response_bounds[i] / MICROSECONDS, below);
    }
    buffer_printf(series->out, "%s_bucket{%s,le=\"+Inf\"} %" PRIu64 "\n", series->name,
                  series->labels, figures->responses);
    buffer_printf(series->out, "%s_sum{%s} %.6f\n", series->name, series->labels,
                  (double)figures->response_microseconds / MICROSECONDS);
    buffer_printf(series->out, "%s_count{%s} %" PRIu64 "\n", series->name, series->labels,
                  figures->responses);
}

/* The gauges are first, since some callers get no more. */
static const struct {
    const char *name;
    const char *type;
    const char *help;
    void (*write)(const struct series *series);
    bool always_has_screen; /* the others leave out a label that only repeats FILE/RECORD */
} families[] = {
    {"gate5250_record_jobs", "gauge", "Jobs by the record format that they are on.",
     write_record_jobs, false},
    {"gate5250_screen_jobs", "gauge", "Jobs by the name of the screen that they are on.",
     write_record_jobs, true},
    {"gate5250_record_displays_total", "counter", "Times that a record waited for a key.",
     write_displays, false},
    {"gate5250_record_shown_seconds_total", "counter", "Time that jobs spent on a record.",
     write_time_shown, false},
    {"gate5250_record_response_seconds", "histogram", "From a key on a record to the next screen.",
     write_responses, false},
};

static bool write_series(struct job_scan *scan, const struct known_record *record)
{
    const struct tally *tally = scan->tally;
    const struct caller *caller = scan->request.caller;
    struct buffer labels = buffer_with_limit(LABELS_MAX);
    bool has_figures = record->figures.displays > 0 && authority_covers_all_jobs(caller);

    if (!record->labelled || !(has_figures || tally->by_record[record->index] > 0) ||
        !authority_covers_file(caller, record->library, record->file))
        return false;
    metrics_write_label(&labels, "library", record->library);
    metrics_write_label(&labels, ",file", record->file);
    metrics_write_label(&labels, ",record", record->record);
    if (families[tally->family].always_has_screen || !records_has_plain_name(record))
        metrics_write_label(&labels, ",screen", record->screen);
    families[tally->family].write(&(struct series){&scan->text, families[tally->family].name,
                                                   buffer_string(&labels), &record->figures,
                                                   tally->by_record[record->index]});
    buffer_release(&labels);
    return true;
}

static bool write_metrics(struct job_scan *scan)
{
    struct tally *tally = scan->tally;
    bool sees_all = authority_covers_all_jobs(scan->request.caller);

    if (scan->next == 0)
        metrics_write_heading(&scan->text, families[tally->family].name,
                              families[tally->family].type, families[tally->family].help);
    for (int written = 0; written < RECORDS_A_TURN && scan->next < records_count();)
        written += write_series(scan, records_at(scan->next++));
    if (scan->next < records_count())
        return false;
    scan->next = 0;
    if (++tally->family < (sees_all ? COUNT(families) : GAUGE_FAMILIES))
        return false;
    write_jobs(&scan->text, tally, scan->request.settings->gateway);
    write_single(&scan->text, "gate5250_attention_jobs", "gauge",
                 "Jobs on a screen that somebody should look at.", tally->needing_attention);
    if (sees_all) {
        write_counters(&scan->text);
        hosts_write_metrics(&scan->text);
    }
    write_expiries(&scan->text, scan->request.settings->expiries);
    write_single(&scan->text, "gate5250_old_processes", "gauge",
                 "Processes that an upgrade has replaced, and that still run.",
                 tally->old_processes);
    write_single(&scan->text, "gate5250_silent_processes", "gauge",
                 "Old processes that did not answer, so that their jobs are not counted.",
                 tally->silent_processes);
    write_process(&scan->text);
    return true;
}

bool route_metrics(const struct request *request, struct error *error)
{
    static const struct job_scan_kind kind = {"text/plain; version=0.0.4; charset=utf-8",
                                              "",
                                              sizeof(struct tally),
                                              count_job,
                                              write_metrics,
                                              take_census};

    return job_scan_start(request, &kind, error);
}
