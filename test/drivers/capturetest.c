/*
 * Exercises lib/net/pcap.
 *
 *     capturetest read <CAPTURE             a line for each message or fault
 *     capturetest write FILE 4|6 <HEX       a message for each line, in turn each way
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/tool.h"
#include "net/pcap/reader.h"
#include "net/pcap/writer.h"

static void print(const struct capture_message *message, const struct error *fault)
{
    json_t *record = json_object();
    record_set_string(record, "fault", fault ? fault->text : NULL);
    record_set_integer(record, "frame", (json_int_t)message->frame);
    record_set_integer(record, "seconds", message->time.tv_sec);
    record_set_integer(record, "nanoseconds", message->time.tv_nsec);
    record_set_string(record, "from", address_format(&message->source).text);
    record_set_string(record, "to", address_format(&message->destination).text);
    record_set_integer(record, "ppid", message->ppid);
    record_set_hex(record, "data", message->data, message->size);
    tool_emit(record);
    json_decref(record);
}

static void read_capture(void)
{
    uint8_t start[CAPTURE_MAGIC_SIZE];
    ssize_t size = read(STDIN_FILENO, start, sizeof start);
    if (size < 0 || !capture_recognise(start, (size_t)size))
        tool_usage("not a capture");
    struct error error = {0};
    struct capture_reader *reader = capture_open(STDIN_FILENO, start, (size_t)size, &error);
    if (!reader)
        tool_die(&error);
    struct capture_message message;
    for (enum capture_result got; (got = capture_read(reader, &message, &error)) != CAPTURE_END;)
        print(&message, got == CAPTURE_FAULT ? &error : NULL);
    capture_close(reader);
}

static void write_capture(const char *path, bool ipv6)
{
    struct error error = {0};
    struct capture_writer *writer = capture_create(path, &error);
    if (!writer)
        tool_die(&error);
    struct address ends[] = {{{127, 0, 0, 1}, 40000, ipv6}, {{127, 0, 0, 2}, SBCAP_PORT, ipv6}};
    char *line = NULL;
    for (size_t room = 0, turn = 0; getline(&line, &room, stdin) > 0; turn = !turn) {
        struct buffer pdu = {0};
        buffer_add_unhex(&pdu, line, strcspn(line, "\n"));
        struct capture_message message = {.source = ends[turn],
                                          .destination = ends[!turn],
                                          .ppid = SBCAP_PPID,
                                          .data = pdu.data,
                                          .size = pdu.length};
        if (!capture_write(writer, &message, &error))
            tool_die(&error);
        buffer_release(&pdu);
    }
    free(line);
    capture_finish(writer);
}

int main(int argc, char **argv)
{
    tool_init("capturetest", "");
    if (argc == 2 && strcmp(argv[1], "read") == 0)
        read_capture();
    else if (argc == 4 && strcmp(argv[1], "write") == 0)
        write_capture(argv[2], strcmp(argv[3], "6") == 0);
    else
        tool_usage("read, or write FILE 4|6");
    return 0;
}
