#include "alert/plan/job.h"

#include <stdlib.h>

#include "alert/plan/routes.h"
#include "area/cells/cells.h"
#include "util/base/memory.h"
#include "util/jsonl/cells.h"

static bool add_group(struct job *job, struct broadcast *broadcast, const json_t *group,
                      struct area *area, struct error *error)
{
    enum radio radio = record_radio(group);
    const char *mme = record_string(group, "mme", NULL), *tai = record_string(group, "tai", NULL);
    uint16_t route = mme ? route_to_peer(broadcast, job->config, mme) : ROUTE_NONE;
    if (mme && (route == ROUTE_NONE || peer_radio(broadcast->routes[route].kind) != radio))
        return fail(error, STATUS_USAGE, "the configuration has no [mme %s] for %s cells", mme,
                    radio == RADIO_NR ? "NR" : "LTE");
    plmn_id plmn = 0;
    uint64_t tac = TAC_NONE;
    if (tai && !ident_parse(tai, radio_max_tac(radio), &plmn, &tac))
        return fail(error, STATUS_INPUT, "'%s' is not a TAI", tai);

    size_t i;
    json_t *text;
    json_array_foreach(json_object_get(group, "cells"), i, text) {
        cell_id id;
        if (!json_is_string(text) || !cell_parse(json_string_value(text), radio, &id) ||
            (tai && cell_plmn(id) != plmn))
            return fail(error, STATUS_INPUT, "cells[%zu] is not a cell of the group's network", i);
        area_add(area, id, (uint32_t)tac, route);
    }
    return true;
}

/* A network-wide request lists no cells. The table's are recorded for the report to count. */
static void add_known_cells(struct job *job, struct broadcast *broadcast, struct area *area)
{
    const struct config *config = job->config;
    uint16_t *routes = memory_resize(NULL, config->mme_count, sizeof *routes);
    for (size_t i = 0; i < config->mme_count; i++)
        routes[i] = route_to_peer(broadcast, config, config->mmes[i].name);

    struct error error = {0};
    struct cells_options options = {.read_only = job->planner->dry_run};
    struct cells *table = config->cells ? cells_open(config, &options, &error) : NULL;
    for (size_t i = 0; table && i < cells_count(table); i++) {
        struct cell cell = cells_at(table, i);
        if (cell.mme)
            area_add(area, cell.id, cell.tac, routes[cell.mme - config->mmes]);
    }
    if (error.status != STATUS_DONE)
        job_body_add_problem(&job->body,
                             problem_new(SEVERITY_WARNING, "cells_not_counted",
                                         "only cells that report are counted: %s", error.text));
    if (table)
        cells_close(table);
    free(routes);
}

bool plan_area(struct job *job, struct broadcast *broadcast, const struct info *info,
               struct area *area, struct error *error)
{
    *area = (struct area){.network_wide = info->network_wide};
    if (info->network_wide) {
        add_known_cells(job, broadcast, area);
        return true;
    }
    size_t i;
    json_t *group;
    json_array_foreach(info->groups, i, group)
        if (!add_group(job, broadcast, group, area, error))
            return fail_at(error, "groups[%zu]", i);
    return true;
}
