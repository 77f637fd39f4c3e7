/* Whatever a capture holds, the reader ends, and yields no more than was in it. */
#include <assert.h>

#include "net/pcap/reader.h"
#include "util/base/buffer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error = {0};
    struct capture_reader *reader = capture_open(-1, data, size, &error);
    assert(reader ? capture_recognise(data, size) : error.status == STATUS_INPUT);
    if (!reader)
        return 0;
    struct buffer yielded = {0};
    struct capture_message message;
    for (enum capture_result got; (got = capture_read(reader, &message, &error)) != CAPTURE_END;) {
        assert((got == CAPTURE_FAULT) == (error.status != STATUS_DONE));
        assert(got == CAPTURE_FAULT || (message.size > 0 && message.frame > 0));
        buffer_add(&yielded, message.data, message.size);
    }
    assert(yielded.length <= size);
    buffer_release(&yielded);
    capture_close(reader);
    return 0;
}
