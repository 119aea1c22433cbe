/* cmocka, with the headers that it expects to come before it. */
#ifndef GATE5250_TESTS_UNIT_UNIT_H
#define GATE5250_TESTS_UNIT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* base/error.h has a `fail` of its own. */
#undef fail

#endif
