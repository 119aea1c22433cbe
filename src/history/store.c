/* Writing batches: see store.h. */
#include "history/store.h"

#include "base/text.h"
#include "history/picture.h"
#include "loop/worker.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    ENTRIES_A_TRANSACTION = 1000 /* so that another daemon never waits long */
};

#define AS_PARAMETER(name) ", ?"

static void write_job(struct store *store, struct reader bytes)
{
    static const char sql[] =
        "REPLACE INTO jobs (" JOB_COLUMNS ") VALUES (?" JOB_TEXTS(AS_PARAMETER)
            JOB_INTEGERS(AS_PARAMETER) ", ?)";
    sqlite3_stmt *statement = database_prepare(&store->database, sql, WITH_NOTHING);
    struct job_row row;

    if (!job_row_read(&bytes, &row))
        return;
    job_row_bind(&row, statement);
    database_step(&store->database, statement);
}

static void write_trail(struct store *store, const struct batch *batch, struct reader bytes)
{
    sqlite3_stmt *statement = database_prepare(
        &store->database, "INSERT INTO trails (daemon, batch, progress) VALUES (?, ?, ?)",
        WITH(store->daemon, batch->number));

    bind_bytes(statement, 3, bytes);
    database_step(&store->database, statement);
}

/* Returns whether it was a screen, and not an answer. */
static bool write_frame(struct store *store, struct reader bytes)
{
    struct database *database = &store->database;
    struct frame frame;

    if (!frame_read(bytes, &frame))
        return false;
    const char *const texts[] = {frame.key,    frame.library, frame.file,
                                 frame.record, frame.screen,  frame.host_user};
    struct integers integers = WITH(frame.job, frame.number, frame.time);
    int parameter = (int)integers.count + 1;
    sqlite3_stmt *statement = database_prepare(
        database,
        "INSERT INTO frames (job, number, time, key, library, file, record, screen, host_user,"
        " picture) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        integers);

    for (size_t i = 0; i < COUNT(texts); i++)
        bind_text(statement, parameter++, texts[i]);
    bind_bytes(statement, parameter, picture_pack(store->packer, frame.picture));
    database_step(database, statement);
    words_add(store, sqlite3_last_insert_rowid(database->handle), frame.picture);
    return frame.key[0] == '\0';
}

static void write_bookkeeping(struct store *store, const struct batch *batch)
{
    daemons_note_alive(store);
    database_run(&store->database, "DELETE FROM trails WHERE daemon = ? AND batch < ?",
                 WITH(store->daemon, batch->oldest_trail));
    if (batch->last_job_number != 0)
        database_run(&store->database, "UPDATE numbering SET last_job = ?",
                     WITH(batch->last_job_number));
}

static void drop_entries(struct batch *batch, const struct entry *end)
{
    for (struct entry *entry; (entry = STAILQ_FIRST(&batch->entries)) != end;) {
        STAILQ_REMOVE_HEAD(&batch->entries, link);
        batch->bytes -= entry->length;
        free(entry);
    }
}

static void write_transaction(struct store *store, struct batch *batch)
{
    const struct entry *entry = STAILQ_FIRST(&batch->entries);
    uint64_t screens = 0;

    store->volume = -1;
    database_run(&store->database, "BEGIN IMMEDIATE", WITH_NOTHING);
    for (int count = 0;
         entry != NULL && count < ENTRIES_A_TRANSACTION && database_is_sound(&store->database);
         count++, entry = STAILQ_NEXT(entry, link)) {
        struct reader bytes = reader_of(entry->bytes, entry->length);

        if (entry->kind == ENTRY_JOB)
            write_job(store, bytes);
        else if (entry->kind == ENTRY_TRAIL)
            write_trail(store, batch, bytes);
        else
            screens += write_frame(store, bytes);
        worker_give_way();
    }
    if (entry == NULL)
        write_bookkeeping(store, batch);
    database_run(&store->database, "COMMIT", WITH_NOTHING);
    if (!database_is_sound(&store->database))
        return;
    store->screens_written += screens;
    drop_entries(batch, entry);
}

static void open_if_closed(struct store *store)
{
    if (store_has_moved(store))
        database_close(&store->database);
    if (store->packer == NULL && (store->packer = packer_new()) == NULL)
        database_fail(&store->database, SQLITE_NOMEM, "out of memory");
    if (store->database.handle == NULL)
        store_open(store);
}

/* After a failure the database is opened afresh, which mends whatever can be mended. */
static void conclude(struct store *store)
{
    struct database *database = &store->database;
    bool has_failed = !database_is_sound(database);

    text_copy(store->failure, sizeof(store->failure), has_failed ? database->cause : "");
    if (has_failed && !store_is_in_memory(store))
        database_close(database);
    else
        database_settle(database);
}

static void try_to_write(struct store *store, struct batch *batch)
{
    struct database *database = &store->database;

    open_if_closed(store);
    /* Deleting comes first, since it may make the room that writing needs. */
    prune(store, batch);
    do
        write_transaction(store, batch);
    while (!STAILQ_EMPTY(&batch->entries) && database_is_sound(database));
    if (batch->tidies)
        daemons_end_jobs_of_dead(store);
    if (store_is_in_memory(store))
        prune_jobs_in_memory(store);
    int64_t size_before = store->size;
    if (store_measure(store) > batch->max_size && store->size > size_before)
        store->has_more_to_delete = true;
}

void store_write(struct store *store, struct batch *batch)
{
    if (store->damage[0] != '\0' && store->database.handle != NULL)
        database_fail(&store->database, SQLITE_CORRUPT, "%s", store->damage);
    else
        try_to_write(store, batch);
    store->damage[0] = '\0';
    if (database_is_damaged(&store->database)) {
        store_set_aside(store);
        try_to_write(store, batch);
    }
    conclude(store);
}

int store_start(struct store *store, const char *directory)
{
    *store = (struct store){.lock = -1};
    if (directory != NULL) {
        text_copy(store->directory, sizeof(store->directory), directory);
        snprintf(store->path, sizeof(store->path), "%s/" DATABASE_NAME, store->directory);
    }
    open_if_closed(store);
    int64_t last =
        database_integer(&store->database, "SELECT last_job FROM numbering", WITH_NOTHING);
    store_measure(store);
    conclude(store);
    if (store->daemon == 0)
        store->daemon = daemons_new_id();
    return last > 0 && last < INT_MAX ? (int)last : 0;
}

void store_stop(struct store *store)
{
    daemons_leave(store);
    /* The last connection to close then leaves one file, which is all that a copy needs. */
    if (store->database.handle != NULL && database_is_sound(&store->database))
        sqlite3_db_config(store->database.handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    database_close(&store->database);
    packer_free(store->packer);
    store->packer = NULL;
}
