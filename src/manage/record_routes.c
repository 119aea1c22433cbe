/* The routes about record formats: the figures of those that were shown, and those that never were.
 */
#include "manage/job_scan.h"

#include "base/json_text.h"
#include "dds/catalog.h"
#include "loop/worker.h"
#include "manage/gather.h"
#include "monitor/monitor.h"

#include <stdlib.h>
#include <string.h>

enum {
    RECORDS_A_TURN = 64,
    LISTED_MAX = 200000,
    LISTING_TEXT_MAX = 64 << 20,
    LISTINGS_MAX = 4,
    LIBRARIES_MAX = 1024,
};

void write_record_names(struct buffer *out, const struct known_record *record)
{
    json_text_string(out, "library", record != NULL ? record->library : "");
    json_text_string(out, "file", record != NULL ? record->file : "");
    json_text_string(out, "record", record != NULL ? record->record : "");
    json_text_string(out, "screen", record != NULL ? record->screen : "");
}

static void count_job(struct job_scan *scan, struct job *job)
{
    const struct known_record *record = monitor_record_of(job);
    struct census *tally = scan->tally;

    if (record != NULL)
        tally->by_record[record->index]++;
}

static void take_census(void *tally, const struct census *census)
{
    *(struct census *)tally = *census;
}

static void write_figures(struct buffer *out, const struct record_figures *figures)
{
    json_text_integer(out, "displays", (int64_t)figures->displays);
    json_text_seconds(out, "seconds_shown", figures->microseconds_shown);
    json_text_integer(out, "responses", (int64_t)figures->responses);
    if (figures->responses > 0)
        json_text_seconds(out, "mean_response_seconds",
                          figures->response_microseconds / (int64_t)figures->responses);
}

static bool list_records(struct job_scan *scan)
{
    const struct caller *caller = scan->request.caller;
    const struct census *tally = scan->tally;
    const unsigned *jobs_by_record = tally->by_record;

    for (int i = 0; i < RECORDS_A_TURN && scan->next < records_count(); i++) {
        const struct known_record *record = records_at(scan->next++);
        bool has_figures = authority_covers_all_jobs(caller) && record->figures.displays > 0;

        if ((jobs_by_record[record->index] == 0 && !has_figures) ||
            !authority_covers_file(caller, record->library, record->file))
            continue;
        json_text_open(&scan->text, NULL, '{');
        write_record_names(&scan->text, record);
        json_text_integer(&scan->text, "jobs", jobs_by_record[record->index]);
        if (has_figures)
            write_figures(&scan->text, &record->figures);
        json_text_close(&scan->text, '}');
    }
    if (scan->next < records_count())
        return false;
    json_text_close(&scan->text, ']');
    write_missing_processes(&scan->text, tally->processes, tally->process_count);
    buffer_text(&scan->text, "}\n");
    return true;
}

bool route_records(const struct request *request, struct error *error)
{
    static const struct job_scan_kind kind = {"application/json",    "{\"records\":[",
                                              sizeof(struct census), count_job,
                                              list_records,          take_census};

    return job_scan_start(request, &kind, error);
}

/* The libraries are read off the loop, with a catalog of the listing's own. */
struct listing {
    struct task task;
    struct request request;
    struct buffer names; /* of each record: library, file and record, each with its NUL */
    size_t count;
};

static int listings;

static void note_file(void *context, const struct visited_file *visited)
{
    struct listing *listing = context;
    const struct dds_file *file = visited->file;

    if (visited->fault != NULL)
        return;
    for (const struct dds_record *record = file->records;
         record != NULL && listing->count < LISTED_MAX; record = record->next) {
        const char *names[] = {file->library, file->name, record->name};

        /* One that shows nothing may never be active, however much it is used. */
        if (record->layouts[file->primary].count == 0 ||
            !authority_covers_file(listing->request.caller, file->library, file->name))
            continue;
        for (size_t i = 0; i < COUNT(names); i++)
            buffer_append(&listing->names, names[i], strlen(names[i]) + 1);
        listing->count++;
    }
}

static void read_libraries(struct task *task)
{
    struct listing *listing = CONTAINER_OF(task, struct listing, task);
    const struct gateway *gateway = listing->request.settings->gateway;
    struct catalog *catalog = catalog_new(gateway->library_path, codepage_find(gateway->ccsid));
    const char *libraries[LIBRARIES_MAX];
    size_t count = 0;

    for (const struct service *service = gateway->services; service != NULL;
         service = service->next) {
        for (size_t i = 0; i < service->library_list.count && count < LIBRARIES_MAX; i++) {
            size_t known = 0;

            while (known < count && strcmp(libraries[known], service->library_list.items[i]) != 0)
                known++;
            libraries[known] = service->library_list.items[i];
            count += known == count;
        }
    }
    if (catalog != NULL) {
        catalog_set_encoding(catalog, gateway->source_encoding);
        catalog_visit(catalog, (struct words){libraries, count}, note_file, listing);
    }
    catalog_free(catalog);
}

static const char *next_name(struct reader *names)
{
    struct reader name;

    return reader_take_until(names, '\0', &name) ? (const char *)name.next : "";
}

static void answer_listing(struct task *task)
{
    struct listing *listing = CONTAINER_OF(task, struct listing, task);
    struct buffer out = buffer_with_limit(LISTING_TEXT_MAX);

    buffer_text(&out, "{\"records\":[");
    for (struct reader names = buffer_reader(&listing->names); names.left > 0;) {
        const char *library = next_name(&names);
        const char *file = next_name(&names);
        const char *record = next_name(&names);

        if (records_find(library, file, record) != NULL)
            continue;
        json_text_open(&out, NULL, '{');
        json_text_string(&out, "library", library);
        json_text_string(&out, "file", file);
        json_text_string(&out, "record", record);
        json_text_close(&out, '}');
    }
    buffer_text(&out, "]}\n");
    reply_text(listing->request.http, &out, "application/json");
    --*listing->request.settings->gateway->holds;
    listings--;
    buffer_release(&listing->names);
    free(listing);
}

bool route_never_shown(const struct request *request, struct error *error)
{
    if (!authority_covers_all_jobs(request->caller))
        return fail(error, ERROR_JOB_AUTHORITY,
                    "What no job has shown is known only with *JOBCTL and all devices.");
    if (listings == LISTINGS_MAX)
        return fail(error, ERROR_LIMIT, "The libraries are being read for %d requests already.",
                    LISTINGS_MAX);
    struct listing *listing = malloc(sizeof(*listing));
    if (listing == NULL)
        return fail_no_memory(error);
    *listing = (struct listing){{read_libraries, answer_listing, LANE_CONFIGURATION, NULL},
                                *request,
                                buffer_with_limit(LISTING_TEXT_MAX),
                                0};
    ++*request->settings->gateway->holds;
    listings++;
    worker_submit(&listing->task);
    return true;
}
