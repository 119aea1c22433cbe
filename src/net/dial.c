/* Name look-up: see dial.h. */
#include "net/dial.h"

#include "base/macros.h"
#include "loop/loop.h"
#include "loop/worker.h"

#include <netdb.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

struct dial {
    struct task task;
    struct later later;
    struct endpoint endpoint;
    struct dial_result result;
    atomic_bool cancelled;
    void (*done)(void *context, const struct dial_result *result);
    void *context;
};

static void resolve(struct dial *dial, int flags)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV | flags};
    struct dial_result *result = &dial->result;
    struct addrinfo *found;
    int outcome = getaddrinfo(dial->endpoint.host, dial->endpoint.port, &hints, &found);

    result->cause = gai_strerror(outcome);
    if (outcome != 0)
        return;
    for (const struct addrinfo *each = found; each != NULL && result->count < DIAL_ADDRESSES_MAX;
         each = each->ai_next) {
        struct address *address = &result->addresses[result->count++];

        address->length = each->ai_addrlen;
        memcpy(&address->storage, each->ai_addr, each->ai_addrlen);
    }
    freeaddrinfo(found);
}

static void look_up(struct task *task)
{
    struct dial *dial = CONTAINER_OF(task, struct dial, task);

    if (!atomic_load(&dial->cancelled))
        resolve(dial, 0);
}

static void finish(struct task *task)
{
    struct dial *dial = CONTAINER_OF(task, struct dial, task);

    if (!atomic_load(&dial->cancelled))
        dial->done(dial->context, &dial->result);
    free(dial);
}

static void finish_later(struct later *later)
{
    finish(&CONTAINER_OF(later, struct dial, later)->task);
}

struct dial *dial_look_up(const struct endpoint *endpoint,
                          void (*done)(void *context, const struct dial_result *result),
                          void *context)
{
    struct dial *dial = calloc(1, sizeof(*dial));

    if (dial == NULL)
        return NULL;
    *dial = (struct dial){{look_up, finish, LANE_NAMES, NULL},
                          .endpoint = *endpoint,
                          .done = done,
                          .context = context};
    /* An address in digits must not queue behind names whose server is silent. */
    resolve(dial, AI_NUMERICHOST);
    if (dial->result.count > 0)
        loop_later(&dial->later, finish_later);
    else
        worker_submit(&dial->task);
    return dial;
}

void dial_cancel(struct dial *dial)
{
    if (dial != NULL)
        atomic_store(&dial->cancelled, true);
}
