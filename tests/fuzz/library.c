/*
 * The library's other calls, with a program's parameters and a daemon's replies. The first byte
 * chooses the calls, the first piece is the program's bytes, and the rest is what the daemon says.
 */
#include "surroundings.h"

#include "base/json_text.h"

#include <gate5250/buffers.h>
#include <gate5250/qsnapi.h>
#include <gate5250/qws.h>

#define FORMAT "FILE      RECORD    0123456789ABC"

enum {
    REPLIES_MAX = 1 << 20,
    DIGITS_MAX = 63,
    PARAMETERS_SIZE = 64,
    JOB_AT = 8,
    INTERNAL_ID_AT = JOB_AT + 26,
};

/* Just so large, so that the sanitizer sees a step beyond it. `bytes` fill as much as they can. */
static char *allocate(size_t size, struct reader bytes)
{
    char *memory = calloc(1, size);

    require(memory != NULL);
    memcpy(memory, bytes.next, bytes.left < size ? bytes.left : size);
    return memory;
}

static void ignore_escape(const char *id, const char *text, const void *data, int length)
{
    (void)id;
    (void)text;
    (void)data;
    require(length >= 0);
}

static void call_apis(struct reader given)
{
    int length = reader_u8(&given) + 1;
    int32_t provided = reader_u8(&given);
    bool has_key = reader_u8(&given) % 2 == 1;
    const int32_t error_start[] = {has_key ? -1 : provided, provided};
    char *error = allocate((size_t)larger(provided, sizeof(error_start)),
                           reader_of(error_start, sizeof(error_start)));
    char *receiver = allocate((size_t)length, reader_of(NULL, 0));
    char *text = allocate(PARAMETERS_SIZE, given);
    int handle = 0;
    char mode;

    QWSRTVOI(receiver, length, text, text + JOB_AT, text + INTERNAL_ID_AT, error);
    QWSQRYWS(&mode, text);
    QWSSETWS(text, text + 1);
    QWSSPRST("0", &handle, "1", error);
    QsnQry5250(receiver, length, error);
    QsnWrtDta(text, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, error);
    free(text);
    free(receiver);
    free(error);
}

static void call_with_record(struct gate5250_job *job, struct reader given)
{
    struct gate5250_record *record = gate5250_record_new(job, "FILE", "RECORD");
    char *text = allocate(given.left + 1, given);

    gate5250_open(job, text, 0);
    gate5250_set(record, text, text);
    gate5250_exfmt(record);
    gate5250_readc(record);
    gate5250_update(record);
    gate5250_read_last(record);
    require(gate5250_get(record, text) != NULL && gate5250_record_read(record) != NULL);
    gate5250_get_integer(record, text);
    gate5250_close(job, text);
    free(text);
}

/* Fields A and B. The daemon has checked the layout against the program's, so it is a valid one. */
static size_t write_layout(struct reader *given, struct buffer *out)
{
    int characters = reader_u8(given) + 1;
    int digits = reader_u8(given) % DIGITS_MAX + 1;
    int decimals = reader_u8(given) % (digits + 1);

    buffer_printf(out,
                  "{\"ok\":true,\"record\":\"RECORD\",\"fields\":[{\"name\":\"A\",\"length\":%d},"
                  "{\"name\":\"B\",\"length\":%d,\"decimals\":%d}]}\n",
                  characters, digits, decimals);
    return (size_t)characters + (size_t)digits;
}

static void call_with_buffer(size_t size, struct reader given)
{
    static const char *const charsets[] = {"ISO-8859-1", "UTF-8", "SHIFT_JIS"};
    char indicators[GATE5250_INDICATORS] = "1";
    struct gate5250_feedback feedback = {0};
    uint8_t choice = reader_u8(&given);
    char *buffer = allocate(size, given);
    char name[sizeof("RECORD    ") - 1];

    require(gate5250_buffer_charset(charsets[choice / 2 % COUNT(charsets)]) == 0);
    if (choice % 2 == 0) {
        gate5250_buffer_exfmt(FORMAT, buffer, indicators, &feedback);
        gate5250_buffer_readc(FORMAT, buffer, indicators, &feedback);
        gate5250_buffer_update(FORMAT, buffer, indicators, &feedback);
    } else {
        gate5250_buffer_read_last(FORMAT, buffer, (int32_t)size, indicators, name, &feedback);
    }
    free(buffer);
}

enum calls {
    CALLS_OUTSIDE_A_JOB,
    CALLS_OF_APIS,
    CALLS_WITH_RECORD,
    CALLS_WITH_BUFFER,
    CALLS_COUNT,
};

static void call_as_job(enum calls calls, struct reader given, struct reader lines)
{
    struct buffer replies = buffer_with_limit(REPLIES_MAX);
    size_t size = calls == CALLS_WITH_BUFFER ? write_layout(&given, &replies) : 0;
    int ends[2];

    buffer_append(&replies, lines.next, lines.left);
    connect_to_replies(ends, buffer_reader(&replies));
    struct gate5250_job *job = gate5250_attach(ends[0]);
    require(job != NULL);
    if (calls == CALLS_WITH_BUFFER)
        call_with_buffer(size, given);
    else if (calls == CALLS_WITH_RECORD)
        call_with_record(job, given);
    else
        call_apis(given);
    gate5250_end(job);
    close(ends[1]);
    buffer_release(&replies);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader input = reader_of(data, size);
    enum calls calls = reader_u8(&input) % CALLS_COUNT;
    struct reader given = next_piece(&input);

    gate5250_set_escape_handler(ignore_escape);
    if (calls == CALLS_OUTSIDE_A_JOB) {
        setenv("GATE5250_SOCKET", serve_answers(input), true);
        call_apis(given);
        serve_answers(reader_of(NULL, 0));
    } else {
        call_as_job(calls, given, input);
    }
    return 0;
}
