/* The orders inside Write To Display, for the interpreter alone. */
#ifndef GATE5250_SCREEN_ORDERS_H
#define GATE5250_SCREEN_ORDERS_H

#include "screen/screen.h"

/* Consumes up to the next command. `moved_to` is set if there was a Move Cursor. */
enum fault screen_apply_orders(struct screen *screen, struct reader *data, int *moved_to);

#endif
