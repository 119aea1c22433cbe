/* Upgrading: see upgrade.h. */
#include "daemon/upgrade.h"

#include "base/log.h"
#include "daemon/reload.h"
#include "daemon/retirement.h"
#include "daemon/sockets.h"
#include "daemon/successor.h"
#include "daemon/systemd.h"
#include "job/table.h"
#include "manage/last_hour.h"
#include "net/inherited.h"
#include "upgrade/notes.h"
#include "upgrade/old_processes.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    READY_SECONDS = 30,
    INIT_PID = 1,
};

static struct {
    struct process_link *link; /* NULL unless an upgrade is in progress */
    pid_t pid;
    bool has_greeted;
    char version[RELEASE_NAME_SIZE];
    char fault[ERROR_TEXT_SIZE]; /* the first that it has reported */
    struct findings warnings;
    bool lacks_descriptors;
    unsigned reloads; /* reload_count at the start */
    struct timer deadline;
    upgrade_done *done;
    void *context;
} attempt;

static void explain(struct error *error, const char *reason)
{
    char cause[ERROR_TEXT_SIZE];

    text_copy(cause, sizeof(cause), reason);
    error_set(error, ERROR_UPGRADE_FAILED, "The upgrade failed, and nothing has changed: %s",
              cause);
}

static void give_up(const char *reason, bool is_alive)
{
    struct error error;

    if (is_alive)
        kill(attempt.pid, SIGKILL);
    process_link_close(attempt.link);
    attempt.link = NULL;
    timer_cancel(&attempt.deadline);
    findings_release(&attempt.warnings);
    explain(&error, reason);
    log_error(NULL, "the upgrade failed, and this process carries on: %s", reason);
    if (attempt.done != NULL)
        attempt.done(attempt.context, NULL, &error);
}

static void on_deadline(void *context)
{
    char reason[ERROR_TEXT_SIZE];

    (void)context;
    snprintf(reason, sizeof(reason), "the new process was not ready within %d seconds",
             READY_SECONDS);
    give_up(reason, true);
}

static void on_closed(void *context)
{
    (void)context;
    if (attempt.fault[0] != '\0')
        give_up(attempt.fault, false);
    else if (attempt.has_greeted)
        give_up("the new process died before it was ready", false);
    else
        give_up("the new process ended without a word. It may have died, or be release 0.1.0, "
                "which cannot take over",
                false);
}

void upgrade_cancel(void)
{
    if (attempt.link != NULL)
        give_up("the daemon is stopping", true);
}

/* `configured` is the address of a socket that a [listener] has bound, and otherwise NULL. */
static void send_socket(int descriptor, const char *name, const struct address *configured)
{
    struct buffer out = link_message_begin(configured != NULL ? "listener" : "inherited");
    int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    char address[ADDRESS_TEXT_SIZE];

    json_text_string(&out, "name", name);
    if (configured != NULL) {
        address_format(configured, address);
        json_text_string(&out, "address", address);
    }
    link_message_end(&out);
    attempt.lacks_descriptors |= copy < 0;
    process_link_send(attempt.link, &out, copy);
}

static void send_introduction(void)
{
    struct buffer out = link_message_hello();

    json_text_integer(&out, "started", status_started());
    process_link_tell(attempt.link, &out);
    sockets_each_own(send_socket);
    management_each_own_socket(send_socket);
    for (const struct inherited_socket *each = inherited_first(); each != NULL; each = each->next)
        send_socket(each->descriptor, each->name, NULL);
    out = link_message_begin("start");
    process_link_tell(attempt.link, &out);
}

static void send_last_hour(struct process_link *link)
{
    struct buffer out = link_message_begin("minute");

    for (size_t i = 0; last_hour_export(i, &out); i++) {
        process_link_tell(link, &out);
        out = link_message_begin("minute");
    }
    buffer_release(&out);
}

static void hand_over(const struct link_message *ready)
{
    struct process_link *link = attempt.link;
    struct upgrade_outcome outcome = {attempt.pid, attempt.version, jobs_in_all(),
                                      &attempt.warnings};
    bool owes_reload = reload_count() != attempt.reloads;
    char path[ADDRESS_TEXT_SIZE];

    attempt.link = NULL;
    timer_cancel(&attempt.deadline);
    systemd_hand_over(attempt.pid);
    reload_stop();
    sockets_close();
    management_hand_over(path);
    inherited_close_all();
    note_send_table(link);
    note_send_failures(link);
    send_last_hour(link);
    retirement_begin(link, link_message_number(ready, "upgrade_time"),
                     link_message_number(ready, "drain_time"));

    struct buffer out = link_message_begin("go");
    json_text_string(&out, "socket_path", path);
    json_text_flag(&out, "reload", owes_reload);
    process_link_tell(link, &out);
    log_info(NULL, "process %d of release %s has taken over; process %d keeps %zu of the jobs",
             attempt.pid, attempt.version, getpid(), table_count());
    if (attempt.done != NULL)
        attempt.done(attempt.context, &outcome, NULL);
    findings_release(&attempt.warnings);
}

static void on_message(void *context, struct link_message *message)
{
    struct error error;

    (void)context;
    if (!attempt.has_greeted) {
        attempt.has_greeted = true;
        link_message_copy(message, "version", attempt.version, sizeof(attempt.version));
        if (!link_message_check_hello(message, &error)) {
            give_up(error.text, true);
            return;
        }
        /* The installed program may be a script that runs the daemon as its child. */
        if (link_message_number(message, "pid") > INIT_PID)
            attempt.pid = (pid_t)link_message_number(message, "pid");
    } else if (link_message_is(message, "fault") && attempt.fault[0] == '\0') {
        link_message_copy(message, "text", attempt.fault, sizeof(attempt.fault));
    } else if (link_message_is(message, "warning")) {
        findings_add(&attempt.warnings, link_message_text(message, "text"));
    } else if (link_message_is(message, "ready") && attempt.lacks_descriptors) {
        give_up("there are no descriptors left to pass the sockets with", true);
    } else if (link_message_is(message, "ready")) {
        hand_over(message);
    }
}

static bool may_begin(struct error *error)
{
    if (is_old_process())
        return fail(error, ERROR_UPGRADE_FAILED, "another process has taken over from this one");
    if (status_daemon()->is_stopping())
        return fail(error, ERROR_UPGRADE_FAILED, "the daemon is stopping");
    if (attempt.link != NULL)
        return fail(error, ERROR_UPGRADE_FAILED, "another upgrade is in progress");
    if (getpid() == INIT_PID)
        return fail(error, ERROR_UPGRADE_FAILED,
                    "the daemon is process 1, whose exit would stop the container");
    if (old_processes_count() >= OLD_PROCESSES_MAX)
        return fail(error, ERROR_UPGRADE_FAILED,
                    "%d old processes still have jobs, which is the limit", OLD_PROCESSES_MAX);
    return true;
}

static bool begin(struct error *error)
{
    static const struct process_link_handler handler = {on_message, on_closed};
    int pair[2];

    if (!process_link_make_pair(pair))
        return fail(error, ERROR_UPGRADE_FAILED, "no link can be made: %s", strerror(errno));
    memset(&attempt, 0, sizeof(attempt));
    struct process_link *link = process_link_new(pair[0], &handler, NULL);
    bool has_started = link != NULL
                           ? successor_start(reload_current()->path, pair[1], &attempt.pid, error)
                           : fail_no_memory(error);
    close(pair[1]);
    if (!has_started) {
        process_link_close(link);
        return false;
    }
    attempt.link = link;
    attempt.reloads = reload_count();
    timer_init(&attempt.deadline, on_deadline, NULL);
    timer_set(&attempt.deadline, (long)READY_SECONDS * MILLISECONDS_A_SECOND);
    log_info(NULL, "upgrading: started %s as process %d", successor_program(), attempt.pid);
    send_introduction();
    return true;
}

bool upgrade_request(upgrade_done *done, void *context, struct error *error)
{
    if (!may_begin(error) || !begin(error)) {
        log_error(NULL, "the upgrade failed, and this process carries on: %s", error->text);
        explain(error, error->text);
        return false;
    }
    attempt.done = done;
    attempt.context = context;
    return true;
}

void upgrade_request_by_signal(void)
{
    struct error unused;

    upgrade_request(NULL, NULL, &unused);
}
