/* Fixed-point numbers: see decimal.h. */
#include "base/decimal.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

enum {
    EXPONENT_MAX = 9999
};

static const char digit_set[] = "0123456789";

/* Stores `count` digits, the first of them worth ten to the power `power`. */
static bool place_digits(struct decimal *number, const char *digits, size_t count, long power)
{
    for (size_t i = 0; i < count; i++, power--) {
        long index = number->length - number->decimals - 1 - power;

        if (index >= 0 && index < number->length)
            number->digits[index] = digits[i];
        else if (digits[i] != '0')
            return false;
    }
    return true;
}

enum decimal_result decimal_parse(const char *text, int length, int decimals,
                                  struct decimal *number)
{
    const char *whole = text + (text[0] == '-' || text[0] == '+');
    size_t whole_count = strspn(whole, digit_set);
    const char *fraction = whole + whole_count + (whole[whole_count] == '.');
    size_t fraction_count = strspn(fraction, digit_set);
    const char *rest = fraction + fraction_count;
    long exponent = 0;

    *number = (struct decimal){.length = length, .decimals = decimals};
    memset(number->digits, '0', (size_t)length);
    if (whole_count + fraction_count == 0)
        return DECIMAL_NOT_A_NUMBER;
    if (*rest != '\0' && ((*rest != 'e' && *rest != 'E') ||
                          !text_to_integer(rest + 1, -EXPONENT_MAX, EXPONENT_MAX, &exponent)))
        return DECIMAL_NOT_A_NUMBER;
    if (!place_digits(number, whole, whole_count, exponent + (long)whole_count - 1) ||
        !place_digits(number, fraction, fraction_count, exponent - 1))
        return DECIMAL_DOES_NOT_FIT;
    number->negative = text[0] == '-' && !decimal_is_zero(number);
    return DECIMAL_OK;
}

void decimal_format(const struct decimal *number, char text[DECIMAL_TEXT_SIZE])
{
    int whole_count = number->length - number->decimals;
    int zeros = smaller((int)strspn(number->digits, "0"), whole_count);

    if (number->negative)
        *text++ = '-';
    if (zeros == whole_count)
        *text++ = '0';
    for (int i = zeros; i < number->length; i++) {
        if (i == whole_count)
            *text++ = '.';
        *text++ = number->digits[i];
    }
    *text = '\0';
}

bool decimal_is_zero(const struct decimal *number)
{
    return number->digits[strspn(number->digits, "0")] == '\0';
}

int decimal_compare(const struct decimal *a, const struct decimal *b)
{
    if (a->negative != b->negative)
        return a->negative ? -1 : 1;
    return a->negative ? strcmp(b->digits, a->digits) : strcmp(a->digits, b->digits);
}
