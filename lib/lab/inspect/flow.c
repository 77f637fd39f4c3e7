#include "lab/inspect/flow.h"

#include <stdlib.h>

#include "lab/inspect/ladder.h"
#include "util/base/memory.h"

static struct ladder *ladder_at(const struct flow *flow, size_t age)
{
    return &flow->ladders[(flow->oldest + age) % FLOW_MAX_LADDERS];
}

static void draw_oldest(struct flow *flow, struct sheet *sheet, bool ended)
{
    struct ladder *ladder = ladder_at(flow, 0);
    ladder_draw(sheet, ladder, ended);
    for (size_t i = 0; i < ladder->count; i++) {
        flow->requests += ladder->rungs[i].role == RUNG_REQUEST;
        flow->unanswered += ladder->rungs[i].awaits_response;
    }
    flow->rung_count -= ladder->count;
    ladder_release(ladder);
    flow->oldest++;
    flow->count--;
}

static struct ladder *ladder_for(struct flow *flow, struct sheet *sheet, int identifier, int serial)
{
    if (!flow->ladders)
        flow->ladders = memory_zeroed(FLOW_MAX_LADDERS, sizeof *flow->ladders);
    for (size_t age = flow->count; age-- > 0;) {
        struct ladder *ladder = ladder_at(flow, age);
        if (ladder->message_identifier == identifier && ladder->serial_number == serial)
            return ladder;
    }
    if (flow->count == FLOW_MAX_LADDERS)
        draw_oldest(flow, sheet, false);
    struct ladder *ladder = ladder_at(flow, flow->count++);
    *ladder = (struct ladder){.message_identifier = identifier, .serial_number = serial};
    return ladder;
}

void flow_add(struct flow *flow, struct sheet *sheet, const struct sighting *sighting)
{
    int identifier = sbcap_pdu_number(sighting->pdu, ASN1_ID_MESSAGE_IDENTIFIER);
    int serial = sbcap_pdu_number(sighting->pdu, ASN1_ID_SERIAL_NUMBER);
    if (identifier < 0 || serial < 0)
        identifier = serial = -1;
    struct rung rung = rung_of(sighting);
    /* Before a request is the best moment to cut: it parts no answer from the one before. */
    while (flow->rung_count >= (rung.role == RUNG_REQUEST ? FLOW_MAX_RUNGS / 2 : FLOW_MAX_RUNGS))
        draw_oldest(flow, sheet, false);
    ladder_add(ladder_for(flow, sheet, identifier, serial), rung);
    flow->rung_count++;
    flow->has_news = true;
}

void flow_draw_news(struct flow *flow, struct sheet *sheet)
{
    for (size_t age = 0; age < flow->count; age++)
        ladder_draw(sheet, ladder_at(flow, age), false);
    flow->has_news = false;
}

void flow_finish(struct flow *flow, struct sheet *sheet)
{
    while (flow->count > 0)
        draw_oldest(flow, sheet, true);
    sheet_count(sheet, flow->requests, "request");
    if (flow->unanswered > 0)
        buffer_format(&sheet->text, ", %zu unanswered", flow->unanswered);
    else if (flow->requests > 0)
        sheet_add(sheet, ", all answered");
    sheet_line(sheet, 0);
    free(flow->ladders);
    *flow = (struct flow){0};
}
