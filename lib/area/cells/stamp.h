/* Which file a path names, and in what state: how a change is noticed without reading it. */
#ifndef AREA_CELLS_STAMP_H
#define AREA_CELLS_STAMP_H

#include <stdbool.h>
#include <stdint.h>

/* All zeros for anything but a regular file. */
struct file_stamp {
    uint64_t inode, size, modified, changed;
};

struct file_stamp stamp_of_path(const char *path);
struct file_stamp stamp_of_fd(int fd);
bool stamp_same(struct file_stamp a, struct file_stamp b);

/*
 * A file that is written twice within one tick of its clock keeps its times. This waits out the
 * tick of the last change, so that any change after the reading that follows is sure to show.
 */
void stamp_settle(struct file_stamp stamp);

#endif
