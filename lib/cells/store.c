#include "cells/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "cells/table.h"

enum {
    LOCK_WAIT_MS = 10000, /* for another command's compiling; then this one compiles for itself */
    PAUSE_US = 2000,
    COARSEST_SECONDS = 2, /* of a file system's times */
    ATTEMPTS = 3,
    FILE_MODE = 0660,
};

static uint64_t nanoseconds(struct timespec time)
{
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

static struct stamp stamp_of(const struct stat *file)
{
    return (struct stamp){file->st_ino, (uint64_t)file->st_size, nanoseconds(file->st_mtim),
                          nanoseconds(file->st_ctim), 0};
}

static struct stamp stamp_of_path(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 ? stamp_of(&file) : (struct stamp){0};
}

static bool same_file(struct stamp a, struct stamp b)
{
    return a.inode == b.inode && a.size == b.size && a.modified == b.modified &&
           a.changed == b.changed;
}

static void unload(struct store *store)
{
    index_release(&store->index);
    buffer_release(&store->image);
    if (store->mapping)
        munmap(store->mapping, store->file.size);
    store->mapping = NULL;
}

void store_release(struct store *store)
{
    unload(store);
    free(store->path);
}

static bool map_file(struct store *store)
{
    int fd = open(store->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (fd < 0)
        return false;
    struct stat file;
    if (fstat(fd, &file) == 0 && S_ISREG(file.st_mode)) {
        store->file = stamp_of(&file);
        void *mapping = mmap(NULL, store->file.size, PROT_READ, MAP_PRIVATE, fd, 0);
        store->mapping = mapping == MAP_FAILED ? NULL : mapping;
    }
    close(fd);
    return store->mapping && index_attach(&store->index, store->mapping, store->file.size);
}

/* A copy cannot be hurt by what happens to the file later. */
static bool copy_and_check(struct store *store)
{
    struct buffer image = {0};
    struct error ignored = {0};
    size_t size = store->file.size;
    unload(store);
    bool read = buffer_read_file(&image, store->path, size, &ignored);
    store->image = image;
    return read && index_attach(&store->index, image.data, image.length) &&
           index_check_all(&store->index);
}

static bool is_current(const struct store *store, const struct config *config)
{
    struct stamp source = store->index.header.source;
    return same_file(source, stamp_of_path(config->cells)) &&
           source.settings == table_settings(config);
}

static bool load(struct store *store, const struct config *config,
                 const struct cells_options *options)
{
    if (!store->path || options->rebuild || options->flaw)
        return false;
    if (map_file(store) && is_current(store, config) &&
        (options->lazy || (copy_and_check(store) && is_current(store, config))))
        return true;
    unload(store);
    return false;
}

/*
 * A file that is written twice within one tick of its clock keeps its times. So the tick of its
 * last change must be over before it is read, or the index could pass for current when it is not.
 */
static void await_next_tick(const struct stat *file)
{
    struct timespec now, tick_over = file->st_ctim;
    if (tick_over.tv_nsec == 0)
        tick_over.tv_sec += COARSEST_SECONDS;
    while (clock_gettime(CLOCK_REALTIME_COARSE, &now) == 0 &&
           nanoseconds(now) <= nanoseconds(tick_over) &&
           tick_over.tv_sec - now.tv_sec <= COARSEST_SECONDS)
        usleep(PAUSE_US);
}

/* Returns the stamp that the table had before it was read, in `source`. */
static bool read_table(struct table *table, struct stamp *source, struct error *error)
{
    const char *path = table->config->cells;
    struct stat file;
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return fail(error, STATUS_USAGE, "%s: cannot open the cell table: %m", path);
    if (fstat(fd, &file) == 0 && S_ISREG(file.st_mode)) {
        await_next_tick(&file);
        *source = stamp_of(&file);
    }
    table->size = source->size;
    bool done = table_read(table, fd, error);
    close(fd);
    return done;
}

/* A reader sees the old index or the new. After a crash the checksums stand in for fsync(). */
static void save(const struct store *store)
{
    char *draft = string_format("%s.new", store->path);
    unlink(draft);
    int fd = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, FILE_MODE);
    if (fd >= 0) {
        fchmod(fd, FILE_MODE);
        bool written = write_all(fd, store->image.data, store->image.length);
        if (close(fd) != 0 || !written || rename(draft, store->path) != 0)
            unlink(draft);
    }
    free(draft);
}

static void finish(struct store *store, struct table *table, struct stamp source, bool keep)
{
    table_compile(table);
    source.settings = table_settings(table->config);
    index_seal(&table->image, source);
    store->image = table->image;
    table->image = (struct buffer){0};
    index_attach(&store->index, store->image.data, store->image.length);
    if (keep && table->bad_rows == 0)
        save(store);
}

static bool compile(struct store *store, const struct config *config,
                    const struct cells_options *options, bool keep, struct error *error)
{
    for (unsigned attempt = 0; attempt < ATTEMPTS; attempt++) {
        struct table table = {.config = config, .options = options};
        struct stamp source = {0};
        struct error cause = {0};
        bool read = read_table(&table, &source, &cause);
        bool steady = !source.inode || same_file(source, stamp_of_path(config->cells));
        if (read && steady)
            finish(store, &table, source, keep);
        table_release(&table);
        if (options->progress)
            options->progress(options->context, 100);
        if (steady)
            return read || fail(error, cause.status, "%s", cause.text);
    }
    return fail(
        error, STATUS_USAGE,
        "%s: it keeps changing while it is read; write it under another name, then rename it",
        config->cells);
}

/* A descriptor that holds the right to write the index, or -1. */
static int take_lock(const struct config *config)
{
    struct error ignored = {0};
    char *path = config_state_path(config, "cells.lock", &ignored);
    int fd = path ? open(path, O_RDONLY | O_CREAT | O_CLOEXEC, FILE_MODE) : -1;
    free(path);
    if (fd < 0)
        return -1;
    fchmod(fd, FILE_MODE);
    for (int64_t end = clock_steady_ms() + LOCK_WAIT_MS; flock(fd, LOCK_EX | LOCK_NB) != 0;) {
        if (errno != EWOULDBLOCK || clock_steady_ms() > end) {
            close(fd);
            return -1;
        }
        usleep(PAUSE_US);
    }
    return fd;
}

bool store_open(struct store *store, const struct config *config,
                const struct cells_options *options, struct error *error)
{
    struct stat table;
    *store = (struct store){.regular = stat(config->cells, &table) == 0 && S_ISREG(table.st_mode)};
    if (store->regular && config->path && !options->in_memory)
        store->path = string_format("%s/cells.index", config->state);
    if (load(store, config, options))
        return true;
    int lock = store->path && !options->read_only ? take_lock(config) : -1;
    bool done = load(store, config, options) || compile(store, config, options, lock >= 0, error);
    if (lock >= 0)
        close(lock);
    return done;
}

bool store_changed(const struct store *store, const struct config *config)
{
    return (store->regular &&
            !same_file(store->index.header.source, stamp_of_path(config->cells))) ||
           (store->mapping && !same_file(store->file, stamp_of_path(store->path)));
}
