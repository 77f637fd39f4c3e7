#include "alert/plan/digest.h"

#include "util/base/memory.h"
#include "util/jsonl/record.h"

/* FNV-1a. Only messages of one sender under one identifier are compared, so 64 bits will do. */
#define FNV_BASIS UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME UINT64_C(0x100000001b3)

static int add_octets(const char *octets, size_t size, void *context)
{
    uint64_t *digest = context;
    for (size_t i = 0; i < size; i++)
        *digest = (*digest ^ (uint8_t)octets[i]) * FNV_PRIME;
    return 0;
}

static uint64_t add_value(uint64_t digest, const json_t *value)
{
    if (value)
        json_dump_callback(value, add_octets, &digest, JSON_ENCODE_ANY | JSON_SORT_KEYS);
    add_octets("\n", 1, &digest);
    return digest;
}

uint64_t digest_areas(const json_t *areas)
{
    static const char *const kinds[] = {"polygons", "circles", "holes", "geocodes"};
    uint64_t sum = 0;
    size_t i, j;
    json_t *area, *item;
    json_array_foreach(areas, i, area)
        for (size_t kind = 0; kind < COUNT_OF(kinds); kind++)
            json_array_foreach(json_object_get(area, kinds[kind]), j, item)
                sum += add_value(FNV_BASIS + kind, item);
    return json_array_size(areas) == 0 ? 0 : sum | 1;
}

uint64_t digest_intent(const json_t *intent)
{
    static const char *const said[] = {
        "message_identifier", "language", "text",         "period",
        "broadcasts",         "expires",  "warning_type", "effective"};
    uint64_t digest = add_value(FNV_BASIS, json_object_get(intent, "action"));
    digest = add_value(digest, json_object_get(json_object_get(intent, "alert"), "sent"));
    digest = add_value(digest, json_object_get(intent, "references"));
    size_t i;
    json_t *info;
    json_array_foreach(json_object_get(intent, "infos"), i, info) {
        for (size_t member = 0; member < COUNT_OF(said); member++)
            digest = add_value(digest, json_object_get(info, said[member]));
        digest = (digest ^ digest_areas(json_object_get(info, "areas"))) * FNV_PRIME;
    }
    return digest;
}
