/*
 * The users file: a line for each user, "NAME:HASH", where the hash is crypt(5)'s. Blank lines
 * and those that start with # say nothing. The daemon reads it; "gate5250 user" changes it.
 */
#ifndef GATE5250_USERS_USERS_H
#define GATE5250_USERS_USERS_H
#include "base/error.h"
#include "base/text.h"

enum {
    USERS_FILE_MAX = 16 << 20,
    PASSWORD_MAX = 128, /* characters */
    PASSWORD_SIZE = 4 * PASSWORD_MAX + 1,
    HASH_SIZE = 384,
};

struct user {
    char name[NAME_SIZE]; /* "" for a line that says nothing */
    char hash[HASH_SIZE];
    struct reader line;
};

/* Appends the file as UTF-8, if every line is valid. A file that does not exist is empty. */
bool users_read(const char *path, struct buffer *text, struct error *error);

/* Consumes a line of what users_read gave. */
bool users_next(struct reader *text, struct user *user);
bool users_find(struct reader text, const char *name, struct user *user);

/* With yescrypt. These take tens of milliseconds. A NULL hash takes as long, and matches nothing.
 */
bool password_hash(const char *password, char hash[HASH_SIZE]);
bool password_matches(const char *password, const char *hash);

#endif
