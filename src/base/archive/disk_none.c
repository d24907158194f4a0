// For a platform with no file system, such as a browser. Saving and loading in memory still work.
#include "base/archive/disk.h"

#include "base/error.h"

static hd_status refuse(hd_error *error) {
    hd_report(error, HD_ERROR_UNSUPPORTED, "this build has no file system: use memory, not path");
    return HD_ERROR_UNSUPPORTED;
}

hd_status hd_input_open(const char *path, hd_input_file *file, hd_error *error) {
    (void)path, (void)file;
    return refuse(error);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the other platforms write to it
hd_status hd_input_read(const hd_input_file *file, uint64_t offset, uint8_t *bytes, size_t size,
                        hd_error *error) {
    (void)file, (void)offset, (void)bytes, (void)size;
    return refuse(error);
}

void hd_input_close(const hd_input_file *file) {
    (void)file;
}

hd_status hd_output_open(const char *path, hd_output_file *file, hd_error *error) {
    (void)path, (void)file;
    return refuse(error);
}

hd_status hd_output_write(const hd_output_file *file, const uint8_t *bytes, size_t size,
                          hd_error *error) {
    (void)file, (void)bytes, (void)size;
    return refuse(error);
}

hd_status hd_output_close(const hd_output_file *file, hd_status status, hd_error *error) {
    (void)file, (void)status;
    return refuse(error);
}
