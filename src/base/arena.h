/*
 * Memory for many small objects that are freed together, such as a compiled display
 * file. Allocations are zeroed. One that fails returns NULL and sets `failed`.
 */
#ifndef GATE5250_BASE_ARENA_H
#define GATE5250_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

struct arena {
    struct arena_block *blocks;
    bool failed;
};

void *arena_allocate(struct arena *arena, size_t size);
void *arena_copy(struct arena *arena, const void *data, size_t size);

/* A copy of `text`; on failure "", so that callers need only look at `failed` in the end. */
const char *arena_string(struct arena *arena, const char *text);

void arena_release(struct arena *arena);

#endif
