/*
 * Fixed-point decimal numbers of up to 63 digits, as IBM i has them. They never pass
 * through floating point, and are never rounded or cut.
 */
#ifndef GATE5250_BASE_DECIMAL_H
#define GATE5250_BASE_DECIMAL_H

#include <stdbool.h>

enum {
    DECIMAL_DIGITS_MAX = 63,
    DECIMAL_TEXT_SIZE = DECIMAL_DIGITS_MAX + sizeof("-0."),
};

struct decimal {
    char digits[DECIMAL_DIGITS_MAX + 1]; /* exactly `length` of them, with leading zeros */
    int length;
    int decimals;
    bool negative; /* never for zero */
};

enum decimal_result {
    DECIMAL_OK,
    DECIMAL_NOT_A_NUMBER,
    DECIMAL_DOES_NOT_FIT
};

/* Reads "-12.50" or "1e3" into `length` digits, `decimals` of them behind the point. */
enum decimal_result decimal_parse(const char *text, int length, int decimals,
                                  struct decimal *number);

/* Writes the shortest form that shows every decimal place: "-12.50", "0.00", "7". */
void decimal_format(const struct decimal *number, char text[DECIMAL_TEXT_SIZE]);

bool decimal_is_zero(const struct decimal *number);

/* Orders two numbers of the same length and decimals, as strcmp does. */
int decimal_compare(const struct decimal *a, const struct decimal *b);

#endif
