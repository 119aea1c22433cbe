#!/bin/sh
# Prints the C source that base/embedded.h declares, with the named files in it.
set -eu
printf '#include "base/embedded.h"\n\n#include <string.h>\n'
number=0
for file; do
    number=$((number + 1))
    echo "static const unsigned char file_${number}[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo "};"
done
echo "const struct embedded_file embedded_files[] = {"
number=0
for file; do
    number=$((number + 1))
    echo "    {\"${file##*/}\", file_$number, sizeof(file_$number)},"
done
cat <<'END'
    {0},
};

struct reader embedded_find(const char *name)
{
    for (const struct embedded_file *file = embedded_files; file->name != NULL; file++) {
        if (strcmp(file->name, name) == 0)
            return reader_of(file->bytes, file->length);
    }
    return (struct reader){(const unsigned char *)"", 0, true};
}
END
