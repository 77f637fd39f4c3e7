/* The map as one self-contained SVG file. Its size is bounded however many cells there are. */
#include <stdlib.h>
#include <string.h>

#include "area/map/map.h"
#include "util/base/memory.h"

#define AREA_STYLE "stroke=\"#222\" stroke-width=\"1.6\" stroke-linejoin=\"round\""
#define AREA_FILL "#fdf0d0"
#define FENCE_STYLE "fill=\"none\" stroke=\"#8e24aa\" stroke-width=\"1.4\" stroke-dasharray=\"6 4\""

enum {
    WIDTH = 900, /* of the map proper; the legend stands to its right */
    MARGIN = 16,
    TOP = 44,
    BOTTOM = 48,
    LEGEND_WIDTH = 220,
    LEGEND_ROW = 22,
    TILE = 4,            /* pixels: the cells of one tile are drawn as one */
    MAX_DOTS = 4000,     /* with more cells than this, tiles are filled instead */
    MAX_COVERAGES = 300, /* more would hide each other */
    MAX_OUTLINE_POINTS = 20000,
    TITLE_CHARACTERS = 110,
};

struct canvas {
    struct buffer *out;
    const struct map *map;
    double per_lon, per_lat; /* pixels in a degree */
    int height;
};

static struct offset project(const struct canvas *canvas, struct point point)
{
    return (struct offset){(point.lon - canvas->map->view.west) * canvas->per_lon,
                           (canvas->map->view.north - point.lat) * canvas->per_lat};
}

static double shift_into_view(const struct canvas *canvas, struct box box)
{
    return turns_toward(box_centre(box).lon, box_centre(canvas->map->view).lon);
}

/* Leaves out the points that lie within `step` pixels of the last one drawn. */
static void add_ring(const struct canvas *canvas, const struct ring *ring, double step)
{
    double shift = shift_into_view(canvas, ring->box);
    struct offset last = {0};
    for (size_t i = 0; i + 1 < ring->count; i++) {
        struct offset at =
            project(canvas, (struct point){ring->points[i].lat, ring->points[i].lon + shift});
        if (i > 0 && fabs(at.x - last.x) < step && fabs(at.y - last.y) < step)
            continue;
        buffer_format(canvas->out, "%c%.1f %.1f", i ? ' ' : 'M', at.x, at.y);
        last = at;
    }
    buffer_add_string(canvas->out, "z");
}

static void add_sector(const struct canvas *canvas, struct sector sector)
{
    double pixels = sector.radius / METRES_PER_DEGREE * canvas->per_lat;
    struct ring ring = sector_outline(sector, pixels < 8 ? 8 : pixels < 60 ? 24 : 96);
    add_ring(canvas, &ring, 0);
    ring_release(&ring);
}

static void add_shapes(const struct canvas *canvas, const struct shapes *shapes)
{
    size_t points = 0;
    for (size_t i = 0; i < shapes->count; i++)
        points += shapes->items[i].ring_count ? shapes->items[i].rings[0].count : 0;
    for (size_t i = 0; i < shapes->count; i++) {
        const struct shape *shape = &shapes->items[i];
        buffer_add_string(canvas->out, "<path d=\"");
        /* A point is drawn as a small circle, to be seen at all. */
        double least = 4 / canvas->per_lat * METRES_PER_DEGREE;
        if (shape->ring_count == 0)
            add_sector(canvas,
                       (struct sector){.centre = shape->centre,
                                       .radius = shape->radius > 0 ? shape->radius : least});
        for (size_t j = 0; j < shape->ring_count; j++)
            add_ring(canvas, &shape->rings[j], points > MAX_OUTLINE_POINTS ? 2 : 0.5);
        buffer_add_string(canvas->out, "\"/>\n");
    }
}

static void add_layer(const struct canvas *canvas, const struct shapes *shapes, const char *style)
{
    if (shapes->count == 0)
        return;
    buffer_format(canvas->out, "<g %s>\n", style);
    add_shapes(canvas, shapes);
    buffer_add_string(canvas->out, "</g>\n");
}

static size_t count_marked(const struct map *map)
{
    return cells_count(map->cells) - map->counts[MARK_NONE] - map->counts[MARK_NEIGHBOUR];
}

static void add_coverage(const struct canvas *canvas, size_t rank)
{
    struct shapes polygons = {0};
    struct sector sector = cells_coverage(canvas->map->cells, rank, &polygons);
    if (polygons.count == 0 && sector.radius == 0)
        return;
    const char *colour = mark_styles[canvas->map->marks[rank]].colour;
    buffer_format(canvas->out, "<g fill=\"%s\" stroke=\"%s\">", colour, colour);
    add_shapes(canvas, &polygons);
    if (polygons.count == 0) {
        buffer_add_string(canvas->out, "<path d=\"");
        add_sector(canvas, sector);
        buffer_add_string(canvas->out, "\"/>");
    }
    buffer_add_string(canvas->out, "</g>\n");
    shapes_release(&polygons);
}

static void add_coverages(const struct canvas *canvas)
{
    const struct map *map = canvas->map;
    size_t marked = count_marked(map);
    if (marked == 0 || marked > MAX_COVERAGES)
        return;
    buffer_format(canvas->out,
                  "<g fill-rule=\"evenodd\" fill-opacity=\"%.3f\" stroke-opacity=\"0.3\" "
                  "stroke-width=\"0.7\">\n",
                  lesser(0.12, 1.2 / (double)marked));
    for (size_t rank = 0; rank < cells_count(map->cells); rank++)
        if (map->marks[rank] > MARK_NEIGHBOUR)
            add_coverage(canvas, rank);
    buffer_add_string(canvas->out, "</g>\n");
}

/* A sector is drawn a little way along its beam, so that those of one site stay apart. */
static struct offset cell_place(const struct canvas *canvas, size_t rank, double apart)
{
    struct sector sector = cells_coverage(canvas->map->cells, rank, NULL);
    sector.centre.lon += shift_into_view(canvas, box_at(sector.centre));
    struct offset at = project(canvas, sector.centre);
    if (sector.beamwidth > 0 && apart > 0) {
        at.x += apart * sin(sector.azimuth * RADIANS);
        at.y -= apart * cos(sector.azimuth * RADIANS);
    }
    return at;
}

static void add_dots(const struct canvas *canvas, enum map_mark mark)
{
    const struct map *map = canvas->map;
    double size = mark == MARK_NEIGHBOUR ? 4 : count_marked(map) > MAX_COVERAGES ? 5 : 7;
    buffer_format(canvas->out,
                  "<path stroke=\"%s\" stroke-width=\"%g\" stroke-linecap=\"round\" d=\"",
                  mark_styles[mark].colour, size);
    for (size_t rank = 0; rank < cells_count(map->cells); rank++) {
        if (map->marks[rank] != mark)
            continue;
        struct offset at = cell_place(canvas, rank, size / 2);
        buffer_format(canvas->out, "M%.0f %.0fh.1", at.x, at.y);
    }
    buffer_add_string(canvas->out, "\"/>\n");
}

static void add_tiles(const struct canvas *canvas, enum map_mark mark)
{
    const struct map *map = canvas->map;
    size_t across = WIDTH / TILE + 2, down = (size_t)canvas->height / TILE + 1;
    bool *tiles = memory_zeroed(across * down, sizeof *tiles);
    for (size_t rank = 0; rank < cells_count(map->cells); rank++) {
        struct offset at =
            map->marks[rank] == mark ? cell_place(canvas, rank, 0) : (struct offset){-1, -1};
        if (at.x >= 0 && at.x <= WIDTH && at.y >= 0 && at.y <= canvas->height)
            tiles[(size_t)at.y / TILE * across + (size_t)at.x / TILE] = true;
    }
    buffer_format(
        canvas->out,
        "<path stroke=\"%s\" transform=\"scale(%d) translate(0 .5)\" stroke-opacity=\"%g\" "
        "shape-rendering=\"crispEdges\" d=\"",
        mark_styles[mark].colour, TILE,
        mark == MARK_NEIGHBOUR  ? 0.5
        : mark == MARK_SELECTED ? 0.6
                                : 1);
    for (size_t i = 0, run; i < across * down; i += run + 1) {
        for (run = 0; tiles[i + run];)
            run++;
        if (run > 0)
            buffer_format(canvas->out, "M%zu %zuh%zu", i % across, i / across, run);
    }
    buffer_add_string(canvas->out, "\"/>\n");
    free(tiles);
}

static void add_text(struct buffer *out, const char *text)
{
    struct buffer plain = {0};
    text_add_printable(&plain, text, strlen(text));
    size_t characters = 0;
    for (const char *at = buffer_string(&plain); *at; at++) {
        if ((*at & 0xc0) != 0x80 && characters++ == TITLE_CHARACTERS) {
            buffer_add_string(out, "...");
            break;
        }
        if (strchr("<>&\"", *at))
            buffer_format(out, "&#%d;", *at);
        else if (strncmp(at, "\xef\xbf\xbe", 3) == 0 || strncmp(at, "\xef\xbf\xbf", 3) == 0)
            at += 2; /* U+FFFE and U+FFFF are no characters of XML */
        else
            buffer_add(out, at, 1);
    }
    buffer_release(&plain);
}

static void add_heading(const struct canvas *canvas)
{
    const struct strings *titles = &canvas->map->titles;
    buffer_format(canvas->out, "<text x=\"%d\" y=\"28\" font-size=\"16\" font-weight=\"bold\">",
                  MARGIN);
    if (titles->count > 1)
        buffer_format(canvas->out, "%zu alerts, the first ", titles->count);
    add_text(canvas->out, titles->count ? titles->items[0] : "Cells of the area");
    buffer_add_string(canvas->out, "</text>\n");
}

/* The scale bar, which is exact at the middle latitude. */
static void add_scale(const struct canvas *canvas)
{
    double per_metre = canvas->per_lat / METRES_PER_DEGREE, most = WIDTH / 4.0 / per_metre;
    double metres = pow(10, floor(log10(most)));
    metres *= most / metres >= 5 ? 5 : most / metres >= 2 ? 2 : 1;
    int y = TOP + canvas->height + 26;
    buffer_format(
        canvas->out,
        "<path d=\"M%d %dv8h%.1fv-8\" fill=\"none\" stroke=\"#222\" stroke-width=\"2\"/>\n",
        MARGIN + 1, y - 8, metres * per_metre);
    buffer_format(canvas->out, "<text x=\"%.0f\" y=\"%d\">%g %s</text>\n",
                  MARGIN + 10 + metres * per_metre, y + 1, metres < 1000 ? metres : metres / 1000,
                  metres < 1000 ? "m" : "km");
    struct point centre = box_centre(canvas->map->view);
    buffer_format(canvas->out,
                  "<text x=\"%d\" y=\"%d\" text-anchor=\"end\" fill=\"#555\">centre %.4f, %.4f; "
                  "north is up</text>\n",
                  MARGIN + WIDTH, y + 1, centre.lat, centre.lon + turns_toward(centre.lon, 0));
}

static void add_key(struct buffer *out, int *y, const char *style, const char *label)
{
    buffer_format(
        out, "<rect y=\"%d\" width=\"20\" height=\"12\" %s/><text x=\"28\" y=\"%d\">%s</text>\n",
        *y, style, *y + 11, label);
    *y += LEGEND_ROW;
}

static void add_legend(const struct canvas *canvas)
{
    const struct map *map = canvas->map;
    struct buffer *out = canvas->out;
    int y = 0;
    buffer_format(out, "<g id=\"legend\" transform=\"translate(%d %d)\">\n", WIDTH + 2 * MARGIN,
                  TOP + 2);
    if (map->areas.count > 0)
        add_key(out, &y, "fill=\"" AREA_FILL "\" " AREA_STYLE, "area");
    if (map->fences.count > 0)
        add_key(out, &y, FENCE_STYLE, "geo-fence");
    for (enum map_mark mark = MARK_COUNT - 1; mark > MARK_NONE; mark--) {
        if (map->counts[mark] == 0)
            continue;
        buffer_format(out,
                      "<circle cx=\"10\" cy=\"%d\" r=\"5\" fill=\"%s\"/><text x=\"28\" "
                      "y=\"%d\">%s: %zu</text>\n",
                      y + 6, mark_styles[mark].colour, y + 11, mark_styles[mark].label,
                      map->counts[mark]);
        y += LEGEND_ROW;
    }
    if (map->unplaced > 0)
        buffer_format(out, "<text x=\"28\" y=\"%d\">not in the table: %zu</text>\n", y + 11,
                      map->unplaced);
    buffer_add_string(out, "</g>\n");
}

static void add_map(const struct canvas *canvas)
{
    const struct map *map = canvas->map;
    buffer_format(canvas->out, "<svg x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\">\n", MARGIN, TOP,
                  WIDTH, canvas->height);
    add_layer(canvas, &map->areas, "fill=\"" AREA_FILL "\" fill-rule=\"evenodd\"");
    add_coverages(canvas);
    for (enum map_mark mark = MARK_NEIGHBOUR; mark < MARK_COUNT; mark++) {
        if (map->counts[mark] > MAX_DOTS)
            add_tiles(canvas, mark);
        else if (map->counts[mark] > 0)
            add_dots(canvas, mark);
    }
    add_layer(canvas, &map->areas, "fill=\"none\" " AREA_STYLE);
    add_layer(canvas, &map->fences, FENCE_STYLE);
    buffer_format(canvas->out,
                  "<rect width=\"%d\" height=\"%d\" fill=\"none\" stroke=\"#888\" "
                  "stroke-width=\"2\"/>\n</svg>\n",
                  WIDTH, canvas->height);
}

void map_add_svg(struct buffer *out, const struct map *map)
{
    struct box view = map->view;
    struct canvas canvas = {.out = out, .map = map, .per_lon = WIDTH / (view.east - view.west)};
    canvas.per_lat = canvas.per_lon / greater(0.01, cos(box_centre(view).lat * RADIANS));
    canvas.height = (int)ceil((view.north - view.south) * canvas.per_lat);
    int width = WIDTH + 2 * MARGIN + LEGEND_WIDTH;
    int height = TOP + (int)greater(canvas.height + BOTTOM, (MARK_COUNT + 2) * LEGEND_ROW);
    buffer_format(out,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                  "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"14\">\n"
                  "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
                  width, height, width, height);
    add_heading(&canvas);
    add_map(&canvas);
    add_scale(&canvas);
    add_legend(&canvas);
    buffer_add_string(out, "</svg>\n");
}
