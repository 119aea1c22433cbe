/* Taking over: see takeover.h. */
#include "daemon/takeover.h"

#include "base/log.h"
#include "daemon/reload.h"
#include "daemon/shutdown.h"
#include "daemon/sockets.h"
#include "daemon/successor.h"
#include "manage/forward.h"
#include "manage/last_hour.h"
#include "net/inherited.h"
#include "upgrade/notes.h"
#include "upgrade/old_processes.h"
#include "upgrade/terminal.h"

#include <fcntl.h>
#include <string.h>

enum {
    PATIENCE_MILLISECONDS = 30000
};

static enum {
    AWAITING_HELLO,
    AWAITING_SOCKETS,
    STARTING,
    AWAITING_STATE,
    SERVING,
    REFUSED,
} step;

static pid_t predecessor;
static struct error refusal;

static void tell_predecessor(const char *op, const char *text)
{
    struct buffer out = link_message_begin(op);
    char printable[ERROR_TEXT_SIZE];

    text_copy(printable, sizeof(printable), text);
    text_make_printable(printable);
    json_text_string(&out, "text", printable);
    /* The descriptor is the link's for as long as the old process is there. */
    if (step == AWAITING_HELLO ? predecessor == 0 : old_process_find(predecessor) != NULL)
        process_link_tell_socket(TAKEOVER_DESCRIPTOR, &out);
    buffer_release(&out);
}

void takeover_report_fault(const char *text)
{
    tell_predecessor("fault", text);
}

static void report(bool is_fault, const char *message)
{
    log_line(is_fault ? LOG_LEVEL_ERROR : LOG_LEVEL_WARNING, NULL, "%s", message);
    tell_predecessor(is_fault ? "fault" : "warning", message);
}

struct config *takeover_read_config(const char *path)
{
    struct buffer hello = link_message_hello();

    process_link_tell_socket(TAKEOVER_DESCRIPTOR, &hello);
    return config_read_reporting(path, report);
}

static void take_hello(struct link_message *message)
{
    struct old_process *process = old_processes_first();

    predecessor = process->pid = (pid_t)link_message_number(message, "pid");
    process->started = link_message_number(message, "started");
    link_message_copy(message, "version", process->version, sizeof(process->version));
    step = link_message_check_hello(message, &refusal) ? AWAITING_SOCKETS : REFUSED;
}

static void take_socket(struct link_message *message)
{
    const char *name = link_message_text(message, "name");
    struct address configured;

    if (message->descriptor == NO_DESCRIPTOR) {
        error_set(&refusal, ERROR_UPGRADE_FAILED, "the socket of %s did not arrive", name);
        step = REFUSED;
    } else if (link_message_is(message, "inherited")) {
        inherited_add(link_message_take_descriptor(message), name);
    } else if (!address_parse(link_message_text(message, "address"), &configured, &refusal) ||
               !sockets_adopt(message->descriptor, name, &configured, &refusal)) {
        step = REFUSED;
    }
}

static void take_start(struct link_message *message)
{
    (void)message;
    step = STARTING;
}

static void take_failure(struct link_message *message)
{
    note_take_failure(message, reload_current()->sign_on);
}

static void take_minute(struct link_message *message)
{
    last_hour_import(message);
}

static void take_go(struct link_message *message)
{
    management_own_path(link_message_text(message, "socket_path"));
    if (link_message_flag(message, "reload"))
        reload_request();
    step = SERVING;
}

/* One that had no job yet when its process was replaced. It is admitted by today's settings. */
static void take_terminal(struct link_message *message)
{
    const char *name = link_message_text(message, "listener");
    const struct listener *listener = reload_current()->listeners;

    while (listener != NULL && strcmp(listener->port.name, name) != 0)
        listener = listener->next;
    if (listener == NULL || shutdown_has_begun()) {
        log_warning(link_message_text(message, "address"), "listener %s takes no more terminals",
                    name);
        return;
    }
    struct connection *connection = terminal_receive(message, &listener->port);
    if (connection != NULL)
        connection_offer_again(connection);
}

static void take_leaving(struct link_message *message)
{
    pid_t process = (pid_t)link_message_number(message, "pid");

    shutdown_warn_of_carrier(process, link_message_number(message, "milliseconds"));
    old_processes_tell(message->whole, process);
}

static void on_message(struct link_message *message)
{
    static const struct link_operation introduction[] = {
        {"listener", take_socket},
        {"inherited", take_socket},
        {"start", take_start},
    };
    static const struct link_operation state[] = {
        {"process", old_processes_take_process},
        {"ended", note_take_ended},
        {"numbers", note_take_numbers},
        {"failure", take_failure},
        {"minute", take_minute},
        {"go", take_go},
    };
    static const struct link_operation service[] = {
        {"request", forward_take_request},
        {"terminal", take_terminal},
        {"leaving", take_leaving},
    };

    if (step == AWAITING_HELLO)
        take_hello(message);
    else if (step == AWAITING_SOCKETS)
        link_message_dispatch(message, introduction, COUNT(introduction));
    else if (step == AWAITING_STATE)
        link_message_dispatch(message, state, COUNT(state));
    else if (step == SERVING)
        link_message_dispatch(message, service, COUNT(service));
}

/* False if the old process has gone, or says nothing. */
static bool await_message(void)
{
    const struct old_process *process = old_process_find(predecessor);

    return process != NULL && process_link_await_message(process->link, PATIENCE_MILLISECONDS);
}

static void return_terminal(struct distant_job *job, struct connection *connection)
{
    roster_note_return(job);
    terminal_pass_to_job(old_process_find(job->process)->link, connection, job->id);
}

bool takeover_begin(struct error *error)
{
    static const struct elsewhere functions = {.return_terminal = return_terminal,
                                               .ask = forward_application_call};

    if (fcntl(TAKEOVER_DESCRIPTOR, F_GETFD) != 0)
        return fail(error, ERROR_UPGRADE_FAILED, "only a running daemon gives --" TAKEOVER_OPTION);
    elsewhere_set(&functions);
    old_processes_start(on_message);
    if (old_process_add(TAKEOVER_DESCRIPTOR) == NULL)
        return fail_no_memory(error);
    while (step < STARTING && await_message())
        continue;
    if (step == REFUSED)
        return fail(error, ERROR_UPGRADE_FAILED, "%s", refusal.text);
    return step == STARTING ||
           fail(error, ERROR_UPGRADE_FAILED, "the old process did not pass its sockets");
}

bool takeover_finish(struct error *error)
{
    const struct gateway *gateway = reload_current()->gateway;
    struct buffer out = link_message_begin("ready");

    json_text_integer(&out, "upgrade_time", gateway->upgrade_time);
    json_text_integer(&out, "drain_time", gateway->drain_time);
    process_link_tell(old_process_find(predecessor)->link, &out);
    step = AWAITING_STATE;
    while (step == AWAITING_STATE && await_message())
        continue;
    return step == SERVING ||
           fail(error, ERROR_UPGRADE_FAILED, "the old process did not finish handing over");
}
