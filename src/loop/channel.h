/*
 * A byte stream over a socket or pipe, plain or TLS, that never blocks.
 *
 * A turn of the loop first reads from all channels that have input, then hands that to their
 * handlers, and then sends all the output: see batch.h. An idle channel holds no buffer.
 *
 * No function here calls its handler: even a failed send is reported on a later turn. After
 * channel_close the channel belongs to this module, and reports nothing more.
 */
#ifndef GATE5250_LOOP_CHANNEL_H
#define GATE5250_LOOP_CHANNEL_H

#include "base/buffer.h"

#include <openssl/types.h>
#include <sys/socket.h>

enum {
    CHANNEL_QUEUE_MAX = 4 << 20
};

struct channel;

struct channel_handler {
    void (*data)(void *context, struct reader bytes);
    void (*closed)(void *context, const char *cause); /* NULL if the peer just closed */
    void (*ready)(void *context);                     /* connected, or TLS is up; may be NULL */
    void (*drained)(void *context);                   /* a slow peer has caught up; may be NULL */
};

/* Takes over the descriptor, even on failure. NULL with errno set. */
struct channel *channel_new(int descriptor, const struct channel_handler *handler, void *context);
struct channel *channel_connect(const struct sockaddr *address, socklen_t length,
                                const struct channel_handler *handler, void *context);

/* If the first byte does not start a handshake, it and the rest arrive as plain data. */
void channel_expect_tls(struct channel *channel, SSL_CTX *context);

/* Right after channel_connect. `host` is the name or address that its certificate must have. */
void channel_start_tls(struct channel *channel, SSL_CTX *context, const char *host,
                       bool checks_name);

/* NULL unless the peer showed one, and it was verified. */
X509 *channel_peer_certificate(const struct channel *channel);

/* See keepalive.h. */
void channel_set_keepalive(struct channel *channel, long milliseconds);
void channel_spare_pause(struct channel *channel, long milliseconds);

/* Goes on in plain. False if the handshake has already begun. */
bool channel_stop_expecting_tls(struct channel *channel);
bool channel_has_begun_tls(const struct channel *channel);

void channel_send(struct channel *channel, struct reader bytes);

/* For output that comes in pieces: all but the last can be appended here. */
struct buffer *channel_queue(struct channel *channel);
size_t channel_queued(const struct channel *channel);
void channel_set_reading(struct channel *channel, bool reading);

void channel_set_handler(struct channel *channel, const struct channel_handler *handler,
                         void *context);

/* Closes the channel but not its connection, and returns that. -1 with TLS, or with bytes left. */
int channel_give_up_socket(struct channel *channel);

/* Sends what is queued and says goodbye, within a deadline, and then frees itself. */
void channel_close(struct channel *channel);

/*
 * Hands over now what has been read in this turn. This one does call handlers. It is for an event
 * of another kind that must not overtake the input, such as the exit of the process that sent it.
 */
void channels_deliver(void);

size_t channels_count(void);

/* For stopping: whether any closed channel still has output, and an end to all of them. */
bool channels_are_sending(void);
void channels_abandon(void);

#endif
