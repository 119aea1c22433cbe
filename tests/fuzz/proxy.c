/* The PROXY header. Every part of a whole header must be incomplete, and never invalid. */
#include "fuzz.h"

#include "net/proxy.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader rest = reader_of(data, size);
    struct address client = {0};
    char text[ADDRESS_TEXT_SIZE];

    if (proxy_parse(&rest, &client) != PROXY_COMPLETE)
        return 0;
    require(size - rest.left <= PROXY_HEADER_MAX);
    address_format(&client, text);
    for (size_t length = 0; length < size - rest.left; length++) {
        struct reader part = reader_of(data, length);

        require(proxy_parse(&part, &client) == PROXY_INCOMPLETE);
    }
    return 0;
}
