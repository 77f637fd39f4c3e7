#include "lab/inspect/ladder.h"

#include <stdlib.h>

#include "codec/cbs/channel.h"
#include "util/base/memory.h"

enum {
    /* How many entries back the request of an answer is looked for. */
    REACH = 1024
};

static double milliseconds_between(struct timespec from, struct timespec to)
{
    return ((double)to.tv_sec - (double)from.tv_sec) * 1e3 +
           ((double)to.tv_nsec - (double)from.tv_nsec) / 1e6;
}

/*
 * How well an answer fits a request: 0 if it cannot belong to it. The same MME counts for more than
 * the same ports.
 */
static int match_score(const struct ladder_entry *request, const struct ladder_entry *entry)
{
    if (request->role != LADDER_REQUEST || request->procedure_code != entry->procedure_code)
        return 0;
    int ports = request->ports != 0 && request->ports == entry->ports;
    return 4 * (strcmp(request->mme, entry->mme) == 0) + 2 * ports;
}

/* A response belongs to the oldest unanswered request, and an indication to the newest request. */
static struct ladder_entry *find_request(const struct ladder *ladder,
                                         const struct ladder_entry *answer)
{
    struct ladder_entry *best = NULL;
    int best_score = 0;
    bool response = answer->role == LADDER_RESPONSE;
    for (size_t i = ladder->count > REACH ? ladder->count - REACH : 0; i < ladder->count; i++) {
        struct ladder_entry *request = &ladder->entries[i];
        int score = response && !request->awaits_response ? 0 : match_score(request, answer);
        if (score > 0 && (score += !request->sent_again) >= best_score + response) {
            best = request;
            best_score = score;
        }
    }
    return best;
}

static void match(struct ladder *ladder, struct ladder_entry *answer)
{
    struct ladder_entry *request = find_request(ladder, answer);
    if (!(answer->matched = request != NULL))
        return;
    if (answer->timed && request->timed)
        answer->delay_ms = milliseconds_between(request->time, answer->time);
    if (answer->role == LADDER_RESPONSE)
        request->awaits_response = false;
    if (answer->role == LADDER_RESPONSE && answer->faulty)
        request->awaits_indication = false;
    /* An indication does not say which request of a split alert it is for, so it counts for all. */
    for (size_t i = 0; answer->role == LADDER_INDICATION && i < REACH && i < ladder->count; i++) {
        struct ladder_entry *earlier = &ladder->entries[ladder->count - 1 - i];
        if (match_score(earlier, answer) == match_score(request, answer))
            earlier->awaits_indication = false;
    }
}

void ladder_add(struct ladder *ladder, struct ladder_entry entry)
{
    if (entry.role == LADDER_RESPONSE || entry.role == LADDER_INDICATION)
        match(ladder, &entry);
    for (size_t i = 0; entry.role == LADDER_REQUEST && i < REACH && i < ladder->count; i++) {
        struct ladder_entry *earlier = &ladder->entries[ladder->count - 1 - i];
        if (earlier->awaits_response && earlier->digest == entry.digest &&
            earlier->ports == entry.ports && strcmp(earlier->mme, entry.mme) == 0)
            earlier->sent_again = true;
    }
    ladder->entries = memory_grow(ladder->entries, ladder->count, sizeof *ladder->entries);
    ladder->entries[ladder->count++] = entry;
}

static void draw_title(struct printout *printout, const struct ladder *ladder)
{
    const char *level = channel_level((unsigned)ladder->message_identifier);
    printout_style(printout, STYLE_HEADING);
    if (ladder->message_identifier < 0)
        printout_add(printout, "Without a warning");
    else
        buffer_format(&printout->text, "Warning %d (%s), serial %d", ladder->message_identifier,
                      level ? level : "unknown channel", ladder->serial_number);
    printout_style(printout, STYLE_PLAIN);
    if (ladder->entries->timed) {
        printout_add(printout, ", from ");
        inspect_time(printout, ladder->entries->time);
    }
    printout_line(printout, 0);
}

static void draw_outcome(struct printout *printout, const struct ladder_entry *entry, bool ended)
{
    bool answer = entry->role == LADDER_RESPONSE || entry->role == LADDER_INDICATION;
    printout_style(printout, STYLE_MEANING);
    if (answer && entry->delay_ms >= 0)
        buffer_format(&printout->text, "  after %.1f ms", entry->delay_ms);
    printout_style(printout, STYLE_FAULT);
    if (answer && !entry->matched)
        printout_add(printout, "  no request seen");
    else if (entry->awaits_response)
        printout_add(printout, entry->sent_again ? "  unanswered, sent again"
                               : ended           ? "  unanswered"
                                                 : "  unanswered so far");
    else if (entry->awaits_indication)
        printout_add(printout, ended ? "  no indication came" : "  no indication so far");
}

static void draw_entry(struct printout *printout, const struct ladder_entry *entry,
                       const struct ladder_entry *first, size_t mme_width)
{
    buffer_format(&printout->text, "  #%-5zu ", entry->number);
    if (entry->timed && first->timed)
        buffer_format(&printout->text, "%9.3f s  ",
                      milliseconds_between(first->time, entry->time) / 1e3);
    printout_add(printout, entry->from_mme ? "CBC <--- " : "CBC ---> ");
    printout_quote(printout, entry->mme);
    printout_column(printout, "", mme_width - strlen(entry->mme) + 2);
    printout_style(printout, entry->faulty ? STYLE_FAULT : STYLE_PLAIN);
    printout_add(printout, entry->label);
}

static bool is_due(const struct ladder *ladder, size_t index, bool ended)
{
    const struct ladder_entry *entry = &ladder->entries[index];
    return index >= ladder->drawn ||
           (ended && (entry->awaits_response || entry->awaits_indication));
}

void ladder_draw(struct printout *printout, struct ladder *ladder, bool ended)
{
    size_t mme_width = 0, due = 0;
    for (size_t i = 0; i < ladder->count; i++) {
        due += is_due(ladder, i, ended);
        if (strlen(ladder->entries[i].mme) > mme_width)
            mme_width = strlen(ladder->entries[i].mme);
    }
    if (due == 0)
        return;
    draw_title(printout, ladder);
    for (size_t i = 0; i < ladder->count; i++) {
        if (!is_due(ladder, i, ended))
            continue;
        draw_entry(printout, &ladder->entries[i], ladder->entries, mme_width);
        draw_outcome(printout, &ladder->entries[i], ended);
        printout_line(printout, 0);
    }
    printout_line(printout, 0);
    ladder->drawn = ladder->count;
}

void ladder_release(struct ladder *ladder)
{
    for (size_t i = 0; i < ladder->count; i++) {
        free(ladder->entries[i].mme);
        free(ladder->entries[i].label);
    }
    free(ladder->entries);
    *ladder = (struct ladder){0};
}
