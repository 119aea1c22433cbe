/* Small things that C lacks. */
#ifndef GATE5250_BASE_MACROS_H
#define GATE5250_BASE_MACROS_H

#include <stddef.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

#define CONTAINER_OF(pointer, type, member) \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

#define PRINTF_LIKE(format_index, first_argument) \
    __attribute__((format(printf, format_index, first_argument)))

/* For the rare branch of a busy function, which would else slow its usual one. */
#define NOT_INLINE __attribute__((noinline))

/* For a small function that every field of every screen goes through. */
#define ALWAYS_INLINE inline __attribute__((always_inline))

/* For a test of bounds or of memory, so that the usual path is laid out straight. */
#define RARELY(condition) __builtin_expect((condition), 0)

static inline int smaller(int a, int b)
{
    return a < b ? a : b;
}

static inline int larger(int a, int b)
{
    return a > b ? a : b;
}

#endif
