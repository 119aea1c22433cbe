/* What the benchmark's terminals and its server share: one end of a telnet connection. */
#ifndef GATE5250_BENCH_PEER_H
#define GATE5250_BENCH_PEER_H
#include "loop/channel.h"
#include "net/telnet.h"

/* First in its owner, so that a handler's context is either. */
struct peer_end {
    struct channel *channel;
    struct telnet telnet;
};

/* A benchmark that has gone wrong must not print a figure. */
_Noreturn void give_up(const char *why);
void *need(void *allocated);

/* Starts the loop, with as many descriptors as are allowed. */
void peer_set_up(void);

/* A channel's `data`. */
void peer_receive(void *context, struct reader bytes);
void peer_send_option(struct peer_end *peer, uint8_t verb, uint8_t option);
void peer_send_terminal_type(struct peer_end *peer, struct reader body);

#endif
