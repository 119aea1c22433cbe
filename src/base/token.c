/* Bearer tokens: see token.h. */
#include "base/token.h"

#include <openssl/evp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SECRET_SIZE = TOKEN_TEXT_SIZE / 2
};

void token_write_digest(const unsigned char *bytes, char text[TOKEN_TEXT_SIZE])
{
    for (size_t i = 0; i < SECRET_SIZE; i++)
        snprintf(text + 2 * i, sizeof("ff"), "%02x", bytes[i]);
}

void token_new(char token[TOKEN_TEXT_SIZE])
{
    unsigned char secret[SECRET_SIZE];

    arc4random_buf(secret, sizeof(secret));
    token_write_digest(secret, token);
}

bool token_digest(const char *token, char digest[TOKEN_TEXT_SIZE])
{
    unsigned char bytes[EVP_MAX_MD_SIZE];

    if (EVP_Digest(token, strlen(token), bytes, NULL, EVP_sha256(), NULL) != 1)
        return false;
    token_write_digest(bytes, digest);
    return true;
}
