/*
 * The jobs that exist, by name, internal id and device, and a memory of those that ended
 * lately. The table points to jobs and does not own them.
 */
#ifndef GATE5250_JOB_TABLE_H
#define GATE5250_JOB_TABLE_H

#include "job/job.h"

enum {
    ENDED_JOBS_REMEMBERED = 1024
};

/* Gives the job its number, name and id. Its user and device must be set. */
bool table_add(struct job *job, struct error *error);
void table_remove(struct job *job);

/* In order of starting. */
struct job *table_first(void);
struct job *table_next(const struct job *job);

struct job *table_find_device(const char *device);

/* The lowest QPADEV name that is free. False if none is. */
bool table_free_device(char device[NAME_SIZE]);

/* By IBM's pair of parameters, with IBM's errors: NUMBER/USER/NAME, or *INT and an id. */
struct job *table_find(const char *name, const char *internal_id, struct error *error);

#endif
