/* Cell tables and tables of geocodes: whatever loads must be a sound index. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "area/select/code_table.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void ignore_flaw(void *context, const char *text)
{
    (void)context;
    require(*text);
}

/* The cells are in order, each can be found, and a circle over the globe selects them all. */
static void check_cells(struct cells *cells)
{
    for (size_t i = 0; i < cells_count(cells); i++) {
        struct cell cell = cells_at(cells, i);
        require(i == 0 || cells_at(cells, i - 1).id < cell.id);
        require(fabs(cell.position.lat) <= 90 && fabs(cell.position.lon) <= 180);
        require(cells_seek(cells, cell.id) == i);
    }
    struct cell_set set;
    struct shape near = shape_circle(cells_at(cells, 0).position, 5000);
    struct shape globe = shape_circle((struct point){0, 0}, 2 * M_PI * EARTH_RADIUS);
    cell_set_init(&set, cells);
    cell_set_add_shape(&set, &near);
    require(cell_set_add_shape(&set, &globe) && set.count == cells_count(cells));
    size_t count;
    free(cell_set_groups(&set, &count));
    require(count > 0 && !cells_damaged(cells));
    cell_set_release(&set);
}

static void read_as_cells(const struct config *config, bool lenient)
{
    struct error error = {0};
    struct cells *cells =
        cells_open(config, &(struct cells_options){.flaw = lenient ? ignore_flaw : NULL}, &error);
    require(cells ? error.status == STATUS_DONE : error.status == STATUS_USAGE);
    if (cells)
        check_cells(cells);
    cells_close(cells);
}

static void read_as_geocodes(const char *path)
{
    struct geocode_index codes = {.firsts = json_object()};
    struct error error = {0};
    require(code_table_read(&codes, path, NULL, &error) == (error.status == STATUS_DONE));
    geocode_index_release(&codes);
}

/* Through a pipe, as a file that was just written would have to settle first. */
static int offer(char path[IDENT_TEXT_SIZE], const uint8_t *data, size_t size)
{
    enum {
        PIPE_SIZE = 65536
    };
    int ends[2];
    require(pipe(ends) == 0 && write_all(ends[1], data, size < PIPE_SIZE ? size : PIPE_SIZE));
    close(ends[1]);
    snprintf(path, IDENT_TEXT_SIZE, "/dev/fd/%d", ends[0]);
    return ends[0];
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char path[IDENT_TEXT_SIZE], plmn[] = "001-01", *plmns[] = {plmn};
    struct config config = {.cells = path, .plmns = {plmns, 1}, .gnb_id_bits = 24};
    for (int round = 0; round < 3; round++) {
        int fd = offer(path, data, size);
        if (round < 2)
            read_as_cells(&config, round);
        else
            read_as_geocodes(path);
        close(fd);
    }
    return 0;
}
