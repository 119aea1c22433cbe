/* The server's side of TLS, for terminals and the management port: 1.2 and later. */
#ifndef GATE5250_NET_TLS_H
#define GATE5250_NET_TLS_H

#include "base/error.h"

#include <openssl/types.h>

/* PEM files. The caller frees the result with SSL_CTX_free. */
SSL_CTX *tls_server_context(const char *certificate, const char *private_key, struct error *error);

#endif
