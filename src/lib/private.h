/* The inside of libgate5250: a job's connection, and one request and its reply. */
#ifndef GATE5250_LIB_PRIVATE_H
#define GATE5250_LIB_PRIVATE_H

#include <gate5250/gate5250.h>

#include "base/json.h"

#include <stdio.h>
#include <sys/queue.h>

struct gate5250_job {
    FILE *replies; /* owns the descriptor */
    json_object *greeting;
    json_object *open_files; /* by name as given */
    char error_id[sizeof("CPF0000")];
    char error_text[ERROR_TEXT_SIZE];
    LIST_HEAD(, gate5250_record) records;
};

struct gate5250_record {
    struct gate5250_job *job;
    json_object *names; /* "file" and "record" */
    json_object *fields;
    json_object *last_read;
    bool indicators[100];
    int timeout;
    LIST_ENTRY(gate5250_record) link;
};

json_object *library_request(const char *operation);

/* Takes over the request. `reply` may be NULL; else the caller puts it. */
bool library_call(struct gate5250_job *job, json_object *request, json_object **reply);

#endif
