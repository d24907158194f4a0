// The little that is needed of the file system. Paths are UTF-8. Messages leave the path to
// callers.
#ifndef HD_BASE_ARCHIVE_DISK_H
#define HD_BASE_ARCHIVE_DISK_H

#include <hulldown/base.h>

enum {
    HD_MAX_PATH = 4096
};

typedef struct hd_input_file {
    intptr_t handle;
    uint64_t size;
} hd_input_file;

hd_status hd_input_open(const char *path, hd_input_file *file, hd_error *error);

// Safe on several threads at once.
hd_status hd_input_read(const hd_input_file *file, uint64_t offset, uint8_t *bytes, size_t size,
                        hd_error *error);

void hd_input_close(const hd_input_file *file);

// A draft beside its target, which takes the target's place only once it is whole and on the disk.
typedef struct hd_output_file {
    intptr_t handle;
    char target[HD_MAX_PATH];
    char draft[HD_MAX_PATH + 64];
} hd_output_file;

hd_status hd_output_open(const char *path, hd_output_file *file, hd_error *error);

hd_status hd_output_write(const hd_output_file *file, const uint8_t *bytes, size_t size,
                          hd_error *error);

// Puts the draft in place if `status` is HD_OK, and otherwise removes it. Gives the final status.
hd_status hd_output_close(const hd_output_file *file, hd_status status, hd_error *error);

#endif
