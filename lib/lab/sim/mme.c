#include "lab/sim/mme.h"

#include <stdlib.h>
#include <string.h>

#include "codec/sbcap/sbcap.h"
#include "lab/sim/ies.h"
#include "util/base/memory.h"
#include "util/jsonl/record.h"

void answers_release(struct answers *answers)
{
    for (size_t i = 0; i < answers->count; i++)
        buffer_release(&answers->items[i].pdu);
    free(answers->items);
}

static void add_answer(struct answers *answers, const json_t *message, json_t *defaults,
                       bool indication)
{
    struct answer answer = {.indication = indication};
    if (!scripted_pdu(message, defaults, &answer.pdu, &answers->error)) {
        buffer_release(&answer.pdu);
        return;
    }
    answers->items = memory_grow(answers->items, answers->count, sizeof *answers->items);
    answers->items[answers->count++] = answer;
}

static void add_indication(void *answers, const json_t *message)
{
    add_answer(answers, message, NULL, true);
}

static void add_message(struct answers *answers, const char *name, json_t *ies)
{
    json_t *message = json_pack("{ss sO}", "message", name, "ies", ies);
    add_answer(answers, message, NULL, false);
    json_decref(message);
}

static void start_cells(struct world *world, const struct fault *fault, struct result *result)
{
    const struct request *request = result->request;
    /* A cell that cannot start anything new still reports what it has. */
    air_find(&world->air, &request->warning, &request->cells, &result->cells);
    for (size_t i = 0; i < request->cells.count; i++) {
        uint32_t cell = request->cells.items[i];
        if (!world->network.failed[cell] && !roster_has(&fault->dead, cell))
            roster_add(&result->cells, cell);
    }
    roster_sort(&result->cells);
    air_start(&world->air, &request->warning, &result->cells, world_now(world));
}

static void stop_cells(struct world *world, struct result *result)
{
    const struct request *request = result->request;
    result->made = memory_zeroed(request->cells.count + 1, sizeof *result->made);
    air_stop(&world->air, request->stop_all ? NULL : &request->warning, &request->cells,
             world_now(world), result->made);
    for (size_t i = 0; i < request->cells.count; i++) {
        if (result->made[i] == 0)
            continue;
        result->made[result->cells.count] = result->made[i];
        roster_add(&result->cells, request->cells.items[i]);
    }
}

/* A request while it is being answered. */
struct dealing {
    struct world *world;
    const struct mme_config *mme;
    const struct fault *fault;
    const json_t *flaw; /* the decoder's `fault` */
    struct request request;
    struct answers *answers;
};

/* The response's IEs other than identifier and serial. */
static json_t *judge(const struct dealing *dealing, bool *accepted)
{
    json_t *refusal = fault_refusal(dealing->fault);
    *accepted = false;
    if (refusal)
        return refusal;
    const json_t *report = json_object_get(dealing->flaw, "answer");
    json_t *ies = report ? json_deep_copy(report) : json_object();
    if (dealing->flaw && !record_flag(dealing->flaw, "usable"))
        return ies;

    const char *cause = request_cause(&dealing->request);
    record_set_string(ies, "cause", cause);
    *accepted = strcmp(cause, "message_accepted") == 0;
    json_t *unknown = json_copy(dealing->request.unknown_tais);
    json_array_extend(unknown, json_object_get(dealing->fault->command, "stray_tais"));
    if (*accepted && json_array_size(unknown) > 0)
        json_object_set(ies, sim_ies_of(dealing->mme->kind)->unknown_tais, unknown);
    json_decref(unknown);
    return ies;
}

static void respond(const struct dealing *dealing, json_t *ies)
{
    const struct request *request = &dealing->request;
    json_t *name = json_pack("{si si}", "message_identifier", request->warning.identifier,
                             "serial_number", request->warning.serial);
    const json_t *instead = json_object_get(dealing->fault->command, "answers");
    for (size_t i = 0; i < json_array_size(instead); i++)
        add_answer(dealing->answers, json_array_get(instead, i), name, false);
    json_object_update_new(ies, name);
    if (!instead)
        add_message(dealing->answers,
                    request->stop ? "stop_warning_response" : "write_replace_warning_response",
                    ies);
}

static void carry_out(const struct dealing *dealing, bool indicate)
{
    struct world *world = dealing->world;
    struct result result = {.request = &dealing->request, .kind = dealing->mme->kind};
    air_expire(&world->air, world_now(world));
    if (dealing->request.stop)
        stop_cells(world, &result);
    else
        start_cells(world, dealing->fault, &result);
    if (indicate)
        indicate_result(&world->network, &world->reporting, &result, add_indication,
                        dealing->answers);
    roster_release(&result.cells);
    free(result.made);
}

static void take_request(struct dealing *dealing, bool stop, const json_t *ies)
{
    const json_t *command = dealing->fault->command;
    if (record_flag(command, "drop"))
        return;
    struct recipient recipient = {.network = &dealing->world->network,
                                  .pool = pool_of(dealing->world->config, dealing->mme),
                                  .kind = dealing->mme->kind,
                                  .forgotten_tais = json_object_get(command, "unknown_tais")};
    request_read(&dealing->request, &recipient, stop, ies);
    bool accepted, silent = record_flag(command, "silent");
    json_t *verdict = judge(dealing, &accepted);
    if (!silent)
        respond(dealing, verdict);
    if (accepted)
        carry_out(dealing, dealing->request.indication && !silent &&
                               !record_flag(command, "no_indications"));
    dealing->answers->held = record_flag(command, "hold");
    dealing->answers->delay_ms =
        (unsigned)(json_number_value(json_object_get(command, "delay")) * 1000);
    json_decref(verdict);
    request_release(&dealing->request);
}

/* Clause 4.5: what no response can report goes into an Error Indication. */
static void take_other(const json_t *received, struct answers *answers)
{
    const json_t *flaw = json_object_get(received, "fault");
    json_t *report = json_object_get(flaw, "answer");
    if (report) {
        add_message(answers, "error_indication", report);
    } else if (!flaw && !record_is(received, "message", "error_indication")) {
        json_t *ies = json_pack("{ss}", "cause", "message_not_compatible_with_receiver_state");
        add_message(answers, "error_indication", ies);
        json_decref(ies);
    }
}

void mme_receive(struct world *world, const struct mme_config *mme, const json_t *received,
                 struct answers *answers)
{
    const json_t *ies = json_object_get(received, "ies"),
                 *flaw = json_object_get(received, "fault");
    bool stop = record_is(received, "message", "stop_warning_request");
    bool is_request = stop || record_is(received, "message", "write_replace_warning_request");
    if (!is_request || record_is(flaw, "answer_in", "error_indication")) {
        take_other(received, answers);
        return;
    }
    struct dealing dealing = {.world = world,
                              .mme = mme,
                              .fault = script_take(&world->script, mme, stop),
                              .flaw = flaw,
                              .answers = answers};
    take_request(&dealing, stop, ies);
}
