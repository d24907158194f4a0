// The frame round every saved thing: a header, a directory, and sections that are checksummed and
// read each on its own. It knows nothing of what they hold. See docs/reference/file-layout.md.
#ifndef HD_BASE_ARCHIVE_ARCHIVE_H
#define HD_BASE_ARCHIVE_ARCHIVE_H

#include "base/archive/bytes.h"
#include "base/archive/disk.h"
#include "base/error.h"

#include <hulldown/file.h>

enum {
    HD_ARCHIVE_HEADER = 32, // the bytes before the directory
    HD_CHECKSUM_BYTES = 8
};

typedef struct hd_archive_kind {
    char letter;      // the fourth byte of the file
    const char *name; // for messages, such as "world"
    uint32_t version; // the one that is written, and the newest that is read
} hd_archive_kind;

typedef struct hd_archive_contents {
    const hd_archive_kind *kind;
    uint32_t section_count;
    // Called twice for each section, to measure it and to write it. It puts the same both times.
    void (*write)(const void *data, uint32_t section, hd_writer *writer);
    const void *data;
} hd_archive_contents;

// Saves to where `desc` says, and leaves its attachment to the caller. `size` may be null.
hd_status hd_archive_save(const hd_allocator *allocator, const hd_archive_contents *contents,
                          const hd_save_desc *desc, size_t *size);

typedef struct hd_archive {
    const hd_allocator *allocator;
    const uint8_t *memory; // null for a file
    hd_input_file file;
    uint32_t version;
    uint32_t section_count;
    uint64_t *starts; // of each section, and one more for the end
} hd_archive;

typedef hd_status hd_archive_reader(void *data, const hd_archive *archive, hd_error *error);

// Opens the `path` or `memory` of `desc`, checks the header and the directory, and calls `read`.
// Puts the path before any message.
hd_status hd_archive_load(const hd_allocator *allocator, const hd_archive_kind *kind,
                          const hd_load_desc *desc, hd_archive_reader *read, void *data);

typedef hd_status hd_section_reader(void *data, hd_reader *reader, hd_error *error);

// Checks a section's checksum and calls `read`, which must take all its bytes and no more. Whatever
// `read` refuses, but for a lack of memory, is HD_ERROR_FORMAT. Safe on several threads at once.
hd_status hd_archive_read(const hd_archive *archive, uint32_t section, hd_section_reader *read,
                          void *data, hd_error *error);

// Returns from a section's reader unless `sound`. `what` is a phrase such as "a node's count".
#define HD_REQUIRE(error, sound, what)                                                             \
    do {                                                                                           \
        if (!(sound)) return HD_FAIL(error, HD_ERROR_FORMAT, "%s is not valid", what);             \
    } while (0)

#endif
