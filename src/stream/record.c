/* Record headers: see record.h. */
#include "stream/record.h"

#include "base/codepage.h"
#include "base/text.h"

enum {
    RECORD_TYPE = 0x12A0,
    VARIABLE_HEADER_LENGTH = 4,
    STARTUP_LENGTH = 73,
    STARTUP_FLOW = 0x9000,
    STARTUP_CODE_OFFSET = 16,
    STARTUP_CODE_LENGTH = 4,
    STARTUP_SYSTEM_LENGTH = 8,
    STARTUP_SUCCESS = 0x20C0,
    STARTUP_FAILURE = 0x8200,
    STARTUP_TRAILING_ZEROS = 35,
};

bool record_parse(struct reader bytes, struct record *record, struct error *error)
{
    size_t actual = bytes.left;
    unsigned stated = reader_u16(&bytes);
    unsigned type = reader_u16(&bytes);

    *record = (struct record){0};
    reader_u16(&bytes); /* reserved */
    unsigned header_length = reader_u8(&bytes);
    struct reader header = reader_take(&bytes, header_length - 1U);
    uint8_t flags = reader_u8(&header);
    reader_u8(&header); /* reserved, though ACS sets it */
    uint8_t opcode = reader_u8(&header);

    if (header.failed)
        return fail(error, ERROR_DATA_STREAM, "a record of %zu bytes has no whole header", actual);
    if (type != RECORD_TYPE)
        return fail(error, ERROR_DATA_STREAM, "a record has type %04X, not 12A0", type);
    if (stated != actual)
        return fail(error, ERROR_DATA_STREAM, "a record of %zu bytes gives its length as %u",
                    actual, stated);
    *record = (struct record){.flags = flags, .opcode = opcode, .data = bytes};
    return true;
}

void record_build(struct buffer *out, enum opcode opcode, struct reader data)
{
    record_build_flagged(out, 0, opcode, data);
}

struct record_header record_header(unsigned flags, enum opcode opcode, size_t data_length)
{
    size_t length = RECORD_HEADER_LENGTH + data_length;

    return (struct record_header){{(uint8_t)(length >> 8), (uint8_t)length, RECORD_TYPE >> 8,
                                   RECORD_TYPE & UINT8_MAX, 0, 0, VARIABLE_HEADER_LENGTH,
                                   (uint8_t)flags, 0, (uint8_t)opcode}};
}

void record_build_flagged(struct buffer *out, unsigned flags, enum opcode opcode,
                          struct reader data)
{
    struct record_header header = record_header(flags, opcode, data.left);

    buffer_append(out, header.bytes, sizeof(header.bytes));
    buffer_append(out, data.next, data.left);
}

/* The response is in CCSID 37 whatever the session uses. */
static void append_padded(struct buffer *out, const char *text, size_t length)
{
    uint8_t bytes[NAME_LENGTH];

    codepage_encode(codepage_find(CCSID_US), text, bytes, length);
    buffer_append(out, bytes, length);
}

void record_build_startup(struct buffer *out, const char *code, const char *system,
                          const char *device)
{
    static const uint8_t before_outcome[] = {0x90, 0x00, 0x05, 0x60, 0x06, 0x00};
    static const uint8_t after_outcome[] = {0x00, 0x3D, 0x00, 0x00};

    buffer_u16(out, STARTUP_LENGTH);
    buffer_u16(out, RECORD_TYPE);
    buffer_append(out, before_outcome, sizeof(before_outcome));
    buffer_u16(out, code[0] == 'I' ? STARTUP_SUCCESS : STARTUP_FAILURE);
    buffer_append(out, after_outcome, sizeof(after_outcome));
    append_padded(out, code, STARTUP_CODE_LENGTH);
    append_padded(out, system, STARTUP_SYSTEM_LENGTH);
    append_padded(out, device, NAME_LENGTH);
    buffer_fill(out, 0, STARTUP_TRAILING_ZEROS);
}

bool record_is_startup(struct reader bytes)
{
    reader_u32(&bytes); /* length and type */
    return reader_u16(&bytes) == STARTUP_FLOW;
}

static void take_padded(struct reader *bytes, size_t length, char *text)
{
    struct buffer decoded = buffer_with_limit(4 * length);

    codepage_decode(codepage_find(CCSID_US), reader_take(bytes, length), &decoded);
    buffer_trim(&decoded, ' ');
    text_copy(text, length + 1, buffer_string(&decoded));
    text_make_printable(text);
    buffer_release(&decoded);
}

struct startup record_parse_startup(struct reader bytes)
{
    struct startup startup;

    reader_take(&bytes, STARTUP_CODE_OFFSET);
    take_padded(&bytes, STARTUP_CODE_LENGTH, startup.code);
    reader_take(&bytes, STARTUP_SYSTEM_LENGTH);
    take_padded(&bytes, NAME_LENGTH, startup.device);
    return startup;
}
