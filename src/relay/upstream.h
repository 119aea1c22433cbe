/*
 * The connection to a host, as its TN5250 client. The relay's hosts are tried in turn, each at
 * every address it has, until one has finished negotiating or sent a record.
 *
 * No function here calls the handler. After `closed` nothing more is reported.
 */
#ifndef GATE5250_RELAY_UPSTREAM_H
#define GATE5250_RELAY_UPSTREAM_H
#include "relay/relay.h"

struct upstream;

struct upstream_handler {
    /* Answer with upstream_answer_environ. A host asks again if the device is in use. */
    void (*asks_environ)(void *context, struct reader request, bool is_first);
    void (*established)(void *context);
    void (*record)(void *context, struct reader record);
    void (*drained)(void *context);
    void (*closed)(void *context, const char *cause); /* NULL if the host just closed */
};

/* NULL for want of memory. */
struct upstream *upstream_open(const struct relay *relay, const char *terminal_type,
                               bool has_environ, const struct upstream_handler *handler,
                               void *context);
void upstream_close(struct upstream *upstream);

void upstream_answer_environ(struct upstream *upstream, struct reader answer);
void upstream_send(struct upstream *upstream, struct reader record);
size_t upstream_queued(const struct upstream *upstream);
void upstream_set_reading(struct upstream *upstream, bool reading);

/* As the configuration has it. */
const char *upstream_host(const struct upstream *upstream);

#endif
