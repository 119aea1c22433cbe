/* A terminal's connection: see connection.h. */
#include "net/connection.h"

#include "base/log.h"
#include "loop/channel.h"
#include "loop/loop.h"
#include "net/accept.h"
#include "net/client_trust.h"
#include "net/framing.h"
#include "net/refusal.h"
#include "net/tunnel.h"
#include "stream/reply.h"

#include <openssl/x509.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <unistd.h>

enum {
    SEND_MAX = 2 * RECORD_LENGTH_MAX + 2, /* every byte doubled, and the end of the record */
    TLS_SILENCE_SHARE = 3,                /* of the negotiation time */
};

enum state {
    AWAITING_TLS, /* a TLS client speaks first; a plain one waits for us */
    NEGOTIATING,
    ATTACHED,
    DISMISSED, /* showing its last screen */
    CLOSED,    /* waiting to be freed */
};

struct connection {
    enum state state;
    const struct terminal_port *port; /* NULL once it has had an owner */
    struct channel *channel;
    struct telnet telnet;
    struct peer peer;
    bool has_spoken;
    long keepalive; /* milliseconds */
    void *preparation;
    void (*abandon)(void *preparation);
    const struct connection_owner *owner;
    void *context;
    struct timer timer;
    struct deferred release;
    LIST_ENTRY(connection) link;
};

static LIST_HEAD(, connection) connections = LIST_HEAD_INITIALIZER(connections);

/* Or a terminal that returns to its job would keep a configuration that nothing else needs. */
static void leave_port(struct connection *connection)
{
    if (connection->port != NULL)
        --*connection->port->holds;
    connection->port = NULL;
}

static void release(struct deferred *deferred)
{
    struct connection *connection = CONTAINER_OF(deferred, struct connection, release);

    leave_port(connection);
    telnet_finish(&connection->telnet);
    free(connection);
}

static void close_connection(struct connection *connection)
{
    if (connection->state == CLOSED)
        return;
    connection->state = CLOSED;
    connection_forget_secrets(connection);
    accept_note_close(&connection->peer.origin.host);
    LIST_REMOVE(connection, link);
    timer_cancel(&connection->timer);
    channel_close(connection->channel);
    loop_defer(&connection->release, release);
}

static void send_and_release(struct connection *connection, struct buffer *out)
{
    if (connection->state != CLOSED)
        channel_send(connection->channel, buffer_reader(out));
    buffer_release(out);
}

/* `sentence` is for a person who can read plain text, or NULL. */
static void drop(struct connection *connection, const char *reason, const char *sentence)
{
    enum state state = connection->state;
    struct buffer out = buffer_with_limit(ERROR_TEXT_SIZE);

    if (sentence != NULL)
        buffer_printf(&out, "\r\n%s\r\n", sentence);
    send_and_release(connection, &out);
    close_connection(connection);
    if (state == ATTACHED)
        connection->owner->lost(connection->context, reason);
    else if (state == AWAITING_TLS || state == NEGOTIATING)
        refusal_note(state == AWAITING_TLS ? REFUSAL_TLS : REFUSAL_NEGOTIATION,
                     connection->peer.origin.address, connection->port->name, reason);
}

bool port_still_admits(const struct terminal_port *port, const struct origin *origin)
{
    const struct terminal_port *newest = port->successor;

    if (!port->is_retired)
        return true;
    if (newest == NULL || (newest->tls != NULL && !origin->tls))
        return false;
    if (newest->allowed.count > 0 && !networks_contain_host(newest->allowed, &origin->host))
        return false;
    return newest->client_ca == NULL ||
           (port->client_ca != NULL && client_trust_is_same(port->tls, newest->tls));
}

/*
 * A reload that comes during the negotiation applies to the terminal. One for which a relay has
 * already called its host stays with that relay, if the listener still leads straight to one.
 */
static void offer(struct connection *connection)
{
    const struct terminal_port *port = connection->port;
    const struct terminal_port *newest = port->is_retired ? port->successor : port;
    bool is_prepared = connection->preparation != NULL;

    if (newest == NULL || !port_still_admits(port, &connection->peer.origin) ||
        (is_prepared && newest->prepare == NULL)) {
        drop(connection, "a reload changed who may use the listener", NULL);
        return;
    }
    if (!is_prepared) {
        leave_port(connection);
        port = connection->port = newest;
        connection->peer.listener = port->name;
        ++*port->holds;
    }
    port->admit(connection, port->service_list);
}

static bool after_negotiating(struct connection *connection, bool went_well, struct buffer *out)
{
    const struct terminal_port *port = connection->port;
    const struct negotiation *negotiation = &connection->peer.negotiation;

    send_and_release(connection, out);
    if (!went_well || connection->state != NEGOTIATING)
        return went_well;
    if (negotiation_is_complete(negotiation))
        offer(connection);
    else if (negotiation_needs_request(negotiation) && connection->preparation == NULL)
        port->prepare(connection, port->service_list);
    return true;
}

static bool on_option(void *context, uint8_t verb, uint8_t option, struct error *error)
{
    struct connection *connection = context;
    struct buffer out = buffer_with_limit(SEND_MAX);
    bool went_well = negotiation_option(&connection->peer.negotiation, &connection->telnet, verb,
                                        option, &out, error);

    return after_negotiating(connection, went_well, &out);
}

static bool on_subnegotiation(void *context, uint8_t option, struct reader body,
                              struct error *error)
{
    struct connection *connection = context;
    struct buffer out = buffer_with_limit(SEND_MAX);
    struct negotiation *negotiation = &connection->peer.negotiation;
    bool is_answer = option == TELNET_TELOPT_NEW_ENVIRON && negotiation->environ == ENVIRON_ASKED;
    bool went_well =
        negotiation_subnegotiation(negotiation, &connection->telnet, option, body, &out, error);

    if (is_answer && connection->state == ATTACHED)
        connection->owner->environ(connection->context, body);

    return after_negotiating(connection, went_well, &out);
}

static bool on_record(void *context, struct reader bytes, struct error *error)
{
    struct connection *connection = context;
    struct record record;

    if (connection->state == ATTACHED)
        connection->owner->record(connection->context, bytes);
    else if (connection->state == DISMISSED && record_parse(bytes, &record, error) &&
             reply_classify(&record) == REPLY_KEY)
        close_connection(connection);
    return true;
}

static const struct telnet_handler telnet_handler = {on_option, on_subnegotiation, on_record};

static void begin_negotiation(struct connection *connection)
{
    struct buffer out = buffer_with_limit(SEND_MAX);

    connection->state = NEGOTIATING;
    negotiation_begin(&connection->peer.negotiation, &connection->telnet,
                      !connection->peer.lacks_tls, &out);
    connection->peer.negotiation.environ_waits = connection->port->prepare != NULL;
    connection->peer.negotiation.takes_any_type = connection->port->leads_to_relay;
    send_and_release(connection, &out);
    timer_set(&connection->timer, connection->port->negotiation_timeout);
}

static bool starts_tls(struct reader bytes)
{
    return reader_skip_prefix(&bytes, "\x16\x03", 2);
}

static void on_data(void *context, struct reader bytes)
{
    struct connection *connection = context;
    const struct negotiation *negotiation = &connection->peer.negotiation;
    bool first = !connection->has_spoken;
    struct error error;

    connection->has_spoken = true;
    if (connection->state == AWAITING_TLS)
        drop(connection, "it spoke plain text to a TLS port", "This port needs TLS.");
    else if (first && starts_tls(bytes))
        drop(connection,
             connection->peer.lacks_tls ? "its TLS handshake came too late"
                                        : "it began TLS on a plain port",
             NULL);
    else if (!telnet_feed(&connection->telnet, bytes, &error))
        drop(connection, error.text, negotiation->sentence);
    else if (!negotiation->modes_asked && connection->telnet.record.length > 0)
        drop(connection, "it sent plain text, so it is no 5250 terminal", not_an_emulator_sentence);
    if (connection->telnet.slip != NULL && connection->state == ATTACHED)
        connection->owner->slipped(connection->context, connection->telnet.slip);
    connection->telnet.slip = NULL;
}

/* A balancer's health check connects, perhaps completes a TLS handshake, and leaves. */
static bool was_health_check(const struct connection *connection)
{
    if (connection->state == AWAITING_TLS)
        return !channel_has_begun_tls(connection->channel);
    return connection->state == NEGOTIATING && !connection->has_spoken;
}

static void on_closed(void *context, const char *cause)
{
    struct connection *connection = context;
    char reason[ERROR_TEXT_SIZE];

    if (was_health_check(connection)) {
        log_debug(connection->peer.origin.address, "it left without sending anything");
        close_connection(connection);
        return;
    }
    snprintf(reason, sizeof(reason), "%s%s%s",
             connection->state == AWAITING_TLS ? "the TLS handshake failed"
                                               : "the terminal disconnected",
             cause != NULL ? ": " : "", cause != NULL ? cause : "");
    drop(connection, reason, NULL);
}

static void on_tls_ready(void *context)
{
    struct connection *connection = context;

    const X509 *certificate = channel_peer_certificate(connection->channel);
    unsigned char digest[EVP_MAX_MD_SIZE];

    connection->peer.origin.tls = true;
    if (certificate != NULL && X509_digest(certificate, EVP_sha256(), digest, NULL) == 1)
        token_write_digest(digest, connection->peer.origin.certificate);
    begin_negotiation(connection);
}

static void on_drained(void *context)
{
    struct connection *connection = context;

    if (connection->state == ATTACHED)
        connection->owner->drained(connection->context);
}

static const struct channel_handler channel_handler = {on_data, on_closed, on_tls_ready,
                                                       on_drained};

static void watch_printer(struct connection *connection)
{
    channel_spare_pause(connection->channel, connection->keepalive);
    timer_set(&connection->timer, connection->keepalive);
}

static void on_timeout(void *context)
{
    struct connection *connection = context;
    struct negotiation *negotiation = &connection->peer.negotiation;
    struct error error;

    if (connection->state == ATTACHED) {
        watch_printer(connection);
    } else if (connection->state == AWAITING_TLS &&
               channel_stop_expecting_tls(connection->channel)) {
        connection->peer.lacks_tls = true;
        log_warning(connection->peer.origin.address,
                    "no TLS handshake came on TLS listener %s; is the client set to plain?",
                    connection->port->name);
        begin_negotiation(connection);
    } else if (connection->state == AWAITING_TLS && !connection->has_spoken) {
        connection->has_spoken = true;
        timer_set(&connection->timer, connection->port->negotiation_timeout);
    } else if (connection->state == NEGOTIATING) {
        negotiation_time_out(negotiation, &error);
        drop(connection, error.text,
             connection->peer.lacks_tls ? "This port needs TLS." : negotiation->sentence);
    } else {
        drop(connection, "the TLS handshake timed out", NULL);
    }
}

void connection_start(int descriptor, const struct terminal_port *port,
                      const struct address *client)
{
    struct connection *connection = calloc(1, sizeof(*connection));
    struct network host = network_of(client);
    char address[ADDRESS_TEXT_SIZE];

    if (connection == NULL) {
        accept_note_close(&host);
        close(descriptor);
        return;
    }
    address_format(client, address);
    text_copy(connection->peer.origin.address, sizeof(connection->peer.origin.address), address);
    connection->peer.origin.host = host;
    connection->peer.listener = port->name;
    connection->port = port;
    connection->keepalive = port->keepalive;
    ++*port->holds;
    connection->channel = channel_new(descriptor, &channel_handler, connection);
    if (connection->channel != NULL)
        channel_set_keepalive(connection->channel, port->keepalive);
    timer_init(&connection->timer, on_timeout, connection);
    LIST_INSERT_HEAD(&connections, connection, link);
    if (connection->channel == NULL ||
        !telnet_start(&connection->telnet, &telnet_handler, connection)) {
        log_error(connection->peer.origin.address, "out of memory");
        close_connection(connection);
    } else if (connection->port->tls != NULL) {
        channel_expect_tls(connection->channel, connection->port->tls);
        timer_set(&connection->timer, connection->port->negotiation_timeout / TLS_SILENCE_SHARE);
    } else {
        begin_negotiation(connection);
    }
}

const struct peer *connection_peer(const struct connection *connection)
{
    return &connection->peer;
}

void connection_attach(struct connection *connection, const struct connection_owner *owner,
                       void *context)
{
    connection->state = ATTACHED;
    connection->owner = owner;
    connection->context = context;
    timer_cancel(&connection->timer);
    leave_port(connection);
    if (connection->peer.negotiation.type->printer)
        watch_printer(connection);
}

void connection_ask_for_device(struct connection *connection)
{
    struct peer *peer = &connection->peer;
    struct buffer out = buffer_with_limit(SEND_MAX);

    peer->device_requests++;
    text_copy(peer->refused_device, sizeof(peer->refused_device),
              peer->negotiation.environment.device);
    negotiation_ask_for_device(&peer->negotiation, &connection->telnet, &out);
    send_and_release(connection, &out);
}

void connection_await_seed(struct connection *connection, void *preparation,
                           void (*abandon)(void *preparation))
{
    connection->preparation = preparation;
    connection->abandon = abandon;
    timer_cancel(&connection->timer);
}

void *connection_take_preparation(struct connection *connection)
{
    void *preparation = connection->preparation;

    connection->preparation = NULL;
    return preparation;
}

void connection_ask_environ(struct connection *connection, struct reader request)
{
    struct buffer out = buffer_with_limit(SEND_MAX);

    negotiation_ask_environ(&connection->peer.negotiation, &connection->telnet, request, &out);
    send_and_release(connection, &out);
    if (connection->state == NEGOTIATING)
        timer_set(&connection->timer, connection->port->negotiation_timeout);
}

void connection_forget_secrets(struct connection *connection)
{
    void *preparation = connection_take_preparation(connection);

    buffer_release(&connection->peer.negotiation.environ_answer);
    if (connection->peer.arrival != NULL)
        buffer_release(&connection->peer.arrival->password);
    free(connection->peer.arrival);
    connection->peer.arrival = NULL;
    if (preparation != NULL)
        connection->abandon(preparation);
}

void connection_send_record(struct connection *connection, struct reader record)
{
    if (connection->state != CLOSED)
        channel_send_record(connection->channel, record);
}

void connection_send(struct connection *connection, enum opcode opcode, struct reader data)
{
    if (data.left > RECORD_DATA_MAX)
        log_error(connection->peer.origin.address, "a record is over %d bytes", RECORD_LENGTH_MAX);
    else if (connection->state != CLOSED)
        channel_send_record_of(connection->channel, opcode, data);
}

void connection_send_startup(struct connection *connection, const char *code, const char *system,
                             const char *device)
{
    const struct negotiation *negotiation = &connection->peer.negotiation;
    struct buffer record = buffer_with_limit(RECORD_LENGTH_MAX);

    if (!negotiation->environment.wants_startup_response && !negotiation->type->printer)
        return;
    record_build_startup(&record, code, system, device);
    if (record.failed)
        log_error(connection->peer.origin.address, "out of memory for a record");
    else
        connection_send_record(connection, buffer_reader(&record));
    buffer_release(&record);
}

size_t connection_queued(const struct connection *connection)
{
    return channel_queued(connection->channel);
}

void connection_set_reading(struct connection *connection, bool reading)
{
    channel_set_reading(connection->channel, reading);
}

void connection_dismiss(struct connection *connection, long milliseconds)
{
    if (milliseconds == 0) {
        close_connection(connection);
    } else if (connection->state != CLOSED) {
        connection->state = DISMISSED;
        connection_forget_secrets(connection);
        channel_set_reading(connection->channel, true);
        timer_set(&connection->timer, milliseconds);
    }
}

int connection_detach(struct connection *connection)
{
    if (connection->state == CLOSED)
        return -1;
    int descriptor = channel_give_up_socket(connection->channel);
    if (descriptor < 0) {
        descriptor = tunnel_start(connection->channel);
        connection->peer.carrier = getpid();
    }
    connection->channel = NULL;
    close_connection(connection);
    return descriptor;
}

struct connection *connection_adopt(int descriptor, const struct peer *peer,
                                    const struct terminal_port *port)
{
    struct connection *connection = calloc(1, sizeof(*connection));

    if (connection == NULL) {
        connection_forget_secrets(&(struct connection){.peer = *peer});
        close(descriptor);
        return NULL;
    }
    connection->state = NEGOTIATING;
    connection->has_spoken = true;
    connection->peer = *peer;
    negotiation_resume(&connection->peer.negotiation);
    if (port != NULL) {
        connection->port = port;
        connection->peer.listener = port->name;
        connection->keepalive = port->keepalive;
        ++*port->holds;
    }
    accept_note_open(&peer->origin.host);
    connection->channel = channel_new(descriptor, &channel_handler, connection);
    timer_init(&connection->timer, on_timeout, connection);
    LIST_INSERT_HEAD(&connections, connection, link);
    if (connection->channel != NULL &&
        telnet_start(&connection->telnet, &telnet_handler, connection))
        return connection;
    log_error(peer->origin.address, "out of memory");
    close_connection(connection);
    return NULL;
}

void connection_offer_again(struct connection *connection)
{
    const struct terminal_port *port = connection->port;
    struct peer *peer = &connection->peer;
    const struct origin *origin = &peer->origin;

    if ((port->tls != NULL && !origin->tls) ||
        (port->client_ca != NULL && origin->certificate[0] == '\0') ||
        (port->allowed.count > 0 && !networks_contain_host(port->allowed, &origin->host))) {
        drop(connection, "an upgrade changed who may use the listener", NULL);
        return;
    }
    /* A terminal that has shown a screen is past being asked for another device name. */
    if (peer->arrival != NULL)
        text_copy(peer->refused_device, sizeof(peer->refused_device),
                  peer->negotiation.environment.device);
    timer_set(&connection->timer, port->negotiation_timeout);
    port->admit(connection, port->service_list);
}

void connections_close_unowned(void)
{
    struct connection *next;

    for (struct connection *each = LIST_FIRST(&connections); each != NULL; each = next) {
        next = LIST_NEXT(each, link);
        if (each->state != ATTACHED)
            close_connection(each);
    }
}
