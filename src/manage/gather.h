/*
 * Requests that concern the jobs of all processes. They go to all at once. A process that does not
 * answer in time is left out, and the answer says so. Private to src/manage.
 */
#ifndef GATE5250_MANAGE_GATHER_H
#define GATE5250_MANAGE_GATHER_H
#include "manage/request.h"
#include "manage/service_counts.h"
#include "upgrade/old_processes.h"

enum {
    QUESTION_MILLISECONDS = 5000, /* half of what Prometheus waits */
};

struct census_process {
    pid_t pid;
    char version[RELEASE_NAME_SIZE];
    time_t started;
    bool has_answered;
    unsigned jobs;
};

/* The old processes' jobs that a caller may see, counted. */
struct census {
    struct census_process processes[OLD_PROCESSES_MAX];
    size_t process_count;
    struct service_counts by_service;
    unsigned by_record[RECORDS_MAX];
    unsigned needing_attention;
};

/* gather.c. The first joins the processes' lists "jobs", and adds up "done" and "refused". */
bool gather_lists(const struct request *request, struct error *error);

/* Calls `handle` later, with the request's `census` set. */
bool gather_census(const struct request *request, route_handler *handle, struct error *error);

/* Writes the member "missing_processes", unless all have answered. */
void write_missing_processes(struct buffer *out, const struct census_process *processes,
                             size_t count);

/* census.c: an old process's answer, and the front's reading of it. */
bool census_answer(const struct request *request, struct process_link *front, struct error *error);
struct census *census_new(void); /* also clears the hosts' counts, which are kept with the hosts */
void census_read(struct census *census, struct census_process *process, struct reader answer);

/* forward.c: the request with its caller's authority, as a whole message. */
struct buffer forward_message(const char *op, const struct request *request);

#endif
