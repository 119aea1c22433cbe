/* gate5250 dds header: each record's buffer, as C structures or as a COBOL copybook. */
#include "cli/dds_commands.h"

#include "dds/level.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum {
    IDENTIFIER_SIZE = 128,
    COBOL_DIGITS_MAX = 38
};

/* Macros that the C library's usual headers define. */
#define C_MACROS "EOF NULL BUFSIZ EDOM ERANGE EILSEQ EINVAL EIO EPERM EBUSY EEXIST NAN INFINITY I"

struct language {
    char joiner;
    void (*begin)(const struct dds_file *file);
    void (*record)(const struct language *language, const struct dds_record *record);
    const char *end;
};

/* $, # and @ become D, N and A, and other letters their code points, each after the joiner. */
static const char *identifier(const struct language *language, const char *name,
                              char out[IDENTIFIER_SIZE])
{
    static const char signs[] = "$#@";
    struct buffer text = buffer_with_limit(IDENTIFIER_SIZE - 1);

    for (struct reader rest = reader_of_string(name); rest.left > 0;) {
        uint32_t character = utf8_read(&rest);
        const char *sign = character <= '~' ? strchr(signs, (int)character) : NULL;

        if (character <= '~' && (isalnum((int)character) || character == '_'))
            buffer_u8(&text, character);
        else if (sign != NULL)
            buffer_printf(&text, "%s%c%c", text.length > 0 ? "" : "X", language->joiner,
                          "DNA"[sign - signs]);
        else
            buffer_printf(&text, "%s%c%X", text.length > 0 ? "" : "X", language->joiner, character);
    }
    text_copy(out, IDENTIFIER_SIZE, buffer_string(&text));
    buffer_release(&text);
    return out;
}

/* A name in ten Latin-1 bytes, as a literal that both languages can join to others. */
static void print_padded(const char *name, bool is_cobol)
{
    struct reader rest = reader_of_string(name);
    bool is_plain = true;

    for (const char *each = name; *each != '\0'; each++)
        is_plain = is_plain && isascii(*each);
    if (is_plain) {
        printf("\"%-10s\"", name);
        return;
    }
    fputs(is_cobol ? "X\"" : "\"", stdout);
    for (int i = 0; i < NAME_LENGTH; i++)
        printf(is_cobol ? "%02X" : "\\%03o", (uint8_t)(rest.left > 0 ? utf8_read(&rest) : ' '));
    putchar('"');
}

static void print_format(const struct dds_record *record, bool is_cobol)
{
    const char *between = is_cobol ? " &\n           " : " ";
    char level[LEVEL_SIZE];

    dds_level(record, level);
    print_padded(record->file->name, is_cobol);
    fputs(between, stdout);
    print_padded(record->name, is_cobol);
    printf("%s\"%s\"", between, level);
}

static bool has_buffer(const struct dds_record *record)
{
    return record->summary.first_in_buffer != NULL;
}

static const struct language c_language;

static void begin_c(const struct dds_file *file)
{
    char name[IDENTIFIER_SIZE];

    identifier(&c_language, file->name, name);
    printf("/* The records of display file %s, from \"gate5250 dds header\". */\n"
           "#ifndef DSPF_%s_H\n#define DSPF_%s_H\n\n#include <gate5250/buffers.h>\n",
           name, name, name);
}

static void print_c_record(const struct language *language, const struct dds_record *record)
{
    char file[IDENTIFIER_SIZE];
    char name[IDENTIFIER_SIZE];
    char member[IDENTIFIER_SIZE];

    printf("\n#define %s_%s_FORMAT ", identifier(language, record->file->name, file),
           identifier(language, record->name, name));
    print_format(record, false);
    printf("\ntypedef struct {\n%s", has_buffer(record) ? "" : "    char unused;\n");
    FOR_EACH_IN_BUFFER(field, record) {
        identifier(language, field->name, member);
        printf("    char %s%s[%d];", member, text_has_word(C_MACROS, member) ? "_" : "",
               dds_buffer_length(field));
        if (dds_is_numeric(field))
            printf(" /* zoned, with %d decimal places */", field->decimals);
        putchar('\n');
    }
    printf("} %s_%s_t;\n", file, name);
}

static void begin_cobol(const struct dds_file *file)
{
    (void)file;
    puts("      *> The records of a display file, from \"gate5250 dds header\".");
}

static void print_picture(const struct dds_field *field)
{
    if (!dds_is_numeric(field) || field->length > COBOL_DIGITS_MAX) {
        printf("X(%d)", dds_buffer_length(field));
        return;
    }
    putchar('S');
    if (field->length > field->decimals)
        printf("9(%d)", field->length - field->decimals);
    if (field->decimals > 0)
        printf("V9(%d)", field->decimals);
}

/* Fields bear their record's name, since many good field names are reserved words. */
static void print_cobol_record(const struct language *language, const struct dds_record *record)
{
    char file[IDENTIFIER_SIZE];
    char name[IDENTIFIER_SIZE];
    char member[IDENTIFIER_SIZE];

    printf("\n       01  %s-%s-FORMAT\n           PIC X(%d) VALUE ",
           identifier(language, record->file->name, file), identifier(language, record->name, name),
           2 * NAME_LENGTH + LEVEL_LENGTH);
    print_format(record, true);
    printf(".\n       01  %s-%s-RECORD.\n%s", file, name,
           has_buffer(record) ? "" : "           05  FILLER PIC X.\n");
    FOR_EACH_IN_BUFFER(field, record) {
        identifier(language, field->name, member);
        printf("           05  %s-%s%s\n               PIC ", name, member,
               member[strlen(member) - 1] == '_' ? "X" : "");
        print_picture(field);
        puts(".");
    }
}

static const struct language c_language = {'_', begin_c, print_c_record, "\n#endif\n"};
static const struct language cobol_language = {'-', begin_cobol, print_cobol_record, ""};

enum exit_code command_dds_header(const struct invocation *invocation)
{
    const struct language *language =
        invocation->options[OPTION_C] != NULL ? &c_language : &cobol_language;
    struct dds_bundle bundle = {0};
    struct workbench bench;

    if ((invocation->options[OPTION_C] != NULL) == (invocation->options[OPTION_COBOL] != NULL))
        return complain(EXIT_USAGE, "give either --c or --cobol");
    enum exit_code code = workbench_open(&bench, invocation);
    if (code == EXIT_OK)
        code = workbench_compile(&bench, invocation->arguments.items[0], &bundle);
    if (code == EXIT_OK && bundle.file != NULL) {
        language->begin(bundle.file);
        for (const struct dds_record *record = bundle.file->records; record != NULL;
             record = record->next)
            language->record(language, record);
        fputs(language->end, stdout);
    }
    dds_bundle_release(&bundle);
    workbench_close(&bench);
    return code;
}
