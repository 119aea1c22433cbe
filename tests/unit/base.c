/* The reader, buffers, text, decimals and code pages at their edges. */
#include "unit.h"

#include "base/codepage.h"
#include "base/decimal.h"
#include "base/json_text.h"
#include "base/octets.h"
#include "base/text.h"

static void a_nested_reader_cannot_reach_its_neighbour(void **state)
{
    struct reader outer = reader_of("\x01\x02\x03\x04", 4);
    struct reader inner = reader_take(&outer, 1);

    (void)state;
    assert_int_equal(reader_u16(&inner), 0x0100);
    assert_true(inner.failed);
    assert_int_equal(reader_u16(&outer), 0x0203);
    assert_false(outer.failed);
    assert_int_equal(reader_take(&outer, SIZE_MAX).left, 0);
    assert_true(outer.failed);
    assert_int_equal(reader_peek(&outer, 0), -1);
}

static void a_scan_stops_at_the_first_other_byte_wherever_it_is(void **state)
{
    uint8_t bytes[3 * VECTOR_BYTES + 3];

    (void)state;
    for (size_t place = 0; place < sizeof(bytes); place++) {
        for (int byte = 0; byte <= UINT8_MAX; byte++) {
            memset(bytes, 0xFF, sizeof(bytes));
            bytes[place] = (uint8_t)byte;
            assert_int_equal(span_unmarked(bytes, sizeof(bytes), mark_small, 0x20),
                             byte > 0 && byte < 0x20 ? place : sizeof(bytes));
            assert_int_equal(span_unmarked(bytes, place, mark_small, 0x20), place);
            assert_int_equal(span_equal(bytes, sizeof(bytes), 0xFF),
                             byte != 0xFF ? place : sizeof(bytes));
            assert_int_equal(span_equal(bytes, place, 0xFF), place);

            memset(bytes, 0, sizeof(bytes));
            bytes[place] = (uint8_t)byte;
            assert_int_equal(span_below(bytes, sizeof(bytes), 0x80),
                             byte < 0x80 ? sizeof(bytes) : place);
            assert_int_equal(span_below(bytes, place, 0x80), place);
            assert_int_equal(span_below(bytes, place + 1, 0x80), byte < 0x80 ? place + 1 : place);
        }
    }
}

static void a_short_copy_writes_just_its_length(void **state)
{
    static const char from[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789abcdefghijklmnopqrstuvwxyz";

    (void)state;
    for (size_t length = 0; length < sizeof(from); length++) {
        char copied[sizeof(from) + 1] = "";
        char expected[sizeof(from) + 1] = "";

        copy_short(copied + 1, from, length);
        memcpy(expected + 1, from, length);
        assert_memory_equal(copied, expected, sizeof(expected));
    }
}

static void a_buffer_stops_at_its_limit(void **state)
{
    struct buffer buffer = buffer_with_limit(300);

    (void)state;
    buffer_fill(&buffer, 'a', 300);
    assert_false(buffer.failed);
    buffer_u8(&buffer, 'b');
    assert_true(buffer.failed);
    buffer_consume(&buffer, 298);
    assert_string_equal(buffer_string(&buffer), "aa");
    buffer_release(&buffer);
}

static void a_buffer_outgrows_its_storage_and_wipes_it(void **state)
{
    char storage[4];
    struct buffer buffer = buffer_in(storage, sizeof(storage), 6);

    (void)state;
    buffer_text(&buffer, "abc");
    assert_ptr_equal(buffer_string(&buffer), storage);
    buffer_text(&buffer, "def");
    assert_string_equal(buffer_string(&buffer), "abcdef");
    assert_memory_equal(storage, "\0\0\0", sizeof(storage));
    buffer_release(&buffer);

    buffer = buffer_in(storage, sizeof(storage), 2);
    buffer_text(&buffer, "abc");
    assert_true(buffer.failed);
    buffer_release(&buffer);
}

static void json_is_written_as_it_was_read(void **state)
{
    static const char text[] = "{\"a\":[\"x\",\"y\",\"\\\"\",1,\"\"],\"b\\\\\":\"\\u0001\",\"c\":{"
                               "\"d\":null},\"e\":\"f\"}";
    struct json *value = json_parse_answer(text);
    struct buffer written = buffer_with_limit(sizeof(text));

    (void)state;
    json_text_value(&written, NULL, value);
    assert_string_equal(buffer_string(&written), text);
    buffer_release(&written);
    json_free(value);
}

static void only_well_formed_utf8_is_valid(void **state)
{
    static const char *const bad[] = {"\xC0\x80", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82",
                                      "\x80"};
    char text[] = "a\x1B\xC2\x9B\xFF\xC3\xA9";

    (void)state;
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_false(utf8_is_valid(reader_of_string(bad[i])));
    assert_true(utf8_is_valid(reader_of_string("\xF0\x9F\x98\x80\xE2\x82\xAC")));
    text_make_printable(text);
    assert_string_equal(text, "a????\xC3\xA9");
}

static void decimals_are_neither_rounded_nor_cut(void **state)
{
    static const struct {
        const char *text;
        enum decimal_result result;
    } refused[] = {
        {"1000", DECIMAL_DOES_NOT_FIT},   {"0.001", DECIMAL_DOES_NOT_FIT},
        {"1e9999", DECIMAL_DOES_NOT_FIT}, {".", DECIMAL_NOT_A_NUMBER},
        {"1e", DECIMAL_NOT_A_NUMBER},     {"--1", DECIMAL_NOT_A_NUMBER},
        {"NaN", DECIMAL_NOT_A_NUMBER},    {"1 ", DECIMAL_NOT_A_NUMBER},
    };
    char text[DECIMAL_TEXT_SIZE];
    struct decimal number;

    (void)state;
    for (size_t i = 0; i < COUNT(refused); i++)
        assert_int_equal(decimal_parse(refused[i].text, 5, 2, &number), refused[i].result);
    assert_int_equal(decimal_parse("-1e-63", 63, 63, &number), DECIMAL_OK);
    decimal_format(&number, text);
    assert_string_equal(text, "-0.000000000000000000000000000000000000000000000000000000000000001");
}

static void no_character_encodes_to_an_order(void **state)
{
    const struct codepage *page = codepage_find(CCSID_US);

    (void)state;
    for (uint32_t character = 0; character < 0x200; character++)
        assert_in_range(codepage_byte(page, character), 0x40, 0xFE);
}

/* The pairs are those of a Japanese IBM i. */
static void a_double_byte_run_is_cut_whole_and_closed(void **state)
{
    const struct codepage *page = codepage_find(939);
    uint8_t bytes[8];

    (void)state;
    assert_int_equal(codepage_encode(page, "A必要B", bytes, 8), 8);
    assert_memory_equal(bytes, "\xC1\x0E\x47\xCA\x46\x55\x0F\xC2", 8);
    assert_int_equal(codepage_encode(page, "A必要B", bytes, 6), 8);
    assert_memory_equal(bytes, "\xC1\x0E\x47\xCA\x0F\x40", 6);
    assert_int_equal(codepage_encode(codepage_single_byte_half(page), "A必", bytes, 2), 2);
    assert_memory_equal(bytes, "\xC1\x6F", 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_nested_reader_cannot_reach_its_neighbour),
        cmocka_unit_test(a_scan_stops_at_the_first_other_byte_wherever_it_is),
        cmocka_unit_test(a_short_copy_writes_just_its_length),
        cmocka_unit_test(a_buffer_stops_at_its_limit),
        cmocka_unit_test(a_buffer_outgrows_its_storage_and_wipes_it),
        cmocka_unit_test(json_is_written_as_it_was_read),
        cmocka_unit_test(only_well_formed_utf8_is_valid),
        cmocka_unit_test(decimals_are_neither_rounded_nor_cut),
        cmocka_unit_test(no_character_encodes_to_an_order),
        cmocka_unit_test(a_double_byte_run_is_cut_whole_and_closed),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
