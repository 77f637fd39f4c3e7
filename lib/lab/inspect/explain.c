/* Decodes a PDU again, layer by layer, and gives a row to each run of bits that is read. */
#include "lab/inspect/inspect.h"
#include "lab/inspect/value.h"

enum {
    PLACE_WIDTH = 13,
    CONTENT_WIDTH = 22,
    SHOWN_OCTETS = 6,
    SHOWN_ITEMS = 4,
};

enum depth {
    IN_FRAME,
    IN_MESSAGE,
    IN_FIELD,
};

struct layer {
    struct printout *printout;
    const struct sbcap_pdu *pdu;
    enum depth depth;
    const uint8_t *data;
    const struct sbcap_field *field; /* IN_FIELD: this one; IN_MESSAGE: the next */
    bool skipping;
};

static void explain_layer(struct layer layer, const struct per_type *type, size_t size);

static size_t locate(const struct layer *layer, size_t octet)
{
    if (layer->depth == IN_FRAME)
        return octet;
    return sbcap_pdu_locate(layer->pdu, layer->depth == IN_FIELD ? layer->field : NULL, octet);
}

/* An octet that is used whole is shown in hex, any other as its bits. */
static void add_content(struct buffer *out, const uint8_t *data, size_t start, size_t end)
{
    for (size_t octet = start / 8; octet * 8 < end && start < end; octet++) {
        if (octet - start / 8 == SHOWN_OCTETS) {
            buffer_add_string(out, "...");
            return;
        }
        bool whole = octet * 8 >= start && octet * 8 + 8 <= end;
        if (whole)
            buffer_add_hex(out, data + octet, 1);
        for (size_t bit = octet * 8; !whole && bit < octet * 8 + 8; bit++)
            buffer_add_string(out, bit < start || bit >= end          ? "."
                                   : data[octet] >> (7 - bit % 8) & 1 ? "1"
                                                                      : "0");
        buffer_add_string(out, " ");
    }
}

static void start_row(const struct layer *layer, size_t start, size_t end,
                      const struct per_path *path)
{
    struct printout *printout = layer->printout;
    struct buffer text = {0};
    buffer_format(&text, "%zu", locate(layer, start / 8));
    if (end > start / 8 * 8 + 8)
        buffer_format(&text, "-%zu", locate(layer, (end - 1) / 8));
    printout_add(printout, "  ");
    printout_column(printout, start < end ? buffer_string(&text) : "", PLACE_WIDTH);
    printout_digits(printout, end - start, 5, ' ');
    printout_add(printout, "  ");
    text.length = 0;
    add_content(&text, layer->data, start, end);
    printout_column(printout, buffer_string(&text), CONTENT_WIDTH);

    text.length = 0;
    if (layer->depth == IN_FIELD)
        buffer_add_string(&text, layer->field->ie ? layer->field->ie->name : "value");
    if (path)
        per_path_add(&text, path);
    printout_style(printout, STYLE_FAINT);
    buffer_format(&printout->text, "%*s%s: ", 2 * (int)layer->depth, "",
                  text.length                ? buffer_string(&text)
                  : layer->depth == IN_FRAME ? "pdu"
                                             : "message");
    printout_style(printout, STYLE_PLAIN);
    buffer_release(&text);
}

static void add_presence(struct printout *printout, const struct per_type *type, uint64_t bits)
{
    const char *separator = "";
    unsigned unseen = type->optional_count;
    for (size_t i = 0; i < type->member_count; i++) {
        if (!type->members[i].optional)
            continue;
        buffer_format(&printout->text, "%s%s %s", separator, bits >> --unseen & 1 ? "has" : "no",
                      type->members[i].name);
        separator = ", ";
    }
}

static void add_size(struct printout *printout, const struct per_mark *mark)
{
    const struct per_type *type = mark->type;
    printout_count(printout, mark->number,
                   type && type->kind == PER_LIST   ? "item"
                   : type && type->kind == PER_BITS ? "bit"
                                                    : "octet");
    if (mark->end - mark->start == 8 && mark->number >= PER_FRAGMENT)
        printout_add(printout, ", then another length");
}

static void add_meaning(const struct layer *layer, const struct per_mark *mark)
{
    struct printout *printout = layer->printout;
    const char *name;
    switch (mark->role) {
    case PER_ROLE_PADDING:
        printout_style(printout, STYLE_FAINT);
        printout_add(printout, "padding");
        break;
    case PER_ROLE_EXTENDED:
        printout_add(printout, mark->number ? "extension bit set" : "extension bit clear");
        break;
    case PER_ROLE_PRESENCE:
        add_presence(printout, mark->type, mark->number);
        break;
    case PER_ROLE_ALTERNATIVE:
        name = per_value_name(mark->type, mark->number);
        buffer_format(&printout->text, "alternative %s", name ? name : "of a later release");
        break;
    case PER_ROLE_SIZE:
        add_size(printout, mark);
        break;
    case PER_ROLE_ADDITION:
        printout_add(printout, "additions of a later release");
        break;
    case PER_ROLE_VALUE:
        show_value(printout, mark->type, mark->value, 0);
        break;
    }
}

static void explain_octets(const struct layer *layer, size_t size)
{
    start_row(layer, 0, size * 8, NULL);
    printout_add(layer->printout, "not understood");
    printout_line(layer->printout, 0);
}

static void descend(struct layer *layer, const struct per_open *open)
{
    struct layer inner = {layer->printout, layer->pdu,   layer->depth + 1,
                          open->data,      layer->field, false};
    const struct per_type *type = NULL;
    if (layer->depth == IN_FRAME && layer->pdu->message)
        type = layer->pdu->message->type;
    if (layer->depth == IN_MESSAGE && layer->field++->ie)
        type = inner.field->ie->type;
    if (type)
        explain_layer(inner, type, open->size);
    else
        explain_octets(&inner, open->size);
}

/* The item at which a value breaks is always shown. */
static bool is_left_out(const struct layer *layer, const struct per_path *path)
{
    if (layer->printout->all || layer->depth != IN_FIELD)
        return false;
    const struct per_fault *fault = layer->field->fault;
    for (unsigned i = 0; i < path->depth; i++) {
        if (fault && (i >= fault->path.depth || fault->path.steps[i].name != path->steps[i].name ||
                      fault->path.steps[i].index != path->steps[i].index))
            fault = NULL;
        if (path->steps[i].index >= SHOWN_ITEMS && !fault)
            return true;
    }
    return false;
}

static void observe(void *context, const struct per_mark *mark)
{
    struct layer *layer = context;
    bool was_skipping = layer->skipping;
    layer->skipping = is_left_out(layer, mark->path);
    if (layer->skipping && !was_skipping)
        printout_add(layer->printout, "  ... (--all shows every item)\n");
    if (layer->skipping)
        return;
    if (mark->role == PER_ROLE_VALUE && mark->type->kind == PER_OPEN && layer->depth != IN_FIELD) {
        descend(layer, mark->value->open);
        return;
    }
    start_row(layer, mark->start, mark->end, mark->path);
    add_meaning(layer, mark);
    printout_line(layer->printout, 0);
}

static void explain_layer(struct layer layer, const struct per_type *type, size_t size)
{
    struct arena arena = {0};
    struct per_decoding decoding = {.arena = &arena, .observe = observe, .context = &layer};
    struct per_value value;
    per_decode(type, layer.data, size, &value, &decoding);
    arena_release(&arena);
    const struct sbcap_field *field = layer.depth == IN_FIELD ? layer.field : NULL;
    if (layer.depth == IN_MESSAGE || !(field ? field->fault : layer.pdu->fault))
        return;
    printout_add(layer.printout, "  ");
    inspect_fault(layer.printout, layer.pdu, field);
    printout_line(layer.printout, 0);
}

void inspect_explain(struct printout *printout, const struct observed_pdu *observed)
{
    const struct sbcap_pdu *pdu = observed->pdu;
    inspect_heading(printout, observed);
    printout_style(printout, STYLE_FAINT);
    printout_add(printout, "  Octets        Bits  Content               Field");
    printout_line(printout, 0);
    explain_layer((struct layer){printout, pdu, IN_FRAME, pdu->data, pdu->fields, false}, &asn1_pdu,
                  pdu->size);
    printout_line(printout, 0);
}
