/*
 * Checks a password off the loop. Private to src/lobby.
 *
 * Checks wait their turn here, one for each terminal at most, and meet the throttle only then:
 * so guesses made all at once get no further than guesses made in a row.
 */
#ifndef GATE5250_LOBBY_CHECK_H
#define GATE5250_LOBBY_CHECK_H
#include "lobby/lobby.h"

enum verdict {
    VERDICT_ACCEPTED,
    VERDICT_REFUSED,
    VERDICT_THROTTLED,
};

struct credentials {
    enum sign_on method;
    const char *user; /* "" if what was typed is no name */
    const char *password;
};

struct check;

/* `done` comes on a later turn, unless it is cancelled first. NULL for want of memory. */
struct check *check_start(const struct job *job, const struct sign_on_settings *settings,
                          struct credentials credentials,
                          void (*done)(void *context, enum verdict verdict), void *context);
void check_cancel(struct check *check);

#endif
