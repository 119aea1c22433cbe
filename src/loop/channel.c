/* Byte streams: see channel.h. */
#include "loop/channel.h"

#include "loop/batch.h"
#include "loop/handshake_queue.h"
#include "loop/keepalive.h"
#include "loop/loop.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <unistd.h>

enum {
    READ_SIZE = 16384,
    INTAKE_SIZE = 8 * READ_SIZE,
    GATHERED_MAX = 16384, /* bytes of output that may wait for the turn's end */
    LINGER_MILLISECONDS = 5000,
    CONNECT_AGAIN_MILLISECONDS = 50,
    TLS_HANDSHAKE_RECORD = 0x16,
    WOULD_BLOCK = -1,
    ENDED = -2,
};

enum state {
    STATE_CONNECTING,
    STATE_EXPECTING_TLS, /* no byte has come yet */
    STATE_SHAKING_HANDS,
    STATE_OPEN,
    STATE_ENDED, /* by the peer or a fault; `cause` says which */
};

struct channel {
    int descriptor;
    enum state state;
    const char *cause;
    struct buffer peer; /* its address, while a full backlog keeps us from connecting */
    SSL_CTX *tls_context;
    SSL *tls;
    struct buffer queue;
    struct buffer arrived; /* what one read has given, until the handler gets it */
    bool reading;
    bool reported;
    bool said_goodbye;
    const struct channel_handler *handler; /* NULL once closed */
    void *context;
    struct event readable;
    struct event writable;
    struct timer timer; /* for reading on; once closed, for the end of lingering */
    struct handshake_step handshake;
    LIST_ENTRY(channel) link;
    struct loop_batch_member delivering;
    struct loop_batch_member sending;
};

static LIST_HEAD(, channel) closing = LIST_HEAD_INITIALIZER(closing);
static size_t channel_count;

/* The reads of one turn lie here end to end, each lent to its channel as `arrived`. */
static uint8_t intake[INTAKE_SIZE];
static size_t intake_used;

static void deliver(struct loop_batch_member *member);
static void send_gathered(struct loop_batch_member *member);

static struct loop_batch deliveries = LOOP_BATCH_INITIALIZER(deliveries, deliver);
static struct loop_batch sends = LOOP_BATCH_INITIALIZER(sends, send_gathered);

static void destroy(struct channel *channel)
{
    channel_count--;
    loop_batch_remove(&deliveries, &channel->delivering);
    loop_batch_remove(&sends, &channel->sending);
    LIST_REMOVE(channel, link);
    event_del(&channel->readable);
    event_del(&channel->writable);
    timer_cancel(&channel->timer);
    handshake_queue_cancel(&channel->handshake);
    SSL_free(channel->tls);
    close(channel->descriptor);
    buffer_release(&channel->queue);
    buffer_release(&channel->arrived);
    buffer_release(&channel->peer);
    free(channel);
}

static void try_connecting(struct channel *channel);

static void on_timer(void *context)
{
    struct channel *channel = context;

    if (channel->handler == NULL)
        destroy(channel);
    else if (channel->state == STATE_CONNECTING && channel->peer.length > 0)
        try_connecting(channel);
    else
        event_active(&channel->readable, EV_READ, 0);
}

static ssize_t end(struct channel *channel, const char *cause)
{
    if (channel->state != STATE_ENDED)
        channel->cause = cause;
    channel->state = STATE_ENDED;
    buffer_release(&channel->queue);
    event_del(&channel->readable);
    event_del(&channel->writable);
    event_active(&channel->readable, EV_READ, 0);
    return ENDED;
}

static ssize_t system_outcome(struct channel *channel, ssize_t result)
{
    if (result > 0)
        return result;
    if (result < 0 && (errno == EAGAIN || errno == EINTR))
        return WOULD_BLOCK;
    return end(channel, result == 0 ? NULL : strerrordesc_np(errno));
}

static ssize_t tls_outcome(struct channel *channel, int result)
{
    if (result > 0)
        return result;
    int kind = SSL_get_error(channel->tls, result);
    long verdict = SSL_get_verify_result(channel->tls);
    const char *reason = ERR_GET_REASON(ERR_peek_error()) == SSL_R_CERTIFICATE_VERIFY_FAILED
                             ? X509_verify_cert_error_string(verdict)
                             : ERR_reason_error_string(ERR_peek_error());

    ERR_clear_error();
    if (kind == SSL_ERROR_WANT_WRITE)
        event_add(&channel->writable, NULL);
    if (kind == SSL_ERROR_WANT_READ || kind == SSL_ERROR_WANT_WRITE)
        return WOULD_BLOCK;
    if (kind == SSL_ERROR_ZERO_RETURN)
        return end(channel, NULL);
    return end(channel, reason != NULL ? reason : strerrordesc_np(errno != 0 ? errno : ECONNRESET));
}

/* recv and send are cheaper than read and write, but a command's output comes by a pipe. */
static ssize_t read_plain(struct channel *channel, void *bytes, size_t size)
{
    ssize_t length = recv(channel->descriptor, bytes, size, 0);

    if (length < 0 && errno == ENOTSOCK)
        length = read(channel->descriptor, bytes, size);
    return system_outcome(channel, length);
}

/* Sends as much of the queue as the peer has room for. */
static void transmit(struct channel *channel)
{
    struct reader bytes = buffer_reader(&channel->queue);
    size_t total = bytes.left;

    while (bytes.left > 0 && channel->state == STATE_OPEN) {
        ssize_t sent =
            channel->tls != NULL
                ? tls_outcome(channel, SSL_write(channel->tls, bytes.next, (int)bytes.left))
                : system_outcome(channel, send(channel->descriptor, bytes.next, bytes.left, 0));
        if (sent < 0)
            break;
        reader_take(&bytes, (size_t)sent);
    }
    buffer_consume(&channel->queue, total - bytes.left);
    if (channel->queue.length > 0 && channel->state == STATE_OPEN)
        event_add(&channel->writable, NULL);
}

/* Closing with input unread would reset the connection, and lose our last words with it. */
static void say_goodbye(struct channel *channel)
{
    if (channel->queue.length > 0 || channel->said_goodbye)
        return;
    channel->said_goodbye = true;
    if (channel->tls != NULL && SSL_shutdown(channel->tls) < 0)
        ERR_clear_error();
    if (shutdown(channel->descriptor, SHUT_WR) != 0)
        end(channel, NULL);
}

static void become_open(struct channel *channel)
{
    channel->state = STATE_OPEN;
    if (channel->queue.length > 0)
        event_add(&channel->writable, NULL);
    if (channel->handler != NULL && channel->handler->ready != NULL)
        channel->handler->ready(channel->context);
}

static bool make_tls(struct channel *channel, SSL_CTX *context)
{
    channel->tls = SSL_new(context);
    if (channel->tls == NULL)
        return false;
    /* One system call for a record, in place of one for its header and one for the rest. */
    SSL_set_read_ahead(channel->tls, true);
    return SSL_set_fd(channel->tls, channel->descriptor) == 1;
}

static void look_for_tls(struct channel *channel)
{
    uint8_t first;

    if (system_outcome(channel, recv(channel->descriptor, &first, 1, MSG_PEEK)) < 0)
        return;
    if (first != TLS_HANDSHAKE_RECORD) {
        channel->state = STATE_OPEN;
        return;
    }
    if (!make_tls(channel, channel->tls_context)) {
        end(channel, strerrordesc_np(ENOMEM));
        return;
    }
    SSL_set_accept_state(channel->tls);
    channel->state = STATE_SHAKING_HANDS;
}

static void read_once(struct channel *channel)
{
    if (deliveries.count == 0)
        intake_used = 0;
    uint8_t *bytes = intake + intake_used;
    ssize_t length = channel->tls != NULL && !channel->said_goodbye
                         ? tls_outcome(channel, SSL_read(channel->tls, bytes, READ_SIZE))
                         : read_plain(channel, bytes, READ_SIZE);

    if (length < 0)
        return;
    channel->arrived = buffer_in(bytes, (size_t)length, READ_SIZE);
    channel->arrived.length = (size_t)length;
    if (channel->handler != NULL)
        intake_used += (size_t)length;
    else
        buffer_release(&channel->arrived);
}

static void receive(struct channel *channel)
{
    if (channel->arrived.length == 0)
        read_once(channel);
    if (channel->arrived.length == 0)
        return;
    loop_batch_add(&deliveries, &channel->delivering);
    if (INTAKE_SIZE - intake_used < READ_SIZE)
        channels_deliver();
    loop_hold_timers();
}

/* Growing moves the bytes out of the intake, which the next turn will use again. */
static void keep_for_later(struct channel *channel)
{
    if (buffer_grow(&channel->arrived, 0))
        return;
    buffer_release(&channel->arrived);
    end(channel, strerrordesc_np(ENOMEM));
}

/* Since the read, the handler of another channel may have closed this one, or paused it. */
static void deliver(struct loop_batch_member *member)
{
    struct channel *channel = CONTAINER_OF(member, struct channel, delivering);
    struct buffer bytes = channel->arrived;

    if (channel->handler == NULL)
        return;
    if (!channel->reading) {
        keep_for_later(channel);
        return;
    }
    channel->arrived = buffer_with_limit(READ_SIZE);
    /* What OpenSSL has read ahead will not wake the loop. A timer lets the others go first. */
    if (channel->tls != NULL && SSL_has_pending(channel->tls))
        timer_set(&channel->timer, 0);
    channel->handler->data(channel->context, buffer_reader(&bytes));
    buffer_release(&bytes);
}

static void shake_hands(struct handshake_step *step)
{
    struct channel *channel = CONTAINER_OF(step, struct channel, handshake);

    if (channel->state != STATE_SHAKING_HANDS)
        return;
    if (channel->reading)
        event_add(&channel->readable, NULL);
    if (tls_outcome(channel, SSL_do_handshake(channel->tls)) <= 0)
        return;
    event_active(&channel->readable, EV_READ, 0);
    become_open(channel);
}

static void shake_hands_in_turn(struct channel *channel)
{
    channel->state = STATE_SHAKING_HANDS;
    event_del(&channel->readable);
    handshake_queue_add(&channel->handshake, shake_hands);
}

static void on_readable(evutil_socket_t descriptor, short what, void *context)
{
    struct channel *channel = context;

    (void)descriptor;
    (void)what;
    if (channel->state == STATE_EXPECTING_TLS)
        look_for_tls(channel);
    if (channel->state == STATE_SHAKING_HANDS)
        shake_hands_in_turn(channel);
    if (channel->state == STATE_OPEN && channel->reading)
        receive(channel);
    if (channel->state != STATE_ENDED)
        return;
    /* What others have sent before this end came is dealt with before it. */
    channels_deliver();
    if (channel->handler == NULL) {
        timer_set(&channel->timer, 0);
    } else if (!channel->reported) {
        channel->reported = true;
        channel->handler->closed(channel->context, channel->cause);
    }
}

static void finish_connecting(struct channel *channel)
{
    int cause = 0;
    socklen_t length = sizeof(cause);

    getsockopt(channel->descriptor, SOL_SOCKET, SO_ERROR, &cause, &length);
    if (cause != 0) {
        end(channel, strerrordesc_np(cause));
        return;
    }
    event_add(&channel->readable, NULL);
    if (channel->tls == NULL)
        become_open(channel);
    else
        shake_hands_in_turn(channel);
}

static void send_queue(struct channel *channel)
{
    if (channel->state != STATE_OPEN)
        return;
    transmit(channel);
    if (channel->state == STATE_OPEN && channel->handler == NULL)
        say_goodbye(channel);
}

static void send_gathered(struct loop_batch_member *member)
{
    send_queue(CONTAINER_OF(member, struct channel, sending));
}

static void on_writable(evutil_socket_t descriptor, short what, void *context)
{
    struct channel *channel = context;

    (void)descriptor;
    (void)what;
    if (channel->state == STATE_CONNECTING) {
        finish_connecting(channel);
        return;
    }
    if (channel->tls != NULL)
        event_active(&channel->readable, EV_READ, 0); /* reading too can be waiting for room */
    send_queue(channel);
    if (channel->state == STATE_OPEN && channel->queue.length == 0 && channel->handler != NULL &&
        channel->handler->drained != NULL)
        channel->handler->drained(channel->context);
}

struct channel *channel_new(int descriptor, const struct channel_handler *handler, void *context)
{
    struct channel *channel = calloc(1, sizeof(*channel));
    int on = 1;

    if (channel == NULL) {
        close(descriptor);
        errno = ENOMEM;
        return NULL;
    }
    fcntl(descriptor, F_SETFL, O_NONBLOCK);
    /* Both fail harmlessly on what is not TCP. Telnet's own probes would hang tn5250j. */
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
    setsockopt(descriptor, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof(on));
    channel_count++;
    channel->descriptor = descriptor;
    channel->state = STATE_OPEN;
    channel->queue = buffer_with_limit(CHANNEL_QUEUE_MAX);
    channel->arrived = buffer_with_limit(READ_SIZE);
    channel->handler = handler;
    channel->context = context;
    event_assign(&channel->readable, loop_base(), descriptor, EV_READ | EV_PERSIST, on_readable,
                 channel);
    event_assign(&channel->writable, loop_base(), descriptor, EV_WRITE, on_writable, channel);
    timer_init(&channel->timer, on_timer, channel);
    channel_set_reading(channel, true);
    return channel;
}

/* With a full backlog, TCP tries again by itself, but a Unix socket fails with EAGAIN. */
static void try_connecting(struct channel *channel)
{
    const struct sockaddr *address = (const void *)channel->peer.data;
    int cause = ENOMEM;

    if (!channel->peer.failed)
        cause =
            connect(channel->descriptor, address, (socklen_t)channel->peer.length) == 0 ? 0 : errno;
    if (cause == EAGAIN) {
        timer_set(&channel->timer, CONNECT_AGAIN_MILLISECONDS);
        return;
    }
    buffer_release(&channel->peer);
    if (cause == 0 || cause == EINPROGRESS)
        event_add(&channel->writable, NULL);
    else
        end(channel, strerrordesc_np(cause));
}

struct channel *channel_connect(const struct sockaddr *address, socklen_t length,
                                const struct channel_handler *handler, void *context)
{
    int descriptor = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    struct channel *channel = descriptor >= 0 ? channel_new(descriptor, handler, context) : NULL;

    if (channel == NULL)
        return NULL;
    channel->state = STATE_CONNECTING;
    event_del(&channel->readable);
    channel->peer = buffer_with_limit(length);
    buffer_append(&channel->peer, address, length);
    try_connecting(channel);
    return channel;
}

void channel_expect_tls(struct channel *channel, SSL_CTX *context)
{
    channel->state = STATE_EXPECTING_TLS;
    channel->tls_context = context;
}

void channel_start_tls(struct channel *channel, SSL_CTX *context, const char *host,
                       bool checks_name)
{
    struct in6_addr unused;
    bool is_name =
        inet_pton(AF_INET, host, &unused) != 1 && inet_pton(AF_INET6, host, &unused) != 1;

    if (!make_tls(channel, context) || (checks_name && SSL_set1_host(channel->tls, host) != 1) ||
        (is_name && SSL_set_tlsext_host_name(channel->tls, host) != 1)) {
        end(channel, strerrordesc_np(ENOMEM));
        return;
    }
    SSL_set_connect_state(channel->tls);
}

X509 *channel_peer_certificate(const struct channel *channel)
{
    return channel->tls != NULL && SSL_get_verify_result(channel->tls) == X509_V_OK
               ? SSL_get0_peer_certificate(channel->tls)
               : NULL;
}

void channel_set_keepalive(struct channel *channel, long milliseconds)
{
    keepalive_start(channel->descriptor, milliseconds);
}

void channel_spare_pause(struct channel *channel, long milliseconds)
{
    keepalive_spare_pause(channel->descriptor, milliseconds);
}

bool channel_stop_expecting_tls(struct channel *channel)
{
    if (channel->state != STATE_EXPECTING_TLS)
        return false;
    channel->state = STATE_OPEN;
    return true;
}

bool channel_has_begun_tls(const struct channel *channel)
{
    return channel->tls != NULL;
}

struct buffer *channel_queue(struct channel *channel)
{
    return &channel->queue;
}

void channel_send(struct channel *channel, struct reader bytes)
{
    buffer_append(&channel->queue, bytes.next, bytes.left);
    if (channel->queue.failed || channel->state == STATE_ENDED)
        end(channel, "it does not read what is sent to it");
    if (channel->state != STATE_OPEN || event_pending(&channel->writable, EV_WRITE, NULL))
        return;
    if (channel->queue.length > GATHERED_MAX)
        transmit(channel);
    else
        loop_batch_add(&sends, &channel->sending);
}

size_t channel_queued(const struct channel *channel)
{
    return channel->queue.length;
}

void channel_set_reading(struct channel *channel, bool reading)
{
    if (channel->reading == reading || channel->state == STATE_ENDED)
        return;
    channel->reading = reading;
    if (!reading) {
        event_del(&channel->readable);
        return;
    }
    event_add(&channel->readable, NULL);
    if (channel->tls != NULL || channel->arrived.length > 0)
        event_active(&channel->readable, EV_READ, 0);
}

void channel_set_handler(struct channel *channel, const struct channel_handler *handler,
                         void *context)
{
    channel->handler = handler;
    channel->context = context;
}

int channel_give_up_socket(struct channel *channel)
{
    if (channel->tls != NULL || channel->arrived.length > 0)
        return -1;
    transmit(channel);
    if (channel->state != STATE_OPEN || channel->queue.length > 0)
        return -1;
    int copy = fcntl(channel->descriptor, F_DUPFD_CLOEXEC, 0);
    if (copy < 0)
        return -1;
    end(channel, NULL);
    channel_close(channel);
    return copy;
}

void channel_close(struct channel *channel)
{
    if (channel == NULL)
        return;
    channel->handler = NULL;
    buffer_release(&channel->arrived);
    LIST_INSERT_HEAD(&closing, channel, link);
    timer_set(&channel->timer, channel->state == STATE_OPEN ? LINGER_MILLISECONDS : 0);
    if (channel->state != STATE_OPEN)
        return;
    channel_set_reading(channel, true);
    say_goodbye(channel);
}

void channels_deliver(void)
{
    loop_batch_serve(&deliveries);
}

size_t channels_count(void)
{
    return channel_count;
}

bool channels_are_sending(void)
{
    const struct channel *channel;

    LIST_FOREACH(channel, &closing, link) {
        if (channel->queue.length > 0)
            return true;
    }
    return false;
}

void channels_abandon(void)
{
    struct channel *next;

    for (struct channel *channel = LIST_FIRST(&closing); channel != NULL; channel = next) {
        next = LIST_NEXT(channel, link);
        destroy(channel);
    }
}
