/* Counts failed sign-ons by user and by address. Private to src/lobby. */
#ifndef GATE5250_LOBBY_THROTTLE_H
#define GATE5250_LOBBY_THROTTLE_H
#include "lobby/lobby.h"

enum {
    THROTTLED_MAX = 65536 /* beyond this, the oldest are forgotten */
};

bool throttle_blocks(const struct sign_on_settings *settings, const char *user,
                     const struct network *host);
void throttle_note_failure(const char *user, const struct network *host);
void throttle_forgive(const char *user);

#endif
