/* The configuration file, and after a NUL the users file. */
#include "surroundings.h"

#include "daemon/config.h"

#include <ctype.h>
#include <netdb.h>

/* The linker sends the daemon's look-ups here, so that no name of the input's is asked for. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
__typeof__(getaddrinfo) __real_getaddrinfo, __wrap_getaddrinfo;

int __wrap_getaddrinfo(const char *host, const char *port, const struct addrinfo *hints,
                       struct addrinfo **found)
{
    struct addrinfo numeric = *hints;

    numeric.ai_flags |= AI_NUMERICHOST;
    return __real_getaddrinfo(host, port, &numeric, found);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* Whether a path in the text could lead out of the folder. A byte-order mark could hide one. */
static bool may_lead_outside(struct reader text)
{
    int before = ' ';

    if (reader_peek(&text, 0) >= 0xFE)
        return true;
    while (text.left > 0) {
        int byte = reader_u8(&text);

        if ((byte == '/' && !isalnum(before)) || (before == '.' && strchr(".\"'\\", byte) != NULL))
            return true;
        before = byte;
    }
    return false;
}

/* The log and the answer to a reload both take a message as one line. */
static void check_message(bool is_fault, const char *message)
{
    (void)is_fault;
    require(utf8_is_valid(reader_of_string(message)) && strchr(message, '\n') == NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader users = reader_of(data, size);
    struct reader text = reader_take_other_than(&users, '\0');

    if (may_lead_outside(text))
        return 0;
    reader_u8(&users);
    discard_log();
    scratch_write("users", users);
    config_free(config_read_reporting(scratch_write("gate5250.conf", text), check_message));
    return 0;
}
