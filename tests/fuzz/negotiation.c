/* A client's telnet. Fed whole, or in pieces as long as the first byte says, it must do the same.
 */
#include "fuzz.h"

#include "base/hash.h"
#include "net/negotiation.h"
#include "stream/record.h"

struct client {
    struct negotiation negotiation;
    struct telnet telnet;
    struct buffer sent;
    uint64_t records;
};

static bool on_option(void *context, uint8_t verb, uint8_t option, struct error *error)
{
    struct client *client = context;

    return negotiation_option(&client->negotiation, &client->telnet, verb, option, &client->sent,
                              error);
}

static bool on_subnegotiation(void *context, uint8_t option, struct reader body,
                              struct error *error)
{
    struct client *client = context;

    return negotiation_subnegotiation(&client->negotiation, &client->telnet, option, body,
                                      &client->sent, error);
}

static bool on_record(void *context, struct reader bytes, struct error *error)
{
    struct client *client = context;
    struct record record;

    for (struct reader rest = bytes; rest.left > 0;)
        client->records = hash_number(client->records, reader_u8(&rest));
    return record_parse(bytes, &record, error);
}

static void use_answer(struct reader answer)
{
    struct buffer out = buffer_with_limit((size_t)4 * ENVIRON_ANSWER_MAX);
    char user[ENVIRON_VALUE_SIZE];

    environ_credentials(answer, user, &out);
    environ_repeat(answer, "DSP01", false, &out);
    buffer_release(&out);
}

/* Returns a sum of all that came of it. The seed is random, so only the length of our words counts.
 */
static uint64_t feed(struct reader bytes, size_t piece)
{
    static const struct telnet_handler handler = {on_option, on_subnegotiation, on_record};
    struct client client = {.sent = buffer_with_limit(1 << 20)};
    struct error error = {0};
    bool fine = true;

    require(telnet_start(&client.telnet, &handler, &client));
    negotiation_begin(&client.negotiation, &client.telnet, true, &client.sent);
    while (fine && bytes.left > 0)
        fine = telnet_feed(&client.telnet,
                           reader_take(&bytes, piece < bytes.left ? piece : bytes.left), &error);
    use_answer(buffer_reader(&client.negotiation.environ_answer));

    uint64_t sum =
        hash_text(hash_text(client.records, error.text), client.negotiation.environment.device);
    sum = hash_number(sum, (uint32_t)client.sent.length * 2 +
                               negotiation_is_complete(&client.negotiation));
    buffer_release(&client.negotiation.environ_answer);
    buffer_release(&client.sent);
    telnet_finish(&client.telnet);
    return sum;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader input = reader_of(data, size);
    size_t piece = reader_u8(&input) + 1U;

    require(feed(input, SIZE_MAX) == feed(input, piece));
    return 0;
}
