/* How SCTP marks SBc-AP (TS 29.168 clause 4.2). */
#ifndef CODEC_SBCAP_PORT_H
#define CODEC_SBCAP_PORT_H

enum {
    SBCAP_PORT = 29168,
    SBCAP_PPID = 24, /* the payload protocol identifier */
};

#endif
