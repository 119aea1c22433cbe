/* The 99 indicators by which a program and a display file signal to each other. */
#ifndef GATE5250_DDS_INDICATORS_H
#define GATE5250_DDS_INDICATORS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    INDICATOR_MAX = 99
};

struct indicators {
    uint64_t bits[2]; /* bit n is indicator n; bit 0 is never on */
};

static inline bool indicator_is_on(const struct indicators *set, int number)
{
    return set->bits[number / 64] >> (number % 64) & 1;
}

/* The first that is on after `number`, or 0. */
static inline int indicator_next_on(const struct indicators *set, int number)
{
    for (number++; number <= INDICATOR_MAX; number += 64 - number % 64) {
        uint64_t rest = set->bits[number / 64] >> (number % 64);

        if (rest != 0)
            return number + __builtin_ctzll(rest);
    }
    return 0;
}

/* Number 0, which stands for no indicator, is passed over. */
static inline void indicator_set(struct indicators *set, int number, bool on)
{
    uint64_t bit = number != 0 ? (uint64_t)1 << (number % 64) : 0;

    if (on)
        set->bits[number / 64] |= bit;
    else
        set->bits[number / 64] &= ~bit;
}

#endif
