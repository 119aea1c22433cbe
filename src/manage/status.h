/*
 * The daemon as a whole, as the management port reports it and asks it to reload. src/daemon lies
 * above this folder, so it lends these functions when it starts.
 */
#ifndef GATE5250_MANAGE_STATUS_H
#define GATE5250_MANAGE_STATUS_H
#include "manage/findings.h"
#include "net/connection.h"

#include <time.h>

/* How a reload went. */
struct reload_outcome {
    time_t time; /* 0 if there has been none */
    bool worked;
    struct findings faults;
    struct findings warnings;
};

struct upgrade_outcome {
    pid_t pid; /* of the new process, as is the version */
    const char *version;
    size_t old_jobs;
    const struct findings *warnings;
};

/* Either `outcome` or `error` is NULL. */
typedef void upgrade_done(void *context, const struct upgrade_outcome *outcome,
                          const struct error *error);
typedef void reload_done(void *context, const struct reload_outcome *outcome);
typedef void listener_visitor(void *context, const struct terminal_port *port, int descriptor);

struct daemon_access {
    bool (*is_stopping)(void);
    void (*each_listener)(listener_visitor *visit, void *context);

    /* Unless this fails, `done` is called once, on a later turn. */
    bool (*reload)(reload_done *done, void *context, struct error *error);
    const struct reload_outcome *last_reload;
    bool (*upgrade)(upgrade_done *done, void *context, struct error *error); /* as `reload` */
};

void status_start(const struct daemon_access *access);
void status_stop(void);
time_t status_started(void);

/* For the routes. */
const struct daemon_access *status_daemon(void);

/* index_status.c */
struct gateway;
void write_recognition(struct buffer *out, const struct gateway *gateway);

#endif
