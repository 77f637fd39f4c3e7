/* PDUs that answer no request of ours: above all, the indications for a start or a stop. */
#include "alert/track/tracker.h"

#include <stdlib.h>

#include "codec/sbcap/sbcap.h"
#include "util/jsonl/cells.h"

struct indication {
    const char *mme;
    json_t *ies;
    bool start;
    const char *lte_list;
    const char *nr_list;
};

/* A scheduled cell is just its name; a cancelled one also has its number of broadcasts. */
static void read_cells(struct cell_ids *set, const json_t *list, bool nr)
{
    size_t i;
    json_t *item;
    json_array_foreach(list, i, item) {
        const char *text = record_string(item, "cell", json_string_value(item));
        cell_id id;
        if (text && cell_parse(text, nr, &id))
            cell_ids_add(set, id);
    }
}

static void read_areas(struct cell_ids *set, const json_t *areas, bool nr)
{
    size_t i;
    json_t *area;
    read_cells(set, json_object_get(areas, "cells"), nr);
    json_array_foreach(json_object_get(areas, "tais"), i, area)
        read_cells(set, json_object_get(area, "cells"), nr);
    /* Even in the 5GS lists, an emergency area names LTE cells. */
    json_array_foreach(json_object_get(areas, "emergency_areas"), i, area)
        read_cells(set, json_object_get(area, "cells"), false);
}

/* A node's identity is the leftmost bits of those of its cells. */
static bool read_node(const json_t *node, cell_id *first, cell_id *last)
{
    static const struct {
        const char *name;
        json_int_t bits;
    } kinds[] = {{"macro", 20}, {"home", 28}, {"short_macro", 18}, {"long_macro", 21}, {0}};
    const json_t *gnb = json_object_get(node, "gnb"), *ng_enb = json_object_get(node, "ng_enb");
    node = gnb ? gnb : ng_enb ? ng_enb : node;
    const json_t *gnb_id = json_object_get(json_object_get(node, "gnb_id"), "gnb");
    json_int_t bits = record_integer(gnb_id, "bits", 0),
               value = record_integer(gnb_id, "value", -1);
    for (size_t i = 0; value < 0 && kinds[i].name; i++) {
        bits = kinds[i].bits;
        value = record_integer(json_object_get(node, "enb_id"), kinds[i].name, -1);
    }
    plmn_id plmn;
    json_int_t local_bits = (gnb ? NCI_BITS : ECI_BITS) - bits;
    if (value < 0 || bits < 1 || local_bits < 0 || value >> bits ||
        !plmn_parse(record_string(node, "plmn", ""), &plmn))
        return false;
    *first = cell_make(plmn, (uint64_t)value << local_bits, gnb != NULL);
    *last = *first | ((UINT64_C(1) << local_bits) - 1);
    return true;
}

static void apply_empty(struct broadcast *broadcast, const struct indication *indication,
                        const char *name, struct cell_ids *failed_cells)
{
    size_t i;
    json_t *node;
    json_array_foreach(json_object_get(indication->ies, name), i, node) {
        cell_id first, last;
        if (read_node(node, &first, &last))
            broadcast_empty_in(broadcast, indication->start, first, last, failed_cells);
    }
}

/* The IE decodes, but names what cannot be meant. */
static json_t *reject(struct tracker *tracker, const struct indication *indication, const char *ie,
                      const char *what)
{
    json_t *fault =
        json_pack("{so s{ss s{si ss ss s[{ss si ss}]}}}", "message",
                  json_sprintf("an indication names %s", what), "answer", "cause",
                  "parameter_value_invalid", "criticality_diagnostics", "procedure_code",
                  indication->start ? ASN1_CODE_WRITE_REPLACE_WARNING_INDICATION
                                    : ASN1_CODE_STOP_WARNING_INDICATION,
                  "triggering_message", "initiating_message", "procedure_criticality", "ignore",
                  "ies", "criticality", "reject", "id", sbcap_ie_id(ie), "error", "not_understood");
    json_t *problem = answer_fault(tracker, indication->mme, fault);
    json_decref(fault);
    return problem;
}

static void apply(struct tracker *tracker, const struct indication *indication,
                  struct broadcast *broadcast)
{
    struct cell_ids cells = {0}, failed_cells = {0};
    read_areas(&cells, json_object_get(indication->ies, indication->lte_list), false);
    const char *list = cells.count > 0 ? indication->lte_list : indication->nr_list;
    read_areas(&cells, json_object_get(indication->ies, indication->nr_list), true);
    struct named_cells named = {cells.ids, cells.count,
                                broadcast_route(broadcast, indication->mme)};
    if (broadcast_can_mean(broadcast, &named)) {
        (indication->start ? broadcast_scheduled_in : broadcast_cancelled_in)(broadcast, &named);
        apply_empty(broadcast, indication, "broadcast_empty_area_list", &failed_cells);
        apply_empty(broadcast, indication, "broadcast_empty_area_list_5gs", &failed_cells);
        raise_failed_cells(tracker, broadcast, indication->mme, "empty_area",
                           "their eNB or gNB reported no cell", &failed_cells);
    } else if (!tracker->config->second_cbc) {
        raise_problem(tracker, subject_of(tracker, broadcast), ALARM_MME,
                      problem_in(reject(tracker, indication, list, "cells that were not asked for"),
                                 broadcast));
    }
    free(cells.ids);
    free(failed_cells.ids);
}

static void track_indication(struct tracker *tracker, const char *mme, json_t *ies, bool start,
                             struct broadcast *broadcast)
{
    struct indication indication = {
        mme, ies, start, start ? "broadcast_scheduled_area_list" : "broadcast_cancelled_area_list",
        start ? "broadcast_scheduled_area_list_5gs" : "broadcast_cancelled_area_list_5gs"};
    if (broadcast) {
        apply(tracker, &indication, broadcast);
        return;
    }
    /* Serial 0 is that of a Stop-All. */
    if (tracker->config->second_cbc || (!start && record_integer(ies, "serial_number", 0) == 0))
        return;
    bool known = ledger_knows_identifier(tracker->ledger,
                                         (unsigned)record_integer(ies, "message_identifier", 0));
    raise_for_open_jobs(tracker,
                        reject(tracker, &indication, known ? "serial_number" : "message_identifier",
                               "a warning that was never sent"));
}

void track_received(struct tracker *tracker, json_t *event)
{
    const char *mme = record_string(event, "mme", "unknown");
    json_t *ies = json_object_get(event, "ies"), *fault = json_object_get(event, "fault");
    int64_t id = ledger_find_broadcast(tracker->ledger,
                                       (unsigned)record_integer(ies, "message_identifier", -1),
                                       (unsigned)record_integer(ies, "serial_number", -1));
    struct broadcast *broadcast = id ? track_broadcast(tracker, id) : NULL;
    struct subject subject = broadcast ? subject_of(tracker, broadcast) : (struct subject){0};
    log_pdu(tracker, &subject, event);
    if (fault && broadcast)
        raise_problem(tracker, subject, ALARM_MME, answer_fault(tracker, mme, fault));
    else if (fault)
        raise_for_open_jobs(tracker, answer_fault(tracker, mme, fault));
    if (fault && !record_flag(fault, "usable"))
        return;

    bool start = record_is(event, "message", "write_replace_warning_indication");
    if (start || record_is(event, "message", "stop_warning_indication"))
        track_indication(tracker, mme, ies, start, broadcast);
    else if (record_is(event, "message", "pws_restart_indication"))
        track_restart(tracker, mme, ies);
    else if (record_is(event, "message", "pws_failure_indication"))
        track_failure(tracker, mme, ies);
    else if (record_is(event, "message", "error_indication"))
        raise_for_open_jobs(tracker, problem_at(problem_new(SEVERITY_WARNING, "error_indication",
                                                            "sent an Error Indication"),
                                                mme, ies));
}
