/*
 * The management port: HTTP and JSON over TCP, TLS or a Unix socket. It reads jobs and asks
 * them to act, for callers who show a token or are known by their Unix user.
 */
#ifndef GATE5250_MANAGE_MANAGE_H
#define GATE5250_MANAGE_MANAGE_H

#include "job/authority.h"
#include "net/address.h"

#include <openssl/types.h>

/* The [management] section. */
struct management {
    const char *name; /* of the section, which has none */
    struct address address;
    struct address socket;
    const char *certificate;
    const char *private_key;
    SSL_CTX *tls;
    const struct gateway *gateway;
};

bool management_start(const struct management *settings, struct error *error);

/* Requests that wait on a job must have been answered: end the jobs first. */
void management_stop(void);

#endif
