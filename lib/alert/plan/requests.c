/* Requests go into the ledger, and out as records. */
#include "alert/plan/job.h"

#include <stdlib.h>

#include "alert/adapter/adapter.h"
#include "alert/ledger/broadcasts.h"
#include "alert/ledger/jobs.h"
#include "alert/plan/routes.h"
#include "util/base/memory.h"

enum {
    USUAL_MAX_CELLS = 8000, /* for an MME that the configuration has lost */
};

static json_t *endpoint_new(const struct route *route)
{
    struct strings words = {0};
    strings_split(&words, route->endpoint, " ");
    json_t *endpoint = json_object();
    for (size_t i = 0; i < words.count; i++) {
        uint64_t port;
        if (i >= 2)
            json_array_append_new(record_list(endpoint, "address"), json_string(words.items[i]));
        else if (text_to_unsigned(words.items[i], UINT16_MAX, &port) && port != 0)
            record_set_integer(endpoint, i == 0 ? "port" : "udp_port", (json_int_t)port);
    }
    strings_release(&words);
    return endpoint;
}

static void add_target(const struct job *job, json_t *record, const struct route *route)
{
    json_array_append_new(record_list(record, "to"), json_string(route->peer));
    if (config_mme(job->config, route->peer))
        return;
    if (!json_object_get(record, "endpoints"))
        json_object_set_new(record, "endpoints", json_object());
    json_object_set_new(json_object_get(record, "endpoints"), route->peer, endpoint_new(route));
}

/* Each MME gets its own network-wide request; any other may fail over within the pool. */
static void add_targets(const struct job *job, json_t *record, const struct broadcast *broadcast,
                        const struct request *request)
{
    const struct route *first = &broadcast->routes[request->route];
    add_target(job, record, first);
    for (size_t i = 0; request->cell_count > 0 && i < broadcast->route_count; i++)
        if (i != request->route && broadcast->routes[i].pool == first->pool)
            add_target(job, record, &broadcast->routes[i]);
}

static json_t *preview_new(const json_t *record, const struct request *request)
{
    json_t *preview = json_pack("{sO sO}", "message", json_object_get(record, "message"), "to",
                                json_object_get(record, "to"));
    adapter_name_warning(preview, record);
    if (request->cell_count > 0)
        record_set_integer(preview, "cells", (json_int_t)request->cell_count);
    else
        json_object_set_new(
            preview, request->kind == REQUEST_STOP_ALL ? "stop_all" : "network_wide", json_true());
    return preview;
}

/* Takes over the record. */
static void issue(struct job *job, json_t *record, int64_t broadcast, const struct request *request)
{
    record_set_integer(record, "request", request->id);
    for (uint32_t i = 0; i < request->after_count; i++)
        json_array_append_new(record_list(record, "after"), json_integer(request->after + i));
    if (request->after_count > 0)
        json_object_set_new(record, "if_accepted", json_true());
    ledger_add_request(job->ledger, job->id, broadcast,
                       json_string_value(json_array_get(json_object_get(record, "to"), 0)),
                       request);
    record_add_line(&job->planner->output, record);
    if (job->preview)
        json_array_append_new(job->preview, preview_new(record, request));
    job->body.request_count++;
    json_decref(record);
}

/* A dry run reports the cells as they would be if all went well. */
static void pretend_accepted(struct broadcast *broadcast, const struct request *request)
{
    struct answer answer = {.kind = ANSWER_ACCEPTED, .route = request->route};
    broadcast_answer(broadcast, request, &answer);
}

static unsigned *cell_limits(const struct job *job, const struct broadcast *broadcast)
{
    unsigned *limits = memory_resize(NULL, broadcast->route_count, sizeof *limits);
    for (size_t i = 0; i < broadcast->route_count; i++) {
        const struct mme_config *mme = config_mme(job->config, broadcast->routes[i].peer);
        limits[i] = mme ? mme->max_cells : USUAL_MAX_CELLS;
        /* A request must suit whichever MME of the pool takes it. */
        unsigned *pool = &limits[broadcast->routes[i].pool];
        *pool = limits[i] < *pool ? limits[i] : *pool;
    }
    for (size_t i = 0; i < broadcast->route_count; i++)
        limits[i] = limits[broadcast->routes[i].pool];
    return limits;
}

void plan_requests(struct job *job, struct broadcast *broadcast, const struct follow_up *reload)
{
    routes_refresh(broadcast, job->config);
    unsigned *limits = cell_limits(job, broadcast);
    struct dispatch dispatch = {job->now,
                                job->next_request,
                                limits,
                                job->config->gnb_id_bits,
                                job->config->complete_table,
                                .only = reload ? reload->cells.ids : NULL,
                                .only_count = reload ? reload->cells.count : 0};
    broadcast_dispatch(broadcast, &dispatch);
    job->next_request = dispatch.next_id;

    for (size_t i = 0; i < dispatch.count; i++) {
        const struct request *request = &dispatch.requests[i];
        json_t *record =
            adapter_request(broadcast, request, reload ? &reload->origin : NULL, job->now);
        add_targets(job, record, broadcast, request);
        issue(job, record, broadcast->id, request);
        if (job->preview)
            pretend_accepted(broadcast, request);
    }
    dispatch_release(&dispatch);
    free(limits);
}

json_t *stop_all_record(const struct mme_config *mme)
{
    json_t *record = adapter_stop_all(mme->kind);
    json_array_append_new(record_list(record, "to"), json_string(mme->name));
    return record;
}

void plan_stop_all_request(struct job *job, const struct mme_config *mme)
{
    struct request request = {.id = job->next_request++, .kind = REQUEST_STOP_ALL};
    issue(job, stop_all_record(mme), 0, &request);
    for (size_t i = 0; i < job->body.broadcasts.count; i++) {
        struct broadcast *broadcast = ledger_broadcast(job->ledger, job->body.broadcasts.items[i]);
        routes_refresh(broadcast, job->config);
        request.route = broadcast_route(broadcast, mme->name);
        if (request.route != ROUTE_NONE)
            broadcast_stop_with_all(broadcast, request.route, request.id);
        if (job->preview)
            pretend_accepted(broadcast, &request);
    }
}

/* It has no response, so the ledger needs no row for it; its number gets it into the audit log. */
void plan_fault_reply(struct job *job, const struct follow_up *follow_up)
{
    json_t *record = adapter_fault_reply(follow_up->reply);
    json_array_append_new(record_list(record, "to"), json_string(follow_up->peer));
    record_set_integer(record, "request", job->next_request++);
    record_add_line(&job->planner->output, record);
    json_decref(record);
}
