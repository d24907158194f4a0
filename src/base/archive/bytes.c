#include "base/archive/bytes.h"

#include "base/memory.h"

static size_t bytes_in_file(const hd_record *record) {
    size_t bytes = 0;
    for (const hd_field *field = record->fields; field->count; field++) {
        bytes += field->width * field->count;
    }
    return bytes;
}

// Whether an array of the structs is, byte for byte, what the file holds.
static bool lies_as_in_file(const hd_record *record) {
    size_t offset = 0;
    for (const hd_field *field = record->fields; field->count; field++) {
        if (field->offset != offset) return false;
        offset += field->width * field->count;
    }
    return offset == record->size && hd_is_little_endian();
}

void hd_put(hd_writer *writer, const void *values, size_t width, size_t count) {
    if (writer->bytes) hd_copy_little(writer->bytes + writer->size, values, width, count);
    writer->size += (uint64_t)width * count;
}

void hd_put_u32(hd_writer *writer, uint32_t value) {
    hd_put(writer, &value, sizeof value, 1);
}

void hd_put_u64(hd_writer *writer, uint64_t value) {
    hd_put(writer, &value, sizeof value, 1);
}

void hd_put_records(hd_writer *writer, const hd_record *record, const void *structs, size_t count) {
    if (lies_as_in_file(record)) {
        hd_put(writer, structs, 1, record->size * count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const char *item = (const char *)structs + i * record->size;
        for (const hd_field *field = record->fields; field->count; field++) {
            hd_put(writer, item + field->offset, field->width, field->count);
        }
    }
}

bool hd_has(hd_reader *reader, size_t size, size_t count) {
    if (size > 0 && count > reader->left / size) reader->overrun = true;
    return !reader->overrun;
}

void hd_get(hd_reader *reader, void *values, size_t width, size_t count) {
    if (count == 0) return;
    size_t size = width * count;
    if (size > reader->left) {
        reader->overrun = true;
        memset(values, 0, size);
        return;
    }
    hd_copy_little(values, reader->bytes, width, count);
    reader->bytes += size;
    reader->left -= size;
}

uint32_t hd_get_u32(hd_reader *reader) {
    uint32_t value;
    hd_get(reader, &value, sizeof value, 1);
    return value;
}

uint64_t hd_get_u64(hd_reader *reader) {
    uint64_t value;
    hd_get(reader, &value, sizeof value, 1);
    return value;
}

void hd_get_records(hd_reader *reader, const hd_record *record, void *structs, size_t count) {
    if (lies_as_in_file(record)) {
        hd_get(reader, structs, 1, record->size * count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        char *item = (char *)structs + i * record->size;
        for (const hd_field *field = record->fields; field->count; field++) {
            hd_get(reader, item + field->offset, field->width, field->count);
        }
    }
}

void *hd_get_array(hd_reader *reader, const hd_allocator *allocator, const hd_record *record,
                   size_t count) {
    if (!hd_has(reader, bytes_in_file(record), count)) return NULL;
    void *structs = hd_allocate(allocator, count, record->size);
    if (structs) hd_get_records(reader, record, structs, count);
    return structs;
}
