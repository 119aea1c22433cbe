/*
 * NEW-ENVIRON (RFC 1572, RFC 4777): our questions, and what a terminal says of itself.
 * The parser is lenient, as real clients need. Variables that are not wanted here,
 * passwords among them, are never copied.
 */
#ifndef GATE5250_NET_ENVIRON_H
#define GATE5250_NET_ENVIRON_H

#include "base/text.h"

enum {
    ENVIRON_VALUE_SIZE = 33
};

struct environment {
    char device[ENVIRON_VALUE_SIZE]; /* as given, made printable; "" if none */
    int code_page;                   /* 0 if none */
    int character_set;
    bool wants_startup_response;
};

void environ_build_request(struct buffer *body);
void environ_build_device_request(struct buffer *body);

/* Updates the members that `body` names. */
void environ_parse(struct reader body, struct environment *environment);

/* The CCSID that CODEPAGE and CHARSET stand for; 0 if there is none. */
int environ_ccsid(const struct environment *environment);

#endif
