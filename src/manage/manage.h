/*
 * The management port: HTTP and JSON over TCP, TLS or a Unix socket. It reads jobs and asks
 * them to act, for callers who show a token or are known by their Unix user.
 */
#ifndef GATE5250_MANAGE_MANAGE_H
#define GATE5250_MANAGE_MANAGE_H

#include "job/authority.h"
#include "net/address.h"

#include <openssl/types.h>

/* When one of the configuration's certificates expires. */
struct expiry {
    const char *kind; /* of its section, as is the name */
    const char *name;
    time_t not_after;
    const struct expiry *next;
};

/* The [management] section. */
struct management {
    const char *name; /* of the section, which has none */
    struct address address;
    struct address socket;
    const char *certificate;
    const char *private_key;
    SSL_CTX *tls;
    const struct gateway *gateway;
    const struct expiry *expiries;
};

/* Listens on the inherited sockets that are meant for it, or else binds its own. */
bool management_start(const struct management *settings, struct error *error);

/* New operators and a new certificate count at once. `warn` is told what does not. */
void management_reload(const struct management *settings, void (*warn)(const char *message));

/* For an upgrade: the sockets that it has bound itself, by the names that net/inherited.h knows. */
typedef void socket_visitor(int descriptor, const char *name, const struct address *configured);
void management_each_own_socket(socket_visitor *visit);

/*
 * Stops accepting, and ends the streams of events. `path` becomes that of the Unix socket, or "",
 * which the new process must then remove at its exit.
 */
void management_hand_over(char path[ADDRESS_TEXT_SIZE]);
void management_own_path(const char *path);

/* Requests that wait on a job must have been answered: end the jobs first. */
void management_stop(void);

#endif
