/* The map as a FeatureCollection (RFC 7946), a feature on each line. */
#include "area/map/map.h"
#include "util/jsonl/cells.h"

enum {
    CIRCLE_CORNERS = 128,
    MAX_NEIGHBOURS = 20000, /* more would only make the file slow to open */
};

static void add_position(struct buffer *out, struct point point)
{
    buffer_format(out, "[%.10g,%.10g]", round(point.lon * 1e7) / 1e7, round(point.lat * 1e7) / 1e7);
}

/* Outlines run anticlockwise and holes clockwise, and a ring has four positions at least. */
static void add_ring(struct buffer *out, const struct ring *ring, bool hole)
{
    bool reversed = (ring_area(ring) < 0) != hole;
    for (size_t i = 0; i < ring->count || i < 4; i++) {
        size_t at = i < ring->count ? i : 0;
        buffer_add_string(out, i ? "," : "[");
        add_position(out, ring->points[reversed ? ring->count - 1 - at : at]);
    }
    buffer_add_string(out, "]");
}

static void add_polygon(struct buffer *out, const struct ring *rings, size_t count)
{
    buffer_add_string(out, "{\"type\":\"Polygon\",\"coordinates\":");
    for (size_t i = 0; i < count; i++) {
        buffer_add_string(out, i ? "," : "[");
        add_ring(out, &rings[i], i > 0);
    }
    buffer_add_string(out, "]}");
}

static void add_point(struct buffer *out, struct point point)
{
    buffer_add_string(out, "{\"type\":\"Point\",\"coordinates\":");
    add_position(out, point);
    buffer_add_string(out, "}");
}

static void open_feature(struct buffer *out, const char *kind)
{
    buffer_format(out, "%s\n{\"type\":\"Feature\",\"properties\":{\"kind\":\"%s\"",
                  out->data[out->length - 1] == '[' ? "" : ",", kind);
}

static void add_shape(struct buffer *out, const struct shape *shape, const char *kind)
{
    open_feature(out, kind);
    if (shape->ring_count == 0)
        buffer_format(out, ",\"radius\":%.0f", shape->radius);
    buffer_add_string(out, "},\"geometry\":");
    if (shape->ring_count > 0) {
        add_polygon(out, shape->rings, shape->ring_count);
    } else if (shape->radius > 0) {
        struct ring ring = sector_outline(
            (struct sector){.centre = shape->centre, .radius = shape->radius}, CIRCLE_CORNERS);
        add_polygon(out, &ring, 1);
        ring_release(&ring);
    } else {
        add_point(out, shape->centre);
    }
    buffer_add_string(out, "}");
}

static void add_cell(struct buffer *out, const struct map *map, size_t rank)
{
    const struct mark_style *style = &mark_styles[map->marks[rank]];
    struct sector sector = cells_coverage(map->cells, rank, NULL);
    cell_id id = cells_id_at_rank(map->cells, rank);
    char name[IDENT_TEXT_SIZE];
    cell_format(name, id);
    open_feature(out, "cell");
    buffer_format(out, ",\"cell\":\"%s\"", name);
    const char *flag = record_radio_flag(cell_radio(id));
    if (flag)
        buffer_format(out, ",\"%s\":true", flag);
    buffer_format(out, ",\"state\":\"%s\",\"marker-color\":\"%s\"", style->name, style->colour);
    if (sector.radius > 0)
        buffer_format(out, ",\"radius\":%.0f", sector.radius);
    if (sector.beamwidth > 0)
        buffer_format(out, ",\"azimuth\":%g,\"beamwidth\":%g", sector.azimuth, sector.beamwidth);
    buffer_add_string(out, "},\"geometry\":");
    add_point(out, sector.centre);
    buffer_add_string(out, "}");
}

void map_add_geojson(struct buffer *out, const struct map *map)
{
    buffer_add_string(out, "{\"type\":\"FeatureCollection\",\"features\":[");
    for (size_t i = 0; i < map->areas.count; i++)
        add_shape(out, &map->areas.items[i], "area");
    for (size_t i = 0; i < map->fences.count; i++)
        add_shape(out, &map->fences.items[i], "fence");
    enum map_mark least =
        map->counts[MARK_NEIGHBOUR] > MAX_NEIGHBOURS ? MARK_NEIGHBOUR + 1 : MARK_NEIGHBOUR;
    for (size_t rank = 0; rank < cells_count(map->cells); rank++)
        if (map->marks[rank] >= least)
            add_cell(out, map, rank);
    buffer_add_string(out, "\n]}\n");
}
