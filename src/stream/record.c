/* Record headers: see record.h. */
#include "stream/record.h"

#include "base/codepage.h"
#include "base/text.h"

enum {
    RECORD_TYPE = 0x12A0,
    VARIABLE_HEADER_LENGTH = 4,
    STARTUP_LENGTH = 73,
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
    buffer_u16(out, (unsigned)(RECORD_HEADER_LENGTH + data.left));
    buffer_u16(out, RECORD_TYPE);
    buffer_u16(out, 0);
    buffer_u8(out, VARIABLE_HEADER_LENGTH);
    buffer_u16(out, 0);
    buffer_u8(out, opcode);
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
