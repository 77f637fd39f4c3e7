#include "lab/inspect/ladder.h"

#include <stdlib.h>

#include "codec/cbs/channel.h"
#include "util/base/memory.h"

enum {
    /* An answer is sought among so many messages about its warning. */
    REACH = 1024
};

static double milliseconds_between(struct timespec from, struct timespec to)
{
    return ((double)to.tv_sec - (double)from.tv_sec) * 1e3 +
           ((double)to.tv_nsec - (double)from.tv_nsec) / 1e6;
}

/* 0 where `rung` cannot be about the request; the same address counts most. */
static int likeness(const struct rung *request, const struct rung *rung)
{
    if (request->role != RUNG_REQUEST || request->procedure_code != rung->procedure_code)
        return 0;
    int ports = request->ports != 0 && request->ports == rung->ports;
    return 4 * (strcmp(request->mme, rung->mme) == 0) + 2 * ports;
}

/* A response is to the oldest open request, an indication to the newest of all. */
static struct rung *find_request(const struct ladder *ladder, const struct rung *answer)
{
    struct rung *best = NULL;
    int best_score = 0;
    bool response = answer->role == RUNG_RESPONSE;
    for (size_t i = ladder->count > REACH ? ladder->count - REACH : 0; i < ladder->count; i++) {
        struct rung *request = &ladder->rungs[i];
        int score = response && !request->awaits_response ? 0 : likeness(request, answer);
        if (score > 0 && (score += !request->sent_again) >= best_score + response) {
            best = request;
            best_score = score;
        }
    }
    return best;
}

static void match(struct ladder *ladder, struct rung *answer)
{
    struct rung *request = find_request(ladder, answer);
    if (!(answer->matched = request != NULL))
        return;
    if (answer->timed && request->timed)
        answer->delay_ms = milliseconds_between(request->time, answer->time);
    if (answer->role == RUNG_RESPONSE)
        request->awaits_response = false;
    if (answer->role == RUNG_RESPONSE && answer->faulty)
        request->awaits_indication = false;
    /* An indication does not say which of the requests of a split alert it is about. */
    for (size_t i = 0; answer->role == RUNG_INDICATION && i < REACH && i < ladder->count; i++) {
        struct rung *earlier = &ladder->rungs[ladder->count - 1 - i];
        if (likeness(earlier, answer) == likeness(request, answer))
            earlier->awaits_indication = false;
    }
}

void ladder_add(struct ladder *ladder, struct rung rung)
{
    if (rung.role == RUNG_RESPONSE || rung.role == RUNG_INDICATION)
        match(ladder, &rung);
    for (size_t i = 0; rung.role == RUNG_REQUEST && i < REACH && i < ladder->count; i++) {
        struct rung *earlier = &ladder->rungs[ladder->count - 1 - i];
        if (earlier->awaits_response && earlier->digest == rung.digest &&
            earlier->ports == rung.ports && strcmp(earlier->mme, rung.mme) == 0)
            earlier->sent_again = true;
    }
    ladder->rungs = memory_grow(ladder->rungs, ladder->count, sizeof *ladder->rungs);
    ladder->rungs[ladder->count++] = rung;
}

static void draw_title(struct sheet *sheet, const struct ladder *ladder)
{
    const char *level = channel_level((unsigned)ladder->message_identifier);
    sheet_ink(sheet, INK_HEADING);
    if (ladder->message_identifier < 0)
        sheet_add(sheet, "Without a warning");
    else
        buffer_format(&sheet->text, "Warning %d (%s), serial %d", ladder->message_identifier,
                      level ? level : "unknown channel", ladder->serial_number);
    sheet_ink(sheet, INK_PLAIN);
    if (ladder->rungs->timed) {
        sheet_add(sheet, ", from ");
        inspect_time(sheet, ladder->rungs->time);
    }
    sheet_line(sheet, 0);
}

static void draw_outcome(struct sheet *sheet, const struct rung *rung, bool ended)
{
    bool answer = rung->role == RUNG_RESPONSE || rung->role == RUNG_INDICATION;
    sheet_ink(sheet, INK_MEANING);
    if (answer && rung->delay_ms >= 0)
        buffer_format(&sheet->text, "  after %.1f ms", rung->delay_ms);
    sheet_ink(sheet, INK_FAULT);
    if (answer && !rung->matched)
        sheet_add(sheet, "  no request seen");
    else if (rung->awaits_response)
        sheet_add(sheet, rung->sent_again ? "  unanswered, sent again"
                         : ended          ? "  unanswered"
                                          : "  unanswered so far");
    else if (rung->awaits_indication)
        sheet_add(sheet, ended ? "  no indication came" : "  no indication so far");
}

static void draw_rung(struct sheet *sheet, const struct rung *rung, const struct rung *first,
                      size_t mme_width)
{
    buffer_format(&sheet->text, "  #%-5zu ", rung->number);
    if (rung->timed && first->timed)
        buffer_format(&sheet->text, "%9.3f s  ",
                      milliseconds_between(first->time, rung->time) / 1e3);
    sheet_add(sheet, rung->from_mme ? "CBC <--- " : "CBC ---> ");
    sheet_quote(sheet, rung->mme);
    sheet_column(sheet, "", mme_width - strlen(rung->mme) + 2);
    sheet_ink(sheet, rung->faulty ? INK_FAULT : INK_PLAIN);
    sheet_add(sheet, rung->words);
}

static bool is_due(const struct ladder *ladder, size_t index, bool ended)
{
    const struct rung *rung = &ladder->rungs[index];
    return index >= ladder->drawn || (ended && (rung->awaits_response || rung->awaits_indication));
}

void ladder_draw(struct sheet *sheet, struct ladder *ladder, bool ended)
{
    size_t mme_width = 0, due = 0;
    for (size_t i = 0; i < ladder->count; i++) {
        due += is_due(ladder, i, ended);
        if (strlen(ladder->rungs[i].mme) > mme_width)
            mme_width = strlen(ladder->rungs[i].mme);
    }
    if (due == 0)
        return;
    draw_title(sheet, ladder);
    for (size_t i = 0; i < ladder->count; i++) {
        if (!is_due(ladder, i, ended))
            continue;
        draw_rung(sheet, &ladder->rungs[i], ladder->rungs, mme_width);
        draw_outcome(sheet, &ladder->rungs[i], ended);
        sheet_line(sheet, 0);
    }
    sheet_line(sheet, 0);
    ladder->drawn = ladder->count;
}

void ladder_release(struct ladder *ladder)
{
    for (size_t i = 0; i < ladder->count; i++) {
        free(ladder->rungs[i].mme);
        free(ladder->rungs[i].words);
    }
    free(ladder->rungs);
    *ladder = (struct ladder){0};
}
