#include "area/select/geocode_files.h"

#include "area/select/boundaries.h"
#include "area/select/code_table.h"
#include "util/base/memory.h"

/* The boundaries, then the table. */
static const char *file_at(const struct config *config, size_t i)
{
    return i < config->boundaries.count ? config->boundaries.items[i] : config->geocodes;
}

bool geocode_files_refresh(struct geocode_index *codes, const struct config *config,
                           struct error *error)
{
    size_t files = config->boundaries.count + (config->geocodes != NULL);
    bool current = codes->stamps != NULL;
    for (size_t i = 0; current && i < files; i++)
        current = stamp_same(codes->stamps[i], stamp_of_path(file_at(config, i)));
    if (current)
        return true;
    geocode_index_release(codes);
    struct file_stamp *stamps = memory_zeroed(files, sizeof *stamps);
    *codes = (struct geocode_index){
        .documents = json_array(), .firsts = json_object(), .stamps = stamps};
    for (size_t i = 0; i < files; i++) {
        const char *path = file_at(config, i);
        stamp_settle(stamps[i] = stamp_of_path(path));
        if (i < config->boundaries.count
                ? !boundaries_read(codes, path, error)
                : !code_table_read(codes, path, config->cells_encoding, error)) {
            geocode_index_release(codes);
            error->status = STATUS_USAGE;
            return false;
        }
    }
    return true;
}

bool geocode_files_check(const struct geocode_index *codes, struct error *error)
{
    bool sound = true;
    for (size_t i = 0; sound && i < codes->count; i++) {
        const struct geocode_entry *entry = &codes->entries[i];
        struct shapes shapes = {0};
        if (entry->geometry && (i == 0 || entry->geometry != entry[-1].geometry))
            sound = boundary_shapes(entry, &shapes, error);
        shapes_release(&shapes);
    }
    return sound;
}
