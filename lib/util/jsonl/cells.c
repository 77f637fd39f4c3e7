#include "util/jsonl/cells.h"

enum radio record_radio(const json_t *group)
{
    return json_is_true(json_object_get(group, "nr")) ? RADIO_NR : RADIO_EUTRA;
}

bool cell_ids_read(struct cell_ids *set, const json_t *list, enum radio radio)
{
    bool valid = true;
    size_t i;
    json_t *text;
    json_array_foreach(list, i, text) {
        cell_id id;
        if (json_is_string(text) && cell_parse(json_string_value(text), radio, &id))
            cell_ids_add(set, id);
        else
            valid = false;
    }
    return valid;
}

json_t *cell_list_new(const cell_id *ids, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        char text[IDENT_TEXT_SIZE];
        size_t length = cell_format(text, ids[i]);
        json_array_append_new(list, json_stringn_nocheck(text, length));
    }
    return list;
}
