/* Bearer tokens for the management port. Only a token's SHA-256 is ever stored. */
#ifndef GATE5250_BASE_TOKEN_H
#define GATE5250_BASE_TOKEN_H

#include <stdbool.h>

enum {
    TOKEN_TEXT_SIZE = 65
}; /* of a new token, and of a digest, both in hex */

void token_new(char token[TOKEN_TEXT_SIZE]);
bool token_digest(const char *token, char digest[TOKEN_TEXT_SIZE]);

/* The 32 bytes of a SHA-256, in hex. */
void token_write_digest(const unsigned char *bytes, char text[TOKEN_TEXT_SIZE]);

#endif
