/* NEW-ENVIRON: see environ.h. */
#include "net/environ.h"

#include <libtelnet.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    SEED_LENGTH = 8,
    CCSID_MAX = 65535,
    ANY_CHARACTER_SET = 0,
    EURO_CHARACTER_SET = 695,
    TAIWAN_CHARACTER_SET = 1175,
    EXTENDED_JAPANESE_CHARACTER_SET = 32000,
};

/* Where the CCSID is not simply the code page. For a mixed one, that names only its half. */
static const struct {
    int code_page;
    int character_set;
    int ccsid;
} ccsids[] = {
    {37, EURO_CHARACTER_SET, 1140},  {273, EURO_CHARACTER_SET, 1141},
    {277, EURO_CHARACTER_SET, 1142}, {278, EURO_CHARACTER_SET, 1143},
    {280, EURO_CHARACTER_SET, 1144}, {284, EURO_CHARACTER_SET, 1145},
    {285, EURO_CHARACTER_SET, 1146}, {297, EURO_CHARACTER_SET, 1147},
    {500, EURO_CHARACTER_SET, 1148}, {871, EURO_CHARACTER_SET, 1149},
    {37, TAIWAN_CHARACTER_SET, 937}, {1027, EXTENDED_JAPANESE_CHARACTER_SET, 1399},
    {290, ANY_CHARACTER_SET, 930},   {1027, ANY_CHARACTER_SET, 939},
    {833, ANY_CHARACTER_SET, 933},   {836, ANY_CHARACTER_SET, 935},
};

void environ_build_request(struct buffer *body)
{
    uint32_t lowest = TELNET_ENVIRON_USERVAR + 1;

    buffer_u8(body, TELNET_ENVIRON_SEND);
    buffer_u8(body, TELNET_ENVIRON_USERVAR);
    buffer_text(body, "IBMRSEED");
    /* No marker and no IAC in the seed: tn5250j and others mishandle their escapes. */
    for (int i = 0; i < SEED_LENGTH; i++)
        buffer_u8(body, lowest + arc4random_uniform(TELNET_IAC - lowest));
    buffer_u8(body, TELNET_ENVIRON_VAR);
    buffer_u8(body, TELNET_ENVIRON_USERVAR);
}

void environ_build_device_request(struct buffer *body)
{
    buffer_u8(body, TELNET_ENVIRON_SEND);
    buffer_u8(body, TELNET_ENVIRON_USERVAR);
    buffer_text(body, "DEVNAME");
}

/* Reads up to the next marker. What does not fit is dropped, and `text` may be NULL. */
static void read_text(struct reader *body, char text[ENVIRON_VALUE_SIZE])
{
    size_t length = 0;
    int next;

    while ((next = reader_peek(body, 0)) > TELNET_ENVIRON_USERVAR || next == TELNET_ENVIRON_ESC) {
        if (next == TELNET_ENVIRON_ESC)
            reader_u8(body);
        uint8_t byte = reader_u8(body);
        if (text != NULL && length < ENVIRON_VALUE_SIZE - 1)
            text[length++] = (char)(byte >= ' ' && byte <= '~' ? byte : '?');
    }
    if (text != NULL)
        text[length] = '\0';
}

static int number_in(const char *value)
{
    long number = 0;

    text_to_integer(value, 1, CCSID_MAX, &number);
    return (int)number;
}

void environ_parse(struct reader body, struct environment *environment)
{
    reader_u8(&body); /* IS or INFO */
    while (body.left > 0) {
        char name[ENVIRON_VALUE_SIZE];
        char value[ENVIRON_VALUE_SIZE] = "";

        reader_u8(&body); /* VAR or USERVAR: tn5250 sends everything as VAR */
        read_text(&body, name);
        bool wanted = text_has_word("DEVNAME CODEPAGE CHARSET IBMSENDCONFREC", name);
        if (reader_skip_prefix(&body, &(uint8_t){TELNET_ENVIRON_VALUE}, 1))
            read_text(&body, wanted ? value : NULL);
        if (strcmp(name, "DEVNAME") == 0)
            text_copy(environment->device, sizeof(environment->device), value);
        else if (strcmp(name, "CODEPAGE") == 0)
            environment->code_page = number_in(value);
        else if (strcmp(name, "CHARSET") == 0)
            environment->character_set = number_in(value);
        else if (strcmp(name, "IBMSENDCONFREC") == 0)
            environment->wants_startup_response = strcasecmp(value, "YES") == 0;
    }
}

int environ_ccsid(const struct environment *environment)
{
    for (size_t i = 0; i < COUNT(ccsids); i++) {
        if (ccsids[i].code_page == environment->code_page &&
            (ccsids[i].character_set == ANY_CHARACTER_SET ||
             ccsids[i].character_set == environment->character_set))
            return ccsids[i].ccsid;
    }
    return environment->code_page;
}
