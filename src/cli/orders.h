/* Prints a record's commands, orders and fields, for "gate5250 trace show --orders". */
#ifndef GATE5250_CLI_ORDERS_H
#define GATE5250_CLI_ORDERS_H
#include "base/codepage.h"
#include "screen/screen.h"
#include "stream/record.h"

/* Applies the stream to the screen as it prints it. */
enum fault orders_apply_and_print(struct screen *screen, const struct codepage *page,
                                  struct reader stream);
void orders_print_reply(const struct codepage *page, const struct record *record);

#endif
