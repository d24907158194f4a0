// Little-endian values in a run of bytes, whatever the processor's order and the structs' layout.
#ifndef HD_BASE_ARCHIVE_BYTES_H
#define HD_BASE_ARCHIVE_BYTES_H

#include <hulldown/base.h>

#include <string.h>

// Numbers of one width that follow each other in a struct, and in the file.
typedef struct hd_field {
    size_t offset; // in the struct
    size_t width;  // 1, 2, 4 or 8 bytes
    size_t count;  // zero ends a list of fields
} hd_field;

// How a struct lies in a file: its fields in the order given, with no padding.
typedef struct hd_record {
    size_t size;        // of the struct
    hd_field fields[8]; // at most 7 in use
} hd_record;

// With null `bytes` it only counts. Otherwise they have room for all that is put.
typedef struct hd_writer {
    uint8_t *bytes;
    uint64_t size;
} hd_writer;

// Reading past the end gives zeros, and sets `overrun`.
typedef struct hd_reader {
    const uint8_t *bytes;
    size_t left;
    bool overrun;
} hd_reader;

static inline bool hd_is_little_endian(void) {
    const uint16_t one = 1;
    return *(const uint8_t *)&one == 1;
}

// Copies `count` numbers of `width` bytes, from the processor's order to the file's or back.
static inline void hd_copy_little(void *to, const void *from, size_t width, size_t count) {
    if (hd_is_little_endian()) {
        if (count) memcpy(to, from, width * count);
        return;
    }
    for (size_t i = 0; i < width * count; i++) {
        ((uint8_t *)to)[i] = ((const uint8_t *)from)[i ^ (width - 1)];
    }
}

void hd_put(hd_writer *writer, const void *values, size_t width, size_t count);
void hd_put_u32(hd_writer *writer, uint32_t value);
void hd_put_u64(hd_writer *writer, uint64_t value);
void hd_put_records(hd_writer *writer, const hd_record *record, const void *structs, size_t count);

// Whether `count` items of `size` bytes are left. Ask before allocating for them. A no is an
// overrun.
bool hd_has(hd_reader *reader, size_t size, size_t count);

// Passes over `count` items of `size` bytes.
static inline void hd_skip(hd_reader *reader, size_t size, size_t count) {
    if (!hd_has(reader, size, count)) return;
    reader->bytes += size * count;
    reader->left -= size * count;
}

void hd_get(hd_reader *reader, void *values, size_t width, size_t count);
uint32_t hd_get_u32(hd_reader *reader);
uint64_t hd_get_u64(hd_reader *reader);
void hd_get_records(hd_reader *reader, const hd_record *record, void *structs, size_t count);

// Allocates `count` structs and reads them. Null if memory is short, or with an overrun if the
// bytes are. hd_array_failure() tells which.
void *hd_get_array(hd_reader *reader, const hd_allocator *allocator, const hd_record *record,
                   size_t count);

static inline hd_status hd_array_failure(const hd_reader *reader) {
    return reader->overrun ? HD_ERROR_FORMAT : HD_ERROR_MEMORY;
}

#endif
