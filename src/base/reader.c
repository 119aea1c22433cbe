/* The bounded reader: see reader.h. */
#include "base/reader.h"

#include <string.h>

uint32_t reader_u32(struct reader *reader)
{
    uint32_t high = reader_u16(reader);

    return high << 16 | reader_u16(reader);
}

bool reader_take_until(struct reader *reader, uint8_t delimiter, struct reader *before)
{
    const uint8_t *found = memchr(reader->next, delimiter, reader->left);

    if (found == NULL)
        return false;
    *before = reader_take(reader, (size_t)(found - reader->next));
    reader_u8(reader);
    return true;
}

bool reader_string(struct reader *reader, char *text, size_t size)
{
    struct reader all = reader_take(reader, reader->left);

    text[0] = '\0';
    if (all.left >= size || memchr(all.next, '\0', all.left) != NULL)
        return false;
    memcpy(text, all.next, all.left);
    text[all.left] = '\0';
    return true;
}
