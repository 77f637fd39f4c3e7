#include "alert/plan/ies.h"

#include <stdlib.h>

#include "alert/rules/split.h"
#include "alert/rules/timing.h"
#include "util/base/memory.h"
#include "util/jsonl/cells.h"
#include "util/jsonl/record.h"

enum {
    MAX_PLAIN_PERIOD = 4095,
    /* With Stop-All these two only match the response to the request. */
    STOP_ALL_IDENTIFIER = 4370,
    STOP_ALL_SERIAL = 0,
};

/* A PWS-IWF takes the 5GS IEs in place of those of LTE. */
static const struct area_ies {
    const char *tais, *area, *cells, *node;
} lte_ies = {"list_of_tais", "warning_area_list", "cells", "global_enb_id"},
  nr_ies = {"list_of_5gs_tais", "warning_area_list_5gs", "nr_cells", "global_ran_node_id"};

static void set_flag(json_t *ies, const char *name, bool present)
{
    if (present)
        json_object_set_new(ies, name, json_true());
}

/* NULL where a cell has no TAC: the MME would not forward the request to that cell's eNB. */
static json_t *tai_list(const struct broadcast *broadcast, const struct request *request)
{
    uint64_t *tais = memory_resize(NULL, request->cell_count, sizeof *tais);
    size_t count = 0;
    bool complete = true;
    for (size_t i = 0; i < request->cell_count && complete; i++) {
        const struct cell_status *cell = broadcast_cell(broadcast, request->cells[i]);
        complete = cell->tac != TAC_NONE;
        if (count == 0 || tais[count - 1] != cell_tai(cell))
            tais[count++] = cell_tai(cell);
    }
    count = sort_unique(tais, count);
    json_t *list = complete ? json_array() : NULL;
    for (size_t i = 0; list && i < count; i++) {
        char text[IDENT_TEXT_SIZE];
        ident_format(text, (plmn_id)(tais[i] >> 32), (uint32_t)tais[i]);
        json_array_append_new(list, json_string_nocheck(text));
    }
    free(tais);
    return list;
}

static void add_area(json_t *ies, const struct broadcast *broadcast, const struct request *request,
                     const json_t *restart)
{
    const struct area_ies *names = broadcast->routes[request->route].nr ? &nr_ies : &lte_ies;
    json_t *tais = tai_list(broadcast, request), *node = json_object_get(restart, "node");
    if (!tais)
        tais = json_incref(json_object_get(restart, "tais"));
    if (tais)
        json_object_set_new(ies, names->tais, tais);
    json_object_set_new(
        ies, names->area,
        json_pack("{so}", names->cells, cell_list_new(request->cells, request->cell_count)));
    if (node && request->kind == REQUEST_START)
        json_object_set(ies, names->node, node);
}

static void add_warning(json_t *ies, const struct broadcast *broadcast, int64_t now)
{
    const struct content *content = &broadcast->content;
    uint32_t period = broadcast->timing.period;
    uint16_t count;
    broadcast_count(broadcast, now, &count);
    record_set_integer(ies, "repetition_period",
                       period > MAX_PLAIN_PERIOD ? MAX_PLAIN_PERIOD : period);
    if (period > MAX_PLAIN_PERIOD)
        record_set_integer(ies, "extended_repetition_period", period);
    record_set_integer(ies, "number_of_broadcasts_requested", count);
    record_set_string(ies, "warning_type", content->warning_type);
    if (content->pages)
        record_set_integer(ies, "data_coding_scheme", content->coding_scheme);
    record_set_string(ies, "warning_message_content", content->pages);
    set_flag(ies, "concurrent_warning_message_indicator", !content->warning_type);
    set_flag(ies, "send_write_replace_warning_indication", broadcast->indication);
    record_set_string(ies, "warning_area_coordinates", content->fence);
}

static json_t *ies_new(unsigned identifier, unsigned serial, bool nr)
{
    json_t *ies = json_pack("{si si}", "message_identifier", identifier, "serial_number", serial);
    set_flag(ies, "rat_selector_5gs", nr);
    return ies;
}

json_t *request_ies(const struct broadcast *broadcast, const struct request *request,
                    const json_t *restart, int64_t now)
{
    json_t *ies = ies_new(broadcast->content.identifier, broadcast->serial,
                          broadcast->routes[request->route].nr);
    if (request->cell_count > 0)
        add_area(ies, broadcast, request, restart);
    if (request->kind == REQUEST_START)
        add_warning(ies, broadcast, now);
    else
        set_flag(ies, "send_stop_warning_indication", broadcast->stop_indication);
    return ies;
}

json_t *stop_all_ies(bool nr)
{
    json_t *ies = ies_new(STOP_ALL_IDENTIFIER, STOP_ALL_SERIAL, nr);
    set_flag(ies, "stop_all_indicator", true);
    return ies;
}
