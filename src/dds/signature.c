/*
 * Checks each keyword against its row of the table, and resolves the fields and records
 * that it names. After this, the run time can trust a keyword's parameters.
 */
#include "dds/unit.h"

#include "base/decimal.h"

#include <string.h>

enum {
    TERM_SIZE = 128,
    NUMBER_MAX = 99999
};

struct match {
    const struct dds_file *file;
    const struct dds_record *record; /* NULL at file level */
    int response;
    const char *unknown; /* a name that would have matched, had it existed */
    const char *unknown_kind;
};

static const struct {
    const char *term;
    const char *signature;
} groups[] = {
    {"(*COLOR)", "*COLOR GRN|WHT|RED|TRQ|YLW|PNK|BLU"},
    {"(*DSPATR)", "*DSPATR [BL|CS|HI|ND|RI|UL...]"},
    {"(*CHAR)", "*CHAR text"},
    {"(*TEXT)", "*TEXT text|&field"},
    {"(*NUMCOL)", "*NUMCOL number"},
    {"(*NUMROW)", "*NUMROW number"},
    {"(*GUTTER)", "*GUTTER number"},
    {"pair", "text|*BLANK|*CUR text|*BLANK|*CUR"},
};

static bool is_any_word(struct match *match, struct dds_parameter *parameter)
{
    (void)match;
    (void)parameter;
    return true;
}

static bool is_special(struct match *match, struct dds_parameter *parameter)
{
    (void)match;
    return parameter->text[0] == '*';
}

static bool is_number(struct match *match, struct dds_parameter *parameter)
{
    long number;

    (void)match;
    if (!text_to_integer(parameter->text, 0, NUMBER_MAX, &number))
        return false;
    parameter->number = (int)number;
    return true;
}

static bool is_indicator(struct match *match, struct dds_parameter *parameter)
{
    if (!is_number(match, parameter) || parameter->number < 1 || parameter->number > INDICATOR_MAX)
        return false;
    match->response = parameter->number;
    return true;
}

static bool is_key(struct match *match, struct dds_parameter *parameter)
{
    (void)match;
    parameter->number = dds_key_number(parameter->text);
    return parameter->number != 0;
}

static bool found(struct match *match, const void *thing, const char *kind, const char *name)
{
    if (thing == NULL && strchr("*&0123456789", name[0]) == NULL) {
        match->unknown = name;
        match->unknown_kind = kind;
    }
    return thing != NULL;
}

static bool is_field(struct match *match, struct dds_parameter *parameter)
{
    const char *name = parameter->text + (parameter->text[0] == '&');

    parameter->field = match->record != NULL ? dds_field_named(match->record, name) : NULL;
    return found(match, parameter->field, "field of this record", name);
}

static bool is_marked_field(struct match *match, struct dds_parameter *parameter)
{
    return parameter->text[0] == '&' && is_field(match, parameter);
}

static bool is_record(struct match *match, struct dds_parameter *parameter)
{
    parameter->record = dds_record_named(match->file, parameter->text);
    return found(match, parameter->record, "record of this file", parameter->text);
}

/* The kinds of unquoted word. A value is checked against its field later. */
static const struct {
    const char *term;
    bool (*matches)(struct match *match, struct dds_parameter *parameter);
} word_kinds[] = {
    {"word", is_any_word}, {"value", is_any_word},      {"special", is_special},
    {"number", is_number}, {"indicator", is_indicator}, {"key", is_key},
    {"field", is_field},   {"&field", is_marked_field}, {"record", is_record},
};

static bool match_form(struct match *match, struct reader form, struct dds_parameter *parameter);

static bool match_choice(struct match *match, const char *term, struct dds_parameter *parameter)
{
    if (strcmp(term, "anything") == 0)
        return true;
    if (parameter->kind == PARAMETER_TEXT)
        return text_has_word("text value", term);
    for (size_t i = 0; i < COUNT(groups) && parameter->kind == PARAMETER_GROUP; i++) {
        if (strcmp(groups[i].term, term) == 0)
            return match_form(match, reader_of_string(groups[i].signature), parameter->members);
    }
    for (size_t i = 0; i < COUNT(word_kinds) && parameter->kind == PARAMETER_WORD; i++) {
        if (strcmp(word_kinds[i].term, term) == 0)
            return word_kinds[i].matches(match, parameter);
    }
    return parameter->kind == PARAMETER_WORD && strcmp(parameter->text, term) == 0;
}

static struct reader next_part(struct reader *text, uint8_t separator)
{
    struct reader part;

    return reader_take_until(text, separator, &part) ? part : reader_take(text, text->left);
}

static bool match_term(struct match *match, struct reader term, struct dds_parameter *parameter)
{
    while (parameter != NULL && term.left > 0) {
        struct reader part = next_part(&term, '|');
        char choice[TERM_SIZE];

        if (reader_string(&part, choice, sizeof(choice)) && match_choice(match, choice, parameter))
            return true;
    }
    return false;
}

static bool match_form(struct match *match, struct reader form, struct dds_parameter *parameter)
{
    while (form.left > 0) {
        struct reader term = next_part(&form, ' ');
        bool optional = reader_skip_prefix(&term, "[", 1);
        int count = 0;

        term.left -= optional;
        bool repeats = reader_peek(&term, term.left - 1) == '.';
        term.left -= repeats ? strlen("...") : 0;
        for (; (count == 0 || repeats) && match_term(match, term, parameter); count++)
            parameter = parameter->next;
        if (count == 0 && !optional)
            return false;
    }
    return parameter == NULL;
}

static bool match_signature(struct match *match, const char *signature,
                            struct dds_parameter *parameters)
{
    const char *end;

    while ((end = strstr(signature, " or ")) != NULL) {
        if (match_form(match, reader_of(signature, (size_t)(end - signature)), parameters))
            return true;
        signature = end + strlen(" or ");
        match->response = 0;
    }
    return match_form(match, reader_of_string(signature), parameters);
}

static void check_parameters(struct unit *unit, const struct dds_record *record,
                             struct dds_keyword *keyword)
{
    const char *signature = dds_keyword_rules[keyword->id].signature;
    struct match match = {.file = unit->file, .record = record};

    if (match_signature(&match, signature, keyword->parameters)) {
        keyword->response = match.response;
        return;
    }
    if (match.unknown != NULL)
        unit_error(unit, keyword->origin, "%s names %s, which is no %s", keyword->name,
                   match.unknown, match.unknown_kind);
    else if (signature[0] == '\0')
        unit_error(unit, keyword->origin, "%s takes no parameters", keyword->name);
    else
        unit_error(unit, keyword->origin, "%s takes (%s)", keyword->name, signature);
    keyword->id = KEYWORD_OTHER;
}

static void report_unknown(struct unit *unit, const struct dds_keyword *keyword)
{
    struct nearest nearest = {.wanted = keyword->name};

    for (size_t i = 0; i < COUNT(dds_keyword_rules); i++)
        nearest_offer(&nearest, dds_keyword_rules[i].name);
    unit_error(unit, keyword->origin, "%s is no display file keyword; the nearest is %s",
               keyword->name, nearest.best);
}

/* Once for each keyword of a file. */
static void report_effect(struct unit *unit, const struct dds_keyword *keyword)
{
    static const struct {
        enum dds_severity severity;
        const char *text;
    } reports[] = {
        [ENHANCED_ONLY] = {DDS_NOTE, "is ignored, as IBM i ignores it under ENHDSP(*NO)"},
        [NO_EFFECT] = {DDS_WARNING, "has no effect here"},
        [UIM_HELP] = {DDS_WARNING, "has no effect here: it needs IBM's UIM help"},
    };
    enum dds_effect effect = dds_keyword_rules[keyword->id].effect;

    static const struct {
        enum dds_keyword_id id;
        const char *word;
    } idle_values[] = {
        {KEYWORD_CHECK, "RL"},
        {KEYWORD_CHECK, "RLTB"},
        {KEYWORD_DSPATR, "OID"},
        {KEYWORD_DSPATR, "SP"},
    };

    for (size_t i = 0; i < COUNT(idle_values); i++) {
        if (keyword->id == idle_values[i].id && dds_has_word(keyword, idle_values[i].word))
            unit_report(unit, DDS_WARNING, keyword->origin, "%s(%s) has no effect here",
                        keyword->name, idle_values[i].word);
    }
    if (reports[effect].text == NULL || unit->warned[keyword->id])
        return;
    unit->warned[keyword->id] = true;
    unit_report(unit, reports[effect].severity, keyword->origin, "%s %s", keyword->name,
                reports[effect].text);
}

void check_keywords(struct unit *unit, const struct dds_record *record, struct dds_keyword *list,
                    enum dds_level level)
{
    static const char *const level_names[] = {
        [AT_FILE] = "the file",
        [AT_RECORD] = "a record",
        [AT_FIELD] = "a field",
        [AT_HELP] = "a help area",
    };

    for (struct dds_keyword *keyword = list; keyword != NULL; keyword = keyword->next) {
        if (keyword->id == KEYWORD_OTHER) {
            report_unknown(unit, keyword);
        } else if (!(dds_keyword_rules[keyword->id].levels & level)) {
            unit_error(unit, keyword->origin, "%s is not valid on %s", keyword->name,
                       level_names[level]);
            keyword->id = KEYWORD_OTHER;
        } else {
            report_effect(unit, keyword);
            check_parameters(unit, record, keyword);
        }
        if (keyword->size_name == NULL)
            continue;
        keyword->size = dds_size_named(unit->file, keyword->size_name);
        if (keyword->size == SIZE_ANY)
            unit_error(unit, at_column(keyword->origin, COLUMN_CONDITION + 1),
                       "DSPSIZ names no size %s", keyword->size_name);
    }
}
