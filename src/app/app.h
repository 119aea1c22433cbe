/*
 * The application service: a program, started or connected to for each job, that writes and
 * reads record formats over the JSON protocol.
 */
#ifndef GATE5250_APP_APP_H
#define GATE5250_APP_APP_H

#include "dds/catalog.h"
#include "job/job.h"

/* An [application] section. */
struct application {
    struct service service;
    struct words command; /* ends in a NULL beyond its count */
    struct address connect;
    const char *directory;   /* in which the command runs */
    struct catalog *catalog; /* used on the worker thread alone */
};

extern const struct service_type application_service;

#endif
