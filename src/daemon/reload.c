/* Reloading: see reload.h. */
#include "daemon/reload.h"

#include "base/log.h"
#include "daemon/sockets.h"
#include "daemon/systemd.h"
#include "daemon/upgrade.h"
#include "loop/worker.h"
#include "relay/hosts.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    CHECK_MILLISECONDS = 1000,
    WAITERS_MAX = 16,
};

/* Callers on the management port who wait for the outcome of one reload. */
struct waiters {
    struct {
        reload_done *done;
        void *context;
    } items[WAITERS_MAX];
    size_t count;
};

struct retired {
    struct task task;
    struct config *config;
    struct retired *next;
};

static struct {
    struct config *current;
    struct config *read;           /* the task's result */
    struct reload_outcome outcome; /* of the reload in progress; the task's while it runs */
    struct reload_outcome last;
    struct waiters waiting;          /* for the reload in progress */
    struct waiters waiting_for_next; /* they came after it had begun to read the file */
    struct task task;
    bool busy;
    bool again;
    bool stopped;
    unsigned count;
    struct retired *retired;
    struct timer timer;
    char history_directory[PATH_MAX]; /* as it was at the start */
} state;

static void free_config(struct task *task)
{
    config_free(CONTAINER_OF(task, struct retired, task)->config);
}

static void free_retired(struct task *task)
{
    free(CONTAINER_OF(task, struct retired, task));
}

/* In the disk's lane, behind any task that an ended job left there with its catalog. */
static void free_unused(void *context)
{
    (void)context;
    for (struct retired **link = &state.retired; *link != NULL;) {
        struct retired *each = *link;

        if (each->config->holds > 0) {
            link = &each->next;
            continue;
        }
        *link = each->next;
        worker_submit(&each->task);
    }
    if (state.retired != NULL)
        timer_set(&state.timer, CHECK_MILLISECONDS);
}

static void report(bool is_fault, const char *message)
{
    log_line(is_fault ? LOG_LEVEL_ERROR : LOG_LEVEL_WARNING, NULL, "%s", message);
    findings_add(is_fault ? &state.outcome.faults : &state.outcome.warnings, message);
}

static void warn(const char *message)
{
    report(false, message);
}

static const char *history_directory_of(const struct config *config)
{
    return config->history->directory != NULL ? config->history->directory : "";
}

/* The history writes the same warning to the log. */
static void reload_history(const struct config *config)
{
    history_reload(config->history);
    if (strcmp(history_directory_of(config), state.history_directory) != 0)
        findings_add(&state.outcome.warnings, "the history's directory changes only at a restart");
}

static void forget_last_outcome(void)
{
    findings_release(&state.last.faults);
    findings_release(&state.last.warnings);
}

static bool put_in_force(struct config *config)
{
    struct retired *old = malloc(sizeof(*old));
    struct error error;

    if (old == NULL ? !fail_no_memory(&error) : !sockets_apply(config, &error)) {
        report(true, error.text);
        free(old);
        return false;
    }
    log_set_debug(config->gateway->logs_debug);
    management_reload(config->management, warn);
    reload_history(config);
    hosts_follow(config->gateway);
    *old = (struct retired){
        {free_config, free_retired, LANE_DISK, NULL}, state.current, state.retired};
    state.retired = old;
    state.current = config;
    for (struct retired *each = state.retired; each != NULL; each = each->next)
        config_retire(each->config, config);
    sign_on_put_in_force(config->sign_on);
    free_unused(NULL);
    return true;
}

static void read_config(struct task *task)
{
    (void)task;
    state.read = config_read_reporting(state.current->path, report);
}

static void answer_waiters(struct waiters *waiters)
{
    for (size_t i = 0; i < waiters->count; i++)
        waiters->items[i].done(waiters->items[i].context, &state.last);
    waiters->count = 0;
}

/* "systemctl status" shows the text. It is cut at the end of the first fault. */
static void tell_systemd(void)
{
    const char *faults = buffer_string(&state.last.faults.lines);
    char status[ERROR_TEXT_SIZE] = "STATUS=";

    if (!state.last.worked)
        snprintf(status, sizeof(status), "STATUS=The last reload failed: %.*s",
                 (int)strcspn(faults, "\n"), faults);
    text_make_printable(status);
    systemd_tell(status);
    systemd_tell("READY=1");
}

static void config_was_read(struct task *task)
{
    (void)task;
    state.busy = false;
    if (state.stopped)
        report(true, "the daemon is stopping");
    state.outcome.worked = state.read != NULL && !state.stopped && put_in_force(state.read);
    if (state.outcome.worked) {
        log_info(NULL, "reloaded %s", state.current->path);
    } else {
        log_error(NULL, "%s was not reloaded; the settings from before stay in force",
                  state.current->path);
        config_free(state.read);
    }
    forget_last_outcome();
    state.last = state.outcome;
    state.last.time = time(NULL);
    answer_waiters(&state.waiting);
    if (state.stopped)
        answer_waiters(&state.waiting_for_next);
    else if (state.again)
        reload_request();
    else
        tell_systemd();
}

void reload_request(void)
{
    state.count++;
    state.again = state.busy && !state.stopped;
    if (state.busy || state.stopped)
        return;
    systemd_tell("RELOADING=1");
    state.busy = true;
    state.outcome = (struct reload_outcome){0};
    state.waiting = state.waiting_for_next;
    state.waiting_for_next.count = 0;
    state.task = (struct task){read_config, config_was_read, LANE_CONFIGURATION, NULL};
    worker_submit(&state.task);
}

static bool reload_and_answer(reload_done *done, void *context, struct error *error)
{
    struct waiters *next = &state.waiting_for_next;

    if (state.stopped)
        return fail(error, ERROR_NOT_READY, "The daemon is stopping.");
    if (next->count == WAITERS_MAX)
        return fail(error, ERROR_LIMIT, "At most %d callers can wait for a reload.", WAITERS_MAX);
    next->items[next->count].done = done;
    next->items[next->count].context = context;
    next->count++;
    reload_request();
    return true;
}

static bool is_stopping(void)
{
    return state.stopped;
}

bool reload_start(struct config *config, struct error *error)
{
    static const struct daemon_access access = {is_stopping, sockets_each, reload_and_answer,
                                                &state.last, upgrade_request};

    status_start(&access);
    state.current = config;
    text_copy(state.history_directory, sizeof(state.history_directory),
              history_directory_of(config));
    log_set_debug(config->gateway->logs_debug);
    sign_on_put_in_force(config->sign_on);
    timer_init(&state.timer, free_unused, NULL);
    hosts_follow(config->gateway);
    return sockets_apply(config, error) && management_start(config->management, error);
}

const struct config *reload_current(void)
{
    return state.current;
}

unsigned reload_count(void)
{
    return state.count;
}

void reload_stop(void)
{
    state.stopped = true;
    timer_cancel(&state.timer);
}

void reload_finish(void)
{
    while (state.retired != NULL) {
        struct retired *first = state.retired;

        state.retired = first->next;
        config_free(first->config);
        free(first);
    }
    config_free(state.current);
    forget_last_outcome();
}
