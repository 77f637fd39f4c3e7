/* library FILE: the median milliseconds of CPU time to decode a PDU, and to encode it again. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "codec/sbcap/pdu.h"

enum {
    ROUNDS = 101
};

static double cpu_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *times)
{
    qsort(times, ROUNDS, sizeof *times, compare);
    return times[ROUNDS / 2];
}

/* Makes the encoder work from the values, and not copy the octets that they came from. */
static void forget_octets(struct sbcap_pdu *pdu)
{
    pdu->body = NULL;
    for (size_t i = 0; i < pdu->field_count; i++)
        pdu->fields[i].octets = NULL;
}

int main(int argc, char **argv)
{
    struct buffer in = {0}, out = {0};
    struct error error = {0};
    struct sbcap_pdu pdu = {0};
    double decoding[ROUNDS], encoding[ROUNDS];
    bool same = argc == 2 && buffer_read_file(&in, argv[1], SBCAP_MAX_PDU, &error);
    for (size_t i = 0; same && i < ROUNDS; i++) {
        double start = cpu_ms();
        sbcap_pdu_decode(&pdu, in.data, in.length);
        decoding[i] = cpu_ms() - start;

        forget_octets(&pdu);
        out.length = 0;
        start = cpu_ms();
        same = pdu.message && sbcap_pdu_encode(&pdu, &out, &error);
        encoding[i] = cpu_ms() - start;
        same = same && out.length == in.length && memcmp(out.data, in.data, in.length) == 0;
    }
    if (same)
        printf("%f %f\n", median(decoding), median(encoding));
    else
        fprintf(stderr, "library: the PDU did not come back the same. %s\n", error.text);
    sbcap_pdu_release(&pdu);
    buffer_release(&in);
    buffer_release(&out);
    return !same;
}
