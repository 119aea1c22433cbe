/* The PROXY header: see proxy.h. */
#include "net/proxy.h"

#include "base/text.h"

#include <arpa/inet.h>
#include <string.h>

enum {
    LINE_MAX_LENGTH = 107,
    WORDS_IN_LINE = 5, /* protocol, two addresses, two ports */
    VERSION_2_LOCAL = 0x20,
    VERSION_2_PROXY = 0x21,
    TCP_OVER_IPV4 = 0x11,
    TCP_OVER_IPV6 = 0x21,
};

static const char text_signature[] = "PROXY ";
static const char binary_signature[] = "\r\n\r\n\0\r\nQUIT\n";

static void set_client(struct address *client, int family, const void *host, uint16_t port)
{
    struct sockaddr_in four = {AF_INET, htons(port), {0}, {0}};
    struct sockaddr_in6 six = {.sin6_family = AF_INET6, .sin6_port = htons(port)};

    *client = (struct address){.length = family == AF_INET ? sizeof(four) : sizeof(six)};
    if (family == AF_INET)
        memcpy(&four.sin_addr, host, sizeof(four.sin_addr));
    else
        memcpy(&six.sin6_addr, host, sizeof(six.sin6_addr));
    memcpy(&client->storage, family == AF_INET ? (void *)&four : (void *)&six, client->length);
}

static bool parse_words(char *line, struct address *client)
{
    const char *words[WORDS_IN_LINE];
    struct in6_addr source;
    struct in6_addr destination;
    long source_port;
    long destination_port;

    for (size_t i = 0; i < COUNT(words); i++) {
        const char *word = strsep(&line, " ");

        words[i] = word != NULL ? word : "";
    }
    if (strcmp(words[0], "UNKNOWN") == 0)
        return true;
    int family = strcmp(words[0], "TCP4") == 0 ? AF_INET : AF_INET6;
    if (!text_has_word("TCP4 TCP6", words[0]) || line != NULL ||
        inet_pton(family, words[1], &source) != 1 ||
        inet_pton(family, words[2], &destination) != 1 ||
        !text_to_integer(words[3], 0, UINT16_MAX, &source_port) ||
        !text_to_integer(words[4], 0, UINT16_MAX, &destination_port))
        return false;
    set_client(client, family, &source, (uint16_t)source_port);
    return true;
}

static enum proxy_result parse_text(struct reader *bytes, struct address *client)
{
    char text[LINE_MAX_LENGTH - sizeof(text_signature)]; /* with a NUL in place of CR LF */
    struct reader line;

    if (!reader_take_until(bytes, '\n', &line))
        return bytes->left <= sizeof(text) ? PROXY_INCOMPLETE : PROXY_INVALID;
    if (line.left == 0 || reader_peek(&line, line.left - 1) != '\r')
        return PROXY_INVALID;
    line = reader_take(&line, line.left - 1);
    return reader_string(&line, text, sizeof(text)) && parse_words(text, client) ? PROXY_COMPLETE
                                                                                 : PROXY_INVALID;
}

static enum proxy_result parse_binary(struct reader *bytes, struct address *client)
{
    uint8_t command = reader_u8(bytes);
    uint8_t protocol = reader_u8(bytes);
    size_t length = reader_u16(bytes);

    if (bytes->failed)
        return PROXY_INCOMPLETE;
    if ((command != VERSION_2_LOCAL && command != VERSION_2_PROXY) || length > PROXY_HEADER_MAX / 2)
        return PROXY_INVALID;
    struct reader body = reader_take(bytes, length);
    if (bytes->failed)
        return PROXY_INCOMPLETE;
    if (command == VERSION_2_LOCAL || (protocol != TCP_OVER_IPV4 && protocol != TCP_OVER_IPV6))
        return PROXY_COMPLETE;

    size_t size = protocol == TCP_OVER_IPV4 ? sizeof(struct in_addr) : sizeof(struct in6_addr);
    struct reader source = reader_take(&body, size);
    reader_take(&body, size); /* the destination */
    uint16_t port = reader_u16(&body);
    reader_u16(&body);
    if (body.failed)
        return PROXY_INVALID;
    set_client(client, protocol == TCP_OVER_IPV4 ? AF_INET : AF_INET6, source.next, port);
    return PROXY_COMPLETE;
}

static bool could_become(struct reader bytes, const char *signature, size_t length)
{
    return bytes.left < length && memcmp(bytes.next, signature, bytes.left) == 0;
}

enum proxy_result proxy_parse(struct reader *bytes, struct address *client)
{
    if (reader_skip_prefix(bytes, text_signature, sizeof(text_signature) - 1))
        return parse_text(bytes, client);
    if (reader_skip_prefix(bytes, binary_signature, sizeof(binary_signature) - 1))
        return parse_binary(bytes, client);
    return could_become(*bytes, text_signature, sizeof(text_signature) - 1) ||
                   could_become(*bytes, binary_signature, sizeof(binary_signature) - 1)
               ? PROXY_INCOMPLETE
               : PROXY_INVALID;
}
