#include "lab/sim/indication.h"

#include <stdio.h>

#include "lab/sim/names.h"
#include "util/jsonl/record.h"

enum {
    MAX_EMPTY_NODES = 256,
    MAX_NR_AREAS = 2048,
};

static json_t *list_entry(const struct network *network, const struct result *result, size_t i)
{
    json_t *cell = name_cell(network, result->cells.items[i]);
    if (!result->request->stop)
        return cell;
    return json_pack("{so si}", "cell", cell, "broadcasts", result->made[i]);
}

/* The cells listed so far under a tracking area; `groups` finds them by its number. */
static json_t *group_cells(json_t *list, json_t *groups, const struct tracking_area *area,
                           enum list_form form)
{
    char key[IDENT_TEXT_SIZE];
    ident_format(key, area->plmn, area->tac);
    json_t *cells = json_object_get(groups, key);
    if (cells)
        return cells;
    cells = json_array();
    json_object_set(groups, key, cells);
    if (form == LIST_BY_TAI)
        json_array_append_new(record_list(list, "tais"),
                              json_pack("{so so}", "tai", name_area(area), "cells", cells));
    else
        json_array_append_new(
            record_list(list, "emergency_areas"),
            json_pack("{so so}", "id", json_sprintf("%06x", area->tac), "cells", cells));
    return cells;
}

/* The area list for the next cells of a result. */
static json_t *take_cells(const struct network *network, const struct reporting *reporting,
                          const struct result *result, size_t *next)
{
    /* The emergency areas of the 5GS lists hold E-UTRA cells only. */
    enum list_form form =
        result->nr && reporting->form == LIST_BY_EMERGENCY_AREA ? LIST_BY_TAI : reporting->form;
    json_t *list = json_object(), *groups = json_object();
    for (size_t taken = 0; *next < result->cells.count && taken < reporting->split &&
                           json_object_size(groups) < MAX_NR_AREAS;
         taken++, ++*next) {
        const struct tracking_area *area = network_area_of(network, result->cells.items[*next]);
        json_t *cells = form == LIST_BY_CELL || area->tac == TAC_NONE
                            ? record_list(list, "cells")
                            : group_cells(list, groups, area, form);
        json_array_append_new(cells, list_entry(network, result, *next));
    }
    json_decref(groups);
    return list;
}

/* One cell for each node that has some of `asked` and reported none. */
static void find_empty_nodes(const struct network *network, const struct roster *asked,
                             const struct roster *reported, struct roster *nodes)
{
    struct cell_range node = {0};
    size_t next = 0;
    for (size_t i = 0; i < asked->count; i++) {
        if (asked->items[i] < node.end)
            continue;
        node = network_node_of(network, asked->items[i]);
        while (next < reported->count && reported->items[next] < node.first)
            next++;
        if (next == reported->count || reported->items[next] >= node.end)
            roster_add(nodes, node.first);
    }
}

static json_t *take_nodes(const struct network *network, const struct roster *nodes, bool nr,
                          size_t *next)
{
    json_t *list = json_array();
    while (*next < nodes->count && json_array_size(list) < MAX_EMPTY_NODES) {
        json_t *node = name_node(network, nodes->items[(*next)++]);
        json_array_append_new(list, nr ? json_pack("{so}", "gnb", node) : node);
    }
    return list;
}

static void set_list(json_t *ies, const char *kind, bool nr, json_t *list)
{
    char name[64];
    snprintf(name, sizeof name, "broadcast_%s_area_list%s", kind, nr ? "_5gs" : "");
    json_object_set_new(ies, name, list);
}

void indicate_result(const struct network *network, const struct reporting *reporting,
                     const struct result *result, message_sink *send, void *context)
{
    const struct request *request = result->request;
    struct roster reached = {0}, empty = {0};
    if (reporting->bystanders)
        request_reach(request, network, &reached);
    find_empty_nodes(network, reporting->bystanders ? &reached : &request->cells, &result->cells,
                     &empty);
    size_t next_cell = 0, next_node = 0;
    do {
        json_t *ies = json_pack("{si si}", "message_identifier", request->warning.identifier,
                                "serial_number", request->warning.serial);
        if (next_cell < result->cells.count)
            set_list(ies, request->stop ? "cancelled" : "scheduled", result->nr,
                     take_cells(network, reporting, result, &next_cell));
        if (next_cell == result->cells.count && next_node < empty.count)
            set_list(ies, "empty", result->nr, take_nodes(network, &empty, result->nr, &next_node));
        const char *name =
            request->stop ? "stop_warning_indication" : "write_replace_warning_indication";
        json_t *message = json_pack("{ss so}", "message", name, "ies", ies);
        send(context, message);
        json_decref(message);
    } while (next_cell < result->cells.count || next_node < empty.count);
    roster_release(&reached);
    roster_release(&empty);
}

static json_t *areas_of(const struct network *network, const uint32_t *cells, size_t count)
{
    struct roster areas = {0};
    for (size_t i = 0; i < count; i++)
        roster_add(&areas, network->area_of[cells[i]]);
    roster_sort(&areas);
    json_t *tais = json_array();
    for (size_t i = 0; i < areas.count; i++)
        json_array_append_new(tais, name_area(&network->areas[areas.items[i]]));
    roster_release(&areas);
    return tais;
}

/* A PWS-IWF fills the mandatory LTE IEs with zeros. */
static json_t *placeholders(bool restart)
{
    json_t *ies =
        json_pack("{s[s] s{ss s{si}}}", restart ? "restarted_cell_list" : "failed_cell_list",
                  "000-000-0", "global_enb_id", "plmn", "000-000", "enb_id", "macro", 0);
    if (restart)
        json_object_set_new(ies, "list_of_tais_restart", json_pack("[s]", "000-000-0"));
    return ies;
}

json_t *indicate_outage(const struct network *network, bool restart, const uint32_t *cells,
                        size_t count)
{
    static const char *const cell_lists[2][2] = {{"failed_cell_list", "failed_cell_list_nr"},
                                                 {"restarted_cell_list", "restarted_cell_list_nr"}};
    bool nr = cell_is_nr(network->cells[cells[0]]);
    json_t *ies = nr ? placeholders(restart) : json_object();
    json_object_set_new(ies, cell_lists[restart][nr], name_cells(network, cells, count));
    json_object_set_new(ies, nr ? "global_gnb_id" : "global_enb_id", name_node(network, cells[0]));
    if (restart)
        json_object_set_new(ies, nr ? "list_of_5gs_tai_for_restart" : "list_of_tais_restart",
                            areas_of(network, cells, count));
    return json_pack("{ss so}", "message",
                     restart ? "pws_restart_indication" : "pws_failure_indication", "ies", ies);
}
