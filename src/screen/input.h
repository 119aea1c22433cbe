/*
 * Follows a key on the screen: the cursor, the lock, and what was typed.
 *
 * The terminal is not trusted. Only an open field takes data, no more than it holds, and
 * no byte that is an order or an attribute. Readers of input look at the screen after
 * this, never at the reply.
 */
#ifndef GATE5250_SCREEN_INPUT_H
#define GATE5250_SCREEN_INPUT_H

#include "screen/screen.h"
#include "stream/reply.h"

/*
 * `data` is the answer to the pending read. Data for places that are no field is dropped
 * and counted in `strays`. An error means that no real terminal would have sent this.
 */
bool screen_take_key(struct screen *screen, struct reader data, struct key *key, int *strays,
                     struct error *error);

/*
 * The answer to `read` for a program that takes it raw, after the screen has taken `reply`:
 * without whatever the terminal should not have sent.
 */
void screen_build_reply(const struct screen *screen, uint8_t read, struct reader reply,
                        struct buffer *out);

#endif
