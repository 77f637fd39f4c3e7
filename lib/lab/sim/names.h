/* The network's cells, tracking areas and nodes in the JSON form of SBc-AP, and back. */
#ifndef LAB_SIM_NAMES_H
#define LAB_SIM_NAMES_H

#include <jansson.h>

#include "lab/sim/network.h"

/* The caller owns what these return. */
json_t *name_cell(const struct sim_network *network, uint32_t cell);
json_t *name_cells(const struct sim_network *network, const uint32_t *cells, size_t count);
json_t *name_area(const struct tracking_area *area);

/* The Global eNB ID or Global gNB ID of a cell's node. */
json_t *name_node(const struct sim_network *network, uint32_t cell);

/* A name that is malformed, or not in the network, gives an empty range or NULL. */
struct cell_range named_cell(const struct sim_network *network, const json_t *name,
                             enum radio radio);
const struct tracking_area *named_area(const struct sim_network *network, size_t pool,
                                       const json_t *name);

/* By a Global eNB ID or Global gNB ID. */
struct cell_range named_node(const struct sim_network *network, const json_t *id);

/*
 * Adds the cells that a control command names in `cells`, `nr_cells`, `enbs` and `gnbs`, and sorts
 * them. `prefix`, such as "dead_", goes before each of those names. Fails for a cell or node that
 * the network lacks.
 */
bool named_equipment(const struct sim_network *network, const json_t *command, const char *prefix,
                     struct index_set *cells, struct error *error);

#endif
