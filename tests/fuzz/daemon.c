/* A daemon without threads: see daemon.h. */
#include "daemon.h"

#include "daemon/config.h"
#include "job/table.h"
#include "loop/channel.h"
#include "manage/status.h"
#include "monitor/monitor.h"
#include "net/accept.h"
#include "relay/hosts.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <sys/socket.h>

#define NEGOTIATION \
    "\xFF\xFC\x27\xFF\xFB\x18\xFF\xFA\x18\x00IBM-3477-" \
    "FC\xFF\xF0\xFF\xFB\x19\xFF\xFD\x19\xFF\xFB\x00\xFF\xFD\x00"

/* The token is "fuzz". */
#define CONFIGURATION \
    "[gateway]\nlibrary_path = \"" SOURCE_FOLDER "/examples/orders\"\n" \
    "[management]\nsocket = management\n" \
    "[operator FUZZ]\nspecial_authority = *JOBCTL\nallow = screens control recordings\n" \
    "token_sha256 = 93850b707585e404e4951a3ddc1f05a34b3d4f5fc081d616f46d8a2e8f1c8e68\n" \
    "[history]\ndirectory = history\nmax_size = 64M\n" \
    "[device *]\nquery = no\n" \
    "[screen Pay]\ntitle = *Order*\nhide = 4 1 80\n" \
    "[listener relay]\naddress = 127.0.0.1:0\nservice = open\n" \
    "[listener menu]\naddress = 127.0.0.1:0\nservice = open guarded\n" \
    "[relay open]\nhost = 127.0.0.1:%d\nsign_on = none\nlibrary_list = DEMO\nrecord_users = *\n" \
    "[relay guarded]\nhost = 127.0.0.1:%d\nsign_on = file\n"

enum {
    TEXT_MAX = 8192,
    QUIET_TURNS = 3, /* of the loop, since a turn can put work off to the next */
};

static struct config *config;
static int host_listener;

static bool is_stopping(void)
{
    return false;
}

static void visit_no_listener(listener_visitor *visit, void *context)
{
    (void)visit;
    (void)context;
}

static bool refuse_reload(reload_done *done, void *context, struct error *error)
{
    (void)done;
    (void)context;
    return fail(error, ERROR_NOT_READY, "A fuzz target is not reloaded.");
}

static bool refuse_upgrade(upgrade_done *done, void *context, struct error *error)
{
    (void)done;
    (void)context;
    return fail(error, ERROR_NOT_READY, "A fuzz target is not upgraded.");
}

/* Returns the port. */
static int listen_as_host(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t length = sizeof(address);

    host_listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    require(bind(host_listener, (struct sockaddr *)&address, length) == 0);
    require(listen(host_listener, SOMAXCONN) == 0);
    require(getsockname(host_listener, (struct sockaddr *)&address, &length) == 0);
    return ntohs(address.sin_port);
}

static void start(void)
{
    static const struct reload_outcome no_reload;
    static const struct daemon_access access = {is_stopping, visit_no_listener, refuse_reload,
                                                &no_reload, refuse_upgrade};
    struct buffer text = buffer_with_limit(TEXT_MAX);
    int port = listen_as_host();
    struct error error;

    setenv("GATE5250_ABORT_ON_BUG", "1", true);
    unsetenv("STATE_DIRECTORY");
    signal(SIGPIPE, SIG_IGN);
    discard_log();
    /* The password is PW, in a hash that is quick to check. */
    scratch_write("users", reader_of_string("PICKER:$1$fuzz$gy5pejOM/2ab8KZ4IpPBt/\n"));
    buffer_printf(&text, CONFIGURATION, port, port);
    config = config_read(scratch_write("gate5250.conf", buffer_reader(&text)));
    buffer_release(&text);
    require(config != NULL && loop_start());
    monitor_start();
    status_start(&access);
    sign_on_put_in_force(config->sign_on);
    hosts_follow(config->gateway);
    require(management_start(config->management, &error));
    require(history_start(config->history, &error));
}

/* A connection ends with a reset, so that thousands a second do not use up the ports. */
static bool accept_as_host(struct ends *ends)
{
    static const struct linger reset = {.l_onoff = 1};
    int accepted = accept(host_listener, NULL, NULL);

    if (accepted < 0)
        return false;
    setsockopt(accepted, SOL_SOCKET, SO_LINGER, &reset, sizeof(reset));
    setsockopt(accepted, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    close(ends->host);
    ends->host = accepted;
    return true;
}

static bool discard_input(int end)
{
    static char bytes[1 << 16];

    return recv(end, bytes, sizeof(bytes), MSG_DONTWAIT) > 0;
}

static void settle(struct ends *ends)
{
    for (int quiet = 0; quiet < QUIET_TURNS; quiet++) {
        event_base_loop(loop_base(), EVLOOP_NONBLOCK);
        if (accept_as_host(ends) || discard_input(ends->terminal) || discard_input(ends->host) ||
            discard_input(ends->management))
            quiet = 0;
    }
}

struct ends daemon_connect(const char *name)
{
    int pair[2];

    if (config == NULL)
        start();
    const struct listener *listener = config->listeners;
    while (strcmp(listener->port.name, name) != 0)
        listener = listener->next;
    const struct terminal_port *port = &listener->port;
    require(socketpair(AF_UNIX, SOCK_STREAM, 0, pair) == 0);
    accept_terminal(NULL, pair[0], (struct sockaddr *)&port->address.storage,
                    (int)port->address.length, (void *)port);
    struct ends ends = {pair[1], -1, -1};
    settle(&ends);
    return ends;
}

void daemon_send(struct ends *ends, int end, struct reader bytes)
{
    send(end, bytes.next, bytes.left, MSG_DONTWAIT);
    settle(ends);
}

void daemon_negotiate(struct ends *ends)
{
    daemon_send(ends, ends->terminal, reader_of(NEGOTIATION, sizeof(NEGOTIATION) - 1));
}

void daemon_send_record(struct ends *ends, int end, uint8_t opcode, struct reader data)
{
    struct buffer record = buffer_with_limit(RECORD_LENGTH_MAX);
    struct buffer framed = buffer_with_limit((size_t)4 * RECORD_LENGTH_MAX);

    record_build_flagged(&record, 0, opcode, data);
    for (size_t i = 0; i < record.length; i++)
        buffer_fill(&framed, record.data[i], record.data[i] == 0xFF ? 2 : 1);
    buffer_text(&framed, "\xFF\xEF");
    daemon_send(ends, end, buffer_reader(&framed));
    buffer_release(&framed);
    buffer_release(&record);
}

void daemon_connect_management(struct ends *ends)
{
    const struct address *address = &config->management->socket;

    close(ends->management);
    ends->management = socket(AF_UNIX, SOCK_STREAM, 0);
    require(connect(ends->management, address_raw(address), address->length) == 0);
}

void daemon_hang_up(struct ends *ends)
{
    close(ends->host);
    close(ends->terminal);
    close(ends->management);
    *ends = (struct ends){-1, -1, -1};
    settle(ends);
    while (table_first() != NULL)
        job_end(table_first(), END_OTHER, ENDING_SILENT, "the input has ended", "");
    connections_close_unowned();
    settle(ends);
    close(ends->host);
    channels_abandon();
    sign_on_forget_failures();
}
