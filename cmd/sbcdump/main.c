/* sbcdump: PDUs to JSON. */
#include "common/tool.h"
#include "sbcap/sbcap.h"

static const char help[] = "Usage: sbcdump --json [FILE]...\n"
                           "Decode the \"pdu\" of JSON records.\n";

static void handle(void *context, json_t *record, const char *place)
{
    (void)context;
    struct buffer pdu = {0};
    struct error error = {0};
    if (json_object_get(record, "pdu") && !record_is_refused(record)) {
        if (record_hex(record, "pdu", &pdu, &error)) {
            sbcap_decode(pdu.data, pdu.length, record);
        } else {
            error_prefix(&error, "%s", place);
            tool_refuse(record, "bad_pdu", &error);
        }
    }
    buffer_release(&pdu);
    tool_emit(record);
}

int main(int argc, char **argv)
{
    static const struct option options[] = {{"json", no_argument, NULL, 'j'}, {0}};
    tool_init("sbcdump", help);
    while (tool_option(argc, argv, "", options) != -1)
        continue;
    tool_each_record(argc - optind, argv + optind, handle, NULL);
    return tool_status();
}
