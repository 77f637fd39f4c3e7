/*
 * usrsctp, as a machine that takes and gives packets.
 *
 * It has one address for the whole process, because withdrawing an address is work for a thread
 * of its own. Instead each peer has a slot, which is its port inside the stack; the real ports and
 * the checksum are put in on the way out.
 */
#ifndef NET_SCTP_USRSCTP_H
#define NET_SCTP_USRSCTP_H

#include "net/sctp/transport.h"

enum {
    SLOT_TICK_MS = 50
};

struct socket;

/* Sends a packet on; it must not call into the stack. */
typedef void slot_output(void *owner, const uint8_t *packet, size_t size);

struct usrsctp_slot {
    slot_output *output;
    void *owner;
    uint16_t local_port; /* on the wire */
    uint16_t remote_port;
    bool incoming; /* the peer connects to us */
    uint16_t number;
    struct socket *socket;
};

/* Starts the stack on first use, and gives the slot its number. Returns an errno value. */
int slot_open(struct usrsctp_slot *slot);

/* Without `abort` the association has ended, and the peer hears no more. */
void slot_close(struct usrsctp_slot *slot, bool abort);

/* A packet from the slot's peer, whose header gets overwritten. */
void slot_input(struct usrsctp_slot *slot, uint8_t *packet, size_t size);

/* Whether the last input has given an incoming slot its association. */
bool slot_accept(struct usrsctp_slot *slot, unsigned heartbeat_ms);

/* These return 0 or an errno value; slot_progress() EAGAIN during the handshake. */
int slot_connect(struct usrsctp_slot *slot, unsigned heartbeat_ms);
int slot_progress(const struct usrsctp_slot *slot);
int slot_receive(struct usrsctp_slot *slot, uint8_t data[LINK_READ_SIZE], struct link_part *part);
int slot_send(struct usrsctp_slot *slot, const struct link_outgoing *message);
int slot_shut_down(struct usrsctp_slot *slot);

/* Whether slot_receive() has anything to tell. */
bool slot_is_readable(const struct usrsctp_slot *slot);

/* Due every STACK_TICK_MS while there is an association. */
void slots_run_timers(void);

#endif
