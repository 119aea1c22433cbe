/*
 * Finds a host's addresses without making the loop wait. The name is looked up afresh each time,
 * so that a host can move.
 */
#ifndef GATE5250_NET_DIAL_H
#define GATE5250_NET_DIAL_H
#include "net/address.h"

enum {
    DIAL_ADDRESSES_MAX = 4
};

struct dial_result {
    struct address addresses[DIAL_ADDRESSES_MAX];
    size_t count;
    const char *cause; /* if there are none */
};

struct dial;

/* `done` comes on a later turn, unless the look-up is cancelled first. NULL for want of memory. */
struct dial *dial_look_up(const struct endpoint *endpoint,
                          void (*done)(void *context, const struct dial_result *result),
                          void *context);
void dial_cancel(struct dial *dial);

#endif
