#include "alert/rules/change.h"

#include <string.h>

#include "util/base/language.h"

/* From the weakest match to the strongest. Each needs the same identifier and a like language. */
enum likeness {
    UNLIKE,
    SAME_CHANNEL,
    SAME_AREA,
    SAME_CONTENT,
    SAME_CONTENT_AND_AREA,
};

static bool same(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool content_same(const struct content *a, const struct content *b)
{
    return a->identifier == b->identifier && a->coding_scheme == b->coding_scheme &&
           same(a->pages, b->pages) && same(a->warning_type, b->warning_type);
}

static enum likeness likeness(const struct successor *successor, const struct broadcast *old)
{
    const struct content *content = successor->content;
    if (content->identifier != old->content.identifier ||
        !language_akin(content->language, old->content.language))
        return UNLIKE;
    bool same_area = successor->area_digest == old->area_digest;
    if (content_same(content, &old->content))
        return same_area ? SAME_CONTENT_AND_AREA : SAME_CONTENT;
    return same_area ? SAME_AREA : SAME_CHANNEL;
}

void change_pair(struct successor *successors, size_t count, struct broadcast **running,
                 size_t running_count)
{
    for (enum likeness wanted = SAME_CONTENT_AND_AREA; wanted != UNLIKE; wanted--) {
        for (size_t i = 0; i < count; i++) {
            for (size_t j = 0; j < running_count && !successors[i].old; j++) {
                if (running[j] && likeness(&successors[i], running[j]) == wanted) {
                    successors[i].old = running[j];
                    running[j] = NULL;
                }
            }
        }
    }
}
