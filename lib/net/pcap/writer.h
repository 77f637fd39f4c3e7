/* Writes messages as a pcap file of SCTP packets, which Wireshark decodes. */
#ifndef NET_PCAP_WRITER_H
#define NET_PCAP_WRITER_H

#include "net/pcap/capture.h"
#include "util/base/error.h"

struct capture_writer;

/* Creates or empties the file. */
struct capture_writer *capture_create(const char *path, struct error *error);

/* The message is in the file when this returns. A `time` of zero means now. */
bool capture_write(struct capture_writer *writer, const struct capture_message *message,
                   struct error *error);

/* Takes NULL too. */
void capture_finish(struct capture_writer *writer);

#endif
