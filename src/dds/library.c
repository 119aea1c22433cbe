/* Libraries: see library.h. */
#include "dds/library.h"

#include "base/arena.h"

#include <ctype.h>
#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    FINE_TICK_MILLISECONDS = 50,
    COARSE_TICK_MILLISECONDS = 2000, /* of a file system that keeps whole seconds */
    DEPTH_MAX = 16,
    MEMBERS_MAX = 1000000,
    OBJECT_NAME_SIZE = 32,
    EXTENSION_SIZE = 16
};

/* Extensions in groups, the likeliest first. "-" stands for none. */
static const char *const extensions[USE_COUNT][3] = {
    [USE_DISPLAY] = {"DSPF DSPF38 DSP MNUDDS", "DDS", "TXT MBR SRC -"},
    [USE_REFERENCE] = {"PF PF38 TABLE LF LF38", "DDS SQL SQLT EXECSQL DDL TBL",
                       "DSPF DSPF38 DSP PRTF TXT MBR SRC -"},
    [USE_MESSAGES] = {"MSGF", "CLLE CLP CL", "MSG"},
};

struct member {
    const char *name;
    const char *extension;
    const char *path;
};

struct folder {
    const char *path;
    struct stamp stamp;
    struct folder *next;
};

struct library {
    char name[NAME_SIZE];
    struct buffer members; /* struct member, sorted by name and path */
    struct folder *folders;
    int depth;
    struct arena arena;
    char path[];
};

/* Kept short, for meanwhile each job that opens the file gets a copy of its own. */
static bool is_too_new(struct timespec changed)
{
    int tick = changed.tv_nsec != 0 ? FINE_TICK_MILLISECONDS : COARSE_TICK_MILLISECONDS;
    struct timespec now;

    clock_gettime(CLOCK_REALTIME, &now);
    int64_t age =
        (int64_t)(now.tv_sec - changed.tv_sec) * 1000 + (now.tv_nsec - changed.tv_nsec) / 1000000;
    return age <= tick;
}

struct stamp stamp_of(const char *path)
{
    struct stat status;

    if (stat(path, &status) != 0)
        return (struct stamp){.too_new = true};
    return (struct stamp){status.st_ctim, status.st_ino, is_too_new(status.st_ctim)};
}

bool stamp_is_current(const struct stamp *stamp, const char *path)
{
    struct stamp now = stamp_of(path);

    return !stamp->too_new && now.inode == stamp->inode &&
           now.changed.tv_sec == stamp->changed.tv_sec &&
           now.changed.tv_nsec == stamp->changed.tv_nsec;
}

struct library *library_new(const char *name, const char *path, bool deep)
{
    struct library *library = calloc(1, sizeof(*library) + strlen(path) + 1);

    if (library == NULL)
        return NULL;
    library->depth = deep ? DEPTH_MAX : 0;
    text_copy(library->name, sizeof(library->name), name);
    memcpy(library->path, path, strlen(path) + 1);
    library->members = buffer_with_limit(MEMBERS_MAX * sizeof(struct member));
    return library;
}

static void forget(struct library *library)
{
    buffer_release(&library->members);
    arena_release(&library->arena);
    library->folders = NULL;
}

void library_free(struct library *library)
{
    if (library != NULL)
        forget(library);
    free(library);
}

const char *library_name(const struct library *library)
{
    return library->name;
}

static void copy_in_capitals(char *to, size_t size, const char *from, size_t length)
{
    snprintf(to, size, "%.*s", (int)length, from);
    for (; *to != '\0'; to++)
        *to = (char)toupper((unsigned char)*to);
}

void library_object_name(const char *path, char *name, size_t size)
{
    const char *slash = strrchr(path, '/');
    const char *file = slash != NULL ? slash + 1 : path;

    copy_in_capitals(name, size, file, strcspn(file, "-."));
}

static void add_member(struct library *library, const char *path, const char *file)
{
    const char *dot = strrchr(file, '.');
    char extension[EXTENSION_SIZE] = "-";
    char name[OBJECT_NAME_SIZE];

    library_object_name(file, name, sizeof(name));
    if (dot != NULL)
        copy_in_capitals(extension, sizeof(extension), dot + 1, strlen(dot + 1));

    struct member member = {arena_string(&library->arena, name),
                            arena_string(&library->arena, extension),
                            arena_string(&library->arena, path)};
    buffer_append(&library->members, &member, sizeof(member));
}

static void index_folder(struct library *library, const char *path, int depth)
{
    struct folder *folder = arena_allocate(&library->arena, sizeof(*folder));
    struct dirent *entry;

    if (folder == NULL)
        return;
    *folder =
        (struct folder){arena_string(&library->arena, path), stamp_of(path), library->folders};
    library->folders = folder;

    DIR *directory = opendir(path);
    folder->stamp.too_new |= directory == NULL;
    while (directory != NULL && (entry = readdir(directory)) != NULL) {
        char inner[PATH_MAX];
        struct stat status;

        if (entry->d_name[0] == '.' ||
            snprintf(inner, sizeof(inner), "%s/%s", path, entry->d_name) >= PATH_MAX)
            continue;
        bool is_folder =
            entry->d_type == DT_DIR ||
            (entry->d_type == DT_UNKNOWN && lstat(inner, &status) == 0 && S_ISDIR(status.st_mode));
        if (!is_folder)
            add_member(library, inner, entry->d_name);
        else if (depth < library->depth)
            index_folder(library, inner, depth + 1);
    }
    if (directory != NULL)
        closedir(directory);
}

static int compare_members(const void *first, const void *second)
{
    const struct member *a = first;
    const struct member *b = second;
    int order = strcmp(a->name, b->name);

    return order != 0 ? order : strcmp(a->path, b->path);
}

static size_t member_count(const struct library *library)
{
    return library->members.length / sizeof(struct member);
}

void library_refresh(struct library *library)
{
    const struct folder *folder = library->folders;

    while (folder != NULL && stamp_is_current(&folder->stamp, folder->path))
        folder = folder->next;
    if (folder == NULL && library->folders != NULL && !library->arena.failed)
        return;
    forget(library);
    index_folder(library, library->path, 0);
    if (member_count(library) > 0)
        qsort(library->members.data, member_count(library), sizeof(struct member), compare_members);
}

const char *library_next_name(const struct library *library, size_t *next)
{
    const struct member *members = (const void *)library->members.data;
    const char *name = *next < member_count(library) ? members[*next].name : NULL;

    while (name != NULL && *next < member_count(library) && strcmp(members[*next].name, name) == 0)
        ++*next;
    return name;
}

const char *library_find(const struct library *library, const char *name, enum member_use use,
                         int *skip)
{
    const struct member *members = (const void *)library->members.data;
    size_t count = member_count(library);
    size_t first = 0;

    for (size_t end = count; first < end;) {
        size_t middle = (first + end) / 2;

        if (strcmp(members[middle].name, name) < 0)
            first = middle + 1;
        else
            end = middle;
    }
    for (size_t group = 0; group < COUNT(extensions[use]); group++) {
        for (size_t i = first; i < count && strcmp(members[i].name, name) == 0; i++) {
            if (text_has_word(extensions[use][group], members[i].extension) && (*skip)-- == 0)
                return members[i].path;
        }
    }
    return NULL;
}
