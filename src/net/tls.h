/* The server's side of TLS, for terminals and the management port: 1.2 and later. */
#ifndef GATE5250_NET_TLS_H
#define GATE5250_NET_TLS_H

#include "base/error.h"

#include <openssl/types.h>
#include <time.h>

/* PEM files. The caller frees the result with SSL_CTX_free. */
SSL_CTX *tls_server_context(const char *certificate, const char *private_key, struct error *error);

/* Makes a server ask for a client's certificate, and accept only one that `trusted` vouches for. */
bool tls_require_client_certificate(SSL_CTX *context, const char *trusted, struct error *error);

/* Each path may be NULL: `trusted` for the system's store, the others for no identity. */
SSL_CTX *tls_client_context(bool verifies, const char *trusted, const char *certificate,
                            const char *private_key, struct error *error);

/* Of the context's own certificate; 0 if it has none. */
time_t tls_expiry(const SSL_CTX *context);

#endif
