/* Asks lib/area/geofence what the ledger and the simulator ask, and prints yes or no. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "area/geofence/fence.h"
#include "common/tool.h"

static void answer(bool yes)
{
    puts(yes ? "yes" : "no");
}

/* Without a fence given, the info's own is asked. */
static void enclose_info(void *given, json_t *record, const char *place)
{
    (void)place;
    const json_t *info = json_array_get(json_object_get(record, "infos"), 0);
    struct buffer own = {0};
    struct error error = {0};
    if (!given && !record_hex(info, "warning_area_coordinates", &own, &error))
        tool_die(&error);
    const struct buffer *fence = given ? given : &own;
    answer(fence_encloses(fence->data, fence->length, json_object_get(info, "areas")));
    buffer_release(&own);
}

int main(int argc, char **argv)
{
    tool_init("fencetest", "");
    if (argc == 1) {
        tool_each_record(0, NULL, enclose_info, NULL);
        return tool_status();
    }
    struct buffer octets = {0};
    struct fence fence;
    struct error error = {0};
    if ((argc != 2 && argc != 4) || !buffer_add_unhex(&octets, argv[1], strlen(argv[1])))
        tool_usage("expected HEX LAT LON, or [HEX] and records on standard input");
    if (!fence_decode(&fence, octets.data, octets.length, &error))
        tool_die(&error);
    if (argc == 4)
        answer(
            fence_contains(&fence, (struct point){strtod(argv[2], NULL), strtod(argv[3], NULL)}));
    else
        tool_each_record(0, NULL, enclose_info, &octets);
    fence_release(&fence);
    buffer_release(&octets);
    return tool_status();
}
