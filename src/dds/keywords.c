/* The keyword table: see keywords.h. */
#include "dds/keywords.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

enum {
    FUNCTION_KEY_MAX = 24
};

const struct dds_keyword_rule dds_keyword_rules[KEYWORD_OTHER] = {
#define AS_ROW(name, levels, effect, signature) {#name, levels, effect, signature},
    DDS_KEYWORD_TABLE(AS_ROW)
#undef AS_ROW
};

static const struct {
    const char *name;
    enum dds_keyword_id id;
} synonyms[] = {
    {"CMP", KEYWORD_COMP},
    {"ROLLDOWN", KEYWORD_PAGEUP},
    {"ROLLUP", KEYWORD_PAGEDOWN},
    {"SETOFF", KEYWORD_SETOF},
};

int dds_key_number(const char *word)
{
    long number;

    if (strlen(word) != strlen("CAnn") || word[0] != 'C' || (word[1] != 'A' && word[1] != 'F') ||
        !isdigit((unsigned char)word[2]) ||
        !text_to_integer(word + 2, 1, FUNCTION_KEY_MAX, &number))
        return 0;
    return (int)number;
}

enum dds_keyword_id dds_keyword_named(const char *name)
{
    if (dds_key_number(name) != 0)
        return name[1] == 'A' ? KEYWORD_CAnn : KEYWORD_CFnn;
    for (size_t i = 0; i < COUNT(dds_keyword_rules); i++) {
        if (strcmp(dds_keyword_rules[i].name, name) == 0)
            return (enum dds_keyword_id)i;
    }
    for (size_t i = 0; i < COUNT(synonyms); i++) {
        if (strcmp(synonyms[i].name, name) == 0)
            return synonyms[i].id;
    }
    return KEYWORD_OTHER;
}
