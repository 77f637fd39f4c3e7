#include "lab/inspect/flow.h"

#include <stdlib.h>

#include "lab/inspect/ladder.h"
#include "util/base/memory.h"

static struct ladder *ladder_at(const struct flow *flow, size_t age)
{
    return &flow->ladders[(flow->oldest + age) % FLOW_MAX_LADDERS];
}

static void draw_oldest(struct flow *flow, struct printout *printout, bool ended)
{
    struct ladder *ladder = ladder_at(flow, 0);
    ladder_draw(printout, ladder, ended);
    for (size_t i = 0; i < ladder->count; i++) {
        flow->requests += ladder->entries[i].role == LADDER_REQUEST;
        flow->unanswered += ladder->entries[i].awaits_response;
    }
    flow->entry_count -= ladder->count;
    ladder_release(ladder);
    flow->oldest++;
    flow->count--;
}

static struct ladder *ladder_for(struct flow *flow, struct printout *printout, int identifier,
                                 int serial)
{
    if (!flow->ladders)
        flow->ladders = memory_zeroed(FLOW_MAX_LADDERS, sizeof *flow->ladders);
    for (size_t age = flow->count; age-- > 0;) {
        struct ladder *ladder = ladder_at(flow, age);
        if (ladder->message_identifier == identifier && ladder->serial_number == serial)
            return ladder;
    }
    if (flow->count == FLOW_MAX_LADDERS)
        draw_oldest(flow, printout, false);
    struct ladder *ladder = ladder_at(flow, flow->count++);
    *ladder = (struct ladder){.message_identifier = identifier, .serial_number = serial};
    return ladder;
}

void flow_add(struct flow *flow, struct printout *printout, const struct observed_pdu *observed)
{
    int identifier = sbcap_pdu_number(observed->pdu, ASN1_ID_MESSAGE_IDENTIFIER);
    int serial = sbcap_pdu_number(observed->pdu, ASN1_ID_SERIAL_NUMBER);
    if (identifier < 0 || serial < 0)
        identifier = serial = -1;
    struct ladder_entry entry = ladder_entry_of(observed);
    /* Prefer to cut before a request, where no answer is separated from its own request. */
    while (flow->entry_count >=
           (entry.role == LADDER_REQUEST ? FLOW_MAX_ENTRIES / 2 : FLOW_MAX_ENTRIES))
        draw_oldest(flow, printout, false);
    ladder_add(ladder_for(flow, printout, identifier, serial), entry);
    flow->entry_count++;
    flow->has_undrawn = true;
}

void flow_draw_new(struct flow *flow, struct printout *printout)
{
    for (size_t age = 0; age < flow->count; age++)
        ladder_draw(printout, ladder_at(flow, age), false);
    flow->has_undrawn = false;
}

void flow_finish(struct flow *flow, struct printout *printout)
{
    while (flow->count > 0)
        draw_oldest(flow, printout, true);
    printout_count(printout, flow->requests, "request");
    if (flow->unanswered > 0)
        buffer_format(&printout->text, ", %zu unanswered", flow->unanswered);
    else if (flow->requests > 0)
        printout_add(printout, ", all answered");
    printout_line(printout, 0);
    free(flow->ladders);
    *flow = (struct flow){0};
}
