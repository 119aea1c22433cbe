/*
 * What a fuzz target gives a parser that reads files, prints, or asks a daemon. All of it stays
 * within a folder of the target's own, which is removed at exit.
 */
#ifndef GATE5250_TESTS_FUZZ_SURROUNDINGS_H
#define GATE5250_TESTS_FUZZ_SURROUNDINGS_H
#include "fuzz.h"

/* The path of `name` in that folder. It is good until the next call of either function. */
const char *scratch_path(const char *name);
const char *scratch_write(const char *name, struct reader bytes);

/* From now on stdout and stderr are discarded, and a control character in them aborts. */
void require_printable_output(void);

/* The same for the log. */
void discard_log(void);

/*
 * Returns the path of a socket that answers each connection with the next piece of `answers`.
 * They are borrowed until the next call, so a target ends with one that has none.
 */
const char *serve_answers(struct reader answers);

/* A connection on which a daemon's greeting and `replies` wait. The caller closes both ends. */
void connect_to_replies(int ends[2], struct reader replies);

#endif
