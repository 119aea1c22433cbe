/*
 * A terminal's connection, from accept to close.
 *
 * It negotiates by itself, and refuses and logs what is no 5250 client. Then it is offered
 * to the port's `admit`, which attaches an owner, asks for another device name, or dismisses
 * it. A connection that has been closed or dismissed frees itself and calls nobody.
 */
#ifndef GATE5250_NET_CONNECTION_H
#define GATE5250_NET_CONNECTION_H

#include "net/address.h"
#include "net/negotiation.h"
#include "stream/record.h"

#include <openssl/types.h>

struct connection;

/* A [listener] section, and the socket made from it. */
struct terminal_port {
    const char *name;
    struct address address;
    const char *certificate;
    const char *private_key;
    const char *service_name;
    long negotiation_timeout; /* milliseconds */

    SSL_CTX *tls; /* NULL for plain */
    void (*admit)(struct connection *connection, void *service);
    void *service;
    struct evconnlistener *listener;
};

bool terminal_port_open(struct terminal_port *port, struct error *error);
void terminal_port_close(struct terminal_port *port);

/* What is known of the other end. */
struct peer {
    char address[ADDRESS_TEXT_SIZE];
    bool tls;
    bool lacks_tls; /* it speaks plain TN5250 to a TLS port, and can only be told so */
    int device_requests;
    char refused_device[ENVIRON_VALUE_SIZE];
    struct negotiation negotiation;
};

const struct peer *connection_peer(const struct connection *connection);

struct connection_owner {
    /* False, with the error set, if no real terminal would have sent this. */
    bool (*record)(void *context, const struct record *record, struct error *error);
    void (*drained)(void *context);
    void (*lost)(void *context, const char *reason); /* the connection is closed already */
};

void connection_attach(struct connection *connection, const struct connection_owner *owner,
                       void *context);

/* The connection is offered to `admit` again when the answer has come. */
void connection_ask_for_device(struct connection *connection);

void connection_send(struct connection *connection, enum opcode opcode, struct reader data);

/* Does nothing unless the client asked for startup responses, as a printer always does. */
void connection_send_startup(struct connection *connection, const char *code, const char *system,
                             const char *device);
size_t connection_queued(const struct connection *connection);

/* Closes after `milliseconds`, or at the user's next key. */
void connection_dismiss(struct connection *connection, long milliseconds);

/* Closes those that have no owner. */
void connections_close_unowned(void);

#endif
