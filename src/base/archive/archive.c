#include "base/archive/archive.h"

#include "base/archive/checksum.h"
#include "base/memory.h"

enum {
    MAGIC_BYTES = 8,
    KIND_BYTE = 3,
    PATH_IN_MESSAGE = 300 // leaves room for the cause
};

// As in PNG, the first byte and the line ends show a transfer that took the file for text.
static void magic_of(const hd_archive_kind *kind, uint8_t magic[MAGIC_BYTES]) {
    const uint8_t bytes[MAGIC_BYTES] = {0x89, 'H',  'D',  (uint8_t)kind->letter,
                                        '\r', '\n', 0x1A, '\n'};
    memcpy(magic, bytes, MAGIC_BYTES);
}

static uint64_t directory_size(uint32_t section_count) {
    return section_count * (uint64_t)sizeof(uint64_t) + HD_CHECKSUM_BYTES;
}

static hd_status name_path(const char *path, hd_status status, hd_error *error) {
    if (status != HD_OK && path) hd_prefix_error(error, "%.*s: ", PATH_IN_MESSAGE, path);
    return status;
}

// Ends the part that was written from `start` with its checksum.
static void seal(hd_writer *writer, uint64_t start, uint64_t seed) {
    hd_put_u64(writer, hd_checksum(writer->bytes + start, (size_t)(writer->size - start), seed));
}

static bool is_sealed(const uint8_t *bytes, size_t size, uint64_t seed) {
    hd_reader end = {bytes + size - HD_CHECKSUM_BYTES, HD_CHECKSUM_BYTES, false};
    return hd_get_u64(&end) == hd_checksum(bytes, size - HD_CHECKSUM_BYTES, seed);
}

typedef struct saving {
    const hd_archive_contents *contents;
    uint64_t *sizes; // of each section, with its checksum
    uint64_t total;
    uint64_t largest; // of the front and the sections
} saving;

static void measure(saving *save) {
    const hd_archive_contents *contents = save->contents;
    save->total = save->largest = HD_ARCHIVE_HEADER + directory_size(contents->section_count);
    for (uint32_t section = 0; section < contents->section_count; section++) {
        hd_writer counter = {.size = HD_CHECKSUM_BYTES};
        contents->write(contents->data, section, &counter);
        save->sizes[section] = counter.size;
        save->total += counter.size;
        if (counter.size > save->largest) save->largest = counter.size;
    }
}

static void write_front(const saving *save, hd_writer *writer) {
    uint8_t magic[MAGIC_BYTES];
    magic_of(save->contents->kind, magic);
    hd_put(writer, magic, 1, MAGIC_BYTES);
    hd_put_u32(writer, save->contents->kind->version);
    hd_put_u32(writer, save->contents->section_count);
    hd_put_u64(writer, save->total);
    seal(writer, 0, 0);
    hd_put(writer, save->sizes, sizeof(uint64_t), save->contents->section_count);
    seal(writer, HD_ARCHIVE_HEADER, 0);
}

// With a `file`, `bytes` has room for the largest part, and each is written out in turn.
static hd_status write_parts(const saving *save, uint8_t *bytes, const hd_output_file *file,
                             hd_error *error) {
    const hd_archive_contents *contents = save->contents;
    hd_writer writer = {0};
    writer.bytes = bytes;
    write_front(save, &writer);
    for (uint32_t section = 0;; section++) {
        if (file) {
            HD_TRY(hd_output_write(file, bytes, (size_t)writer.size, error));
            writer.size = 0;
        }
        if (section == contents->section_count) return HD_OK;
        uint64_t start = writer.size;
        contents->write(contents->data, section, &writer);
        seal(&writer, start, section + 1);
    }
}

static hd_status save_to_path(const hd_allocator *allocator, const saving *save, const char *path,
                              hd_error *error) {
    uint8_t *bytes = HD_NEW(allocator, uint8_t, (size_t)save->largest);
    if (!bytes) return hd_name_shortage(error, HD_ERROR_MEMORY, "saving");
    hd_output_file file;
    hd_status status = hd_output_open(path, &file, error);
    if (status == HD_OK) {
        status = hd_output_close(&file, write_parts(save, bytes, &file, error), error);
    }
    hd_release(allocator, bytes);
    return name_path(path, status, error);
}

static hd_status save_measured(const hd_allocator *allocator, const saving *save,
                               const hd_save_desc *desc, size_t *size) {
    if ((size_t)save->total != save->total) {
        return HD_FAIL(desc->error, HD_ERROR_LIMIT, "the save is too large for this system");
    }
    if (size) *size = (size_t)save->total;
    if (desc->path) return save_to_path(allocator, save, desc->path, desc->error);
    if (!desc->memory) return HD_OK;
    if (desc->memory_size < save->total) {
        return HD_FAIL(desc->error, HD_ERROR_LIMIT, "memory_size is %zu, but the save takes %zu",
                       desc->memory_size, (size_t)save->total);
    }
    return write_parts(save, desc->memory, NULL, desc->error);
}

hd_status hd_archive_save(const hd_allocator *allocator, const hd_archive_contents *contents,
                          const hd_save_desc *desc, size_t *size) {
    if (desc->path && desc->memory) {
        return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "give path or memory, and not both");
    }
    saving save = {.contents = contents,
                   .sizes = HD_NEW(allocator, uint64_t, contents->section_count)};
    if (!save.sizes) return hd_name_shortage(desc->error, HD_ERROR_MEMORY, "saving");
    measure(&save);
    hd_status status = save_measured(allocator, &save, desc, size);
    hd_release(allocator, save.sizes);
    return status;
}

// A part of an archive, in the user's memory or in a block of its own.
typedef struct part {
    const uint8_t *bytes;
    uint8_t *block;
} part;

// Release `block` afterwards, even if it fails.
static hd_status fetch(const hd_archive *archive, uint64_t start, uint64_t size, part *fetched,
                       hd_error *error) {
    if (archive->memory) {
        *fetched = (part){archive->memory + start, NULL};
        return HD_OK;
    }
    uint8_t *block =
        (size_t)size == size ? HD_NEW(archive->allocator, uint8_t, (size_t)size) : NULL;
    *fetched = (part){block, block};
    if (!block) return hd_name_shortage(error, HD_ERROR_MEMORY, "loading");
    return hd_input_read(&archive->file, start, block, (size_t)size, error);
}

static hd_status check_magic(const hd_archive_kind *kind, const uint8_t *bytes, size_t size,
                             hd_error *error) {
    uint8_t magic[MAGIC_BYTES];
    magic_of(kind, magic);
    if (memcmp(bytes, magic, size < MAGIC_BYTES ? size : MAGIC_BYTES) == 0) return HD_OK;
    if (size >= MAGIC_BYTES) magic[KIND_BYTE] = bytes[KIND_BYTE];
    if (size >= MAGIC_BYTES && memcmp(bytes, magic, MAGIC_BYTES) == 0) {
        return HD_FAIL(error, HD_ERROR_FORMAT, "not a saved %s, but another kind of Hulldown file",
                       kind->name);
    }
    return HD_FAIL(error, HD_ERROR_FORMAT, "not a saved %s: it does not start as one", kind->name);
}

static hd_status check_size(uint64_t size, uint64_t expected, hd_error *error) {
    if (size == expected) return HD_OK;
    return HD_FAIL(error, HD_ERROR_FORMAT, "%s: it has %llu bytes, and should have %llu",
                   size < expected ? "truncated" : "altered", (unsigned long long)size,
                   (unsigned long long)expected);
}

static hd_status read_header(hd_archive *archive, const hd_archive_kind *kind, hd_error *error) {
    uint8_t bytes[HD_ARCHIVE_HEADER];
    size_t size = archive->file.size < sizeof bytes ? (size_t)archive->file.size : sizeof bytes;
    if (archive->memory) {
        memcpy(bytes, archive->memory, size);
    } else {
        HD_TRY(hd_input_read(&archive->file, 0, bytes, size, error));
    }
    HD_TRY(check_magic(kind, bytes, size, error));
    if (size < sizeof bytes) {
        return HD_FAIL(error, HD_ERROR_FORMAT, "truncated: it has only %zu bytes", size);
    }
    hd_reader reader = {bytes + MAGIC_BYTES, size - MAGIC_BYTES, false};
    archive->version = hd_get_u32(&reader);
    if (archive->version > kind->version) {
        return HD_FAIL(
            error, HD_ERROR_VERSION,
            "saved by a newer release: its format is version %u, and this reads up to %u",
            archive->version, kind->version);
    }
    if (!is_sealed(bytes, size, 0)) {
        return HD_FAIL(error, HD_ERROR_FORMAT, "altered: the header fails its checksum");
    }
    HD_REQUIRE(error, archive->version > 0, "the version");
    archive->section_count = hd_get_u32(&reader);
    HD_TRY(check_size(archive->file.size, hd_get_u64(&reader), error));
    HD_REQUIRE(error, directory_size(archive->section_count) <= archive->file.size - size,
               "the count of sections");
    return HD_OK;
}

static hd_status parse_directory(hd_archive *archive, const uint8_t *bytes, size_t size,
                                 hd_error *error) {
    if (!is_sealed(bytes, size, 0)) {
        return HD_FAIL(error, HD_ERROR_FORMAT, "altered: the directory fails its checksum");
    }
    archive->starts = HD_NEW(archive->allocator, uint64_t, (size_t)archive->section_count + 1);
    if (!archive->starts) return hd_name_shortage(error, HD_ERROR_MEMORY, "loading");
    hd_reader reader = {bytes, size, false};
    uint64_t start = archive->starts[0] = HD_ARCHIVE_HEADER + size;
    for (uint32_t section = 0; section < archive->section_count; section++) {
        uint64_t length = hd_get_u64(&reader);
        HD_REQUIRE(error, length >= HD_CHECKSUM_BYTES && length <= archive->file.size - start,
                   "a size in the directory");
        start = archive->starts[section + 1] = start + length;
    }
    HD_REQUIRE(error, start == archive->file.size, "the directory's total");
    return HD_OK;
}

static hd_status read_front(hd_archive *archive, const hd_archive_kind *kind, hd_error *error) {
    HD_TRY(read_header(archive, kind, error));
    uint64_t size = directory_size(archive->section_count);
    part directory;
    hd_status status = fetch(archive, HD_ARCHIVE_HEADER, size, &directory, error);
    if (status == HD_OK) status = parse_directory(archive, directory.bytes, (size_t)size, error);
    hd_release(archive->allocator, directory.block);
    return status;
}

hd_status hd_archive_load(const hd_allocator *allocator, const hd_archive_kind *kind,
                          const hd_load_desc *desc, hd_archive_reader *read, void *data) {
    hd_error *error = desc->error;
    if (!desc->path == !desc->memory) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "give exactly one of path and memory");
    }
    hd_archive archive = {
        .allocator = allocator, .memory = desc->memory, .file.size = desc->memory_size};
    if (desc->path) {
        HD_TRY(name_path(desc->path, hd_input_open(desc->path, &archive.file, error), error));
    }
    hd_status status = read_front(&archive, kind, error);
    if (status == HD_OK) status = read(data, &archive, error);
    hd_release(allocator, archive.starts);
    if (desc->path) hd_input_close(&archive.file);
    return name_path(desc->path, status, error);
}

static hd_status parse_section(const uint8_t *bytes, size_t size, uint32_t section,
                               hd_section_reader *read, void *data, hd_error *error) {
    if (!is_sealed(bytes, size, section + 1)) {
        return HD_FAIL(error, HD_ERROR_FORMAT, "altered: section %u fails its checksum", section);
    }
    hd_reader reader = {bytes, size - HD_CHECKSUM_BYTES, false};
    hd_status status = read(data, &reader, error);
    if (status == HD_ERROR_MEMORY) return hd_name_shortage(error, status, "loading");
    if (reader.overrun || (status == HD_OK && reader.left > 0)) {
        status = HD_FAIL(error, HD_ERROR_FORMAT, "its size does not match its counts");
    }
    if (status == HD_OK) return HD_OK;
    hd_prefix_error(error, "malformed in section %u: ", section);
    if (error) error->status = HD_ERROR_FORMAT;
    return HD_ERROR_FORMAT;
}

hd_status hd_archive_read(const hd_archive *archive, uint32_t section, hd_section_reader *read,
                          void *data, hd_error *error) {
    if (section >= archive->section_count) {
        return HD_FAIL(error, HD_ERROR_FORMAT, "malformed: section %u is missing", section);
    }
    uint64_t size = archive->starts[section + 1] - archive->starts[section];
    part fetched;
    hd_status status = fetch(archive, archive->starts[section], size, &fetched, error);
    if (status == HD_OK) {
        status = parse_section(fetched.bytes, (size_t)size, section, read, data, error);
    }
    hd_release(archive->allocator, fetched.block);
    return status;
}
