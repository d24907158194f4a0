#define _XOPEN_SOURCE 700
#define _FILE_OFFSET_BITS 64

#include "base/archive/disk.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MOST_AT_ONCE = 1 << 30, // some systems refuse a larger read or write
    MOST_LINKS = 40,        // in a chain, as in Linux
    MOST_DRAFTS = 10000     // in one folder at once, from one process
};

static hd_status fail(hd_error *error, const char *action) {
    int cause = errno;
    char text[128];
#ifdef _GNU_SOURCE
    const char *reason = strerror_r(cause, text, sizeof text);
#else
    const char *reason = strerror_r(cause, text, sizeof text) == 0 ? text : "unknown error";
#endif
    return HD_FAIL(error, HD_ERROR_FILE, "cannot %s: %s", action, reason);
}

hd_status hd_input_open(const char *path, hd_input_file *file, hd_error *error) {
    // Without O_NONBLOCK, opening a pipe would wait for a writer.
    int handle = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (handle < 0) return fail(error, "open the file");
    struct stat about;
    if (fstat(handle, &about) != 0 || !S_ISREG(about.st_mode)) {
        close(handle);
        return HD_FAIL(error, HD_ERROR_FILE, "cannot read it, as it is not an ordinary file");
    }
    *file = (hd_input_file){handle, (uint64_t)about.st_size};
    return HD_OK;
}

hd_status hd_input_read(const hd_input_file *file, uint64_t offset, uint8_t *bytes, size_t size,
                        hd_error *error) {
    for (size_t done = 0; done < size;) {
        size_t wanted = size - done < MOST_AT_ONCE ? size - done : MOST_AT_ONCE;
        ssize_t got = pread((int)file->handle, bytes + done, wanted, (off_t)(offset + done));
        if (got == 0) return HD_FAIL(error, HD_ERROR_FORMAT, "truncated while it was being read");
        if (got < 0 && errno != EINTR) return fail(error, "read the file");
        if (got > 0) done += (size_t)got;
    }
    return HD_OK;
}

void hd_input_close(const hd_input_file *file) {
    close((int)file->handle);
}

// The length of the folder's part of a path, with its last slash.
static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

// A link is followed, so that it stays a link, even if nothing is at its end yet.
static hd_status find_target(const char *path, hd_output_file *file, hd_error *error) {
    char next[HD_MAX_PATH];
    size_t kept = 0, length = strlen(path);
    for (int links = 0; links <= MOST_LINKS; links++) {
        if (kept + length >= sizeof file->target) {
            return HD_FAIL(error, HD_ERROR_FILE, "the path is too long");
        }
        memcpy(file->target + kept, path, length);
        file->target[kept + length] = 0;
        ssize_t got = readlink(file->target, next, sizeof next);
        if (got <= 0) return HD_OK;
        path = next, length = (size_t)got;
        kept = *next == '/' ? 0 : (size_t)folder_length(file->target);
    }
    errno = ELOOP;
    return fail(error, "follow the link");
}

hd_status hd_output_open(const char *path, hd_output_file *file, hd_error *error) {
    HD_TRY(find_target(path, file, error));
    struct stat old;
    bool replacing = stat(file->target, &old) == 0;
    if (replacing && !S_ISREG(old.st_mode)) {
        return HD_FAIL(error, HD_ERROR_FILE, "cannot replace it, as it is not an ordinary file");
    }
    mode_t mode = replacing ? old.st_mode & 0777 : 0666;
    for (int attempt = 0; attempt < MOST_DRAFTS; attempt++) {
        (void)snprintf(file->draft, sizeof file->draft, "%.*s.hulldown-%ld-%d.tmp",
                       folder_length(file->target), file->target, (long)getpid(), attempt);
        file->handle = open(file->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (file->handle >= 0 || errno != EEXIST) break;
    }
    if (file->handle < 0) return fail(error, "create a file in its folder");
    // The umask may have taken bits from the old mode. Some file systems have no modes to set.
    if (replacing) (void)fchmod((int)file->handle, mode);
    return HD_OK;
}

hd_status hd_output_write(const hd_output_file *file, const uint8_t *bytes, size_t size,
                          hd_error *error) {
    for (size_t done = 0; done < size;) {
        size_t wanted = size - done < MOST_AT_ONCE ? size - done : MOST_AT_ONCE;
        ssize_t put = write((int)file->handle, bytes + done, wanted);
        if (put < 0 && errno != EINTR) return fail(error, "write the file");
        if (put > 0) done += (size_t)put;
    }
    return HD_OK;
}

// Makes the new name outlast a power cut. If this fails, one file or the other is still whole.
static void flush_folder(const char *path) {
    char folder[HD_MAX_PATH + 2];
    (void)snprintf(folder, sizeof folder, "%.*s.", folder_length(path), path);
    int handle = open(folder, O_RDONLY | O_CLOEXEC);
    if (handle < 0) return;
    (void)fsync(handle);
    close(handle);
}

hd_status hd_output_close(const hd_output_file *file, hd_status status, hd_error *error) {
    if (status == HD_OK && fsync((int)file->handle) != 0) status = fail(error, "write the file");
    if (close((int)file->handle) != 0 && status == HD_OK) status = fail(error, "write the file");
    if (status == HD_OK && rename(file->draft, file->target) != 0) {
        status = fail(error, "put the file in place");
    }
    if (status == HD_OK) {
        flush_folder(file->target);
    } else {
        unlink(file->draft);
    }
    return status;
}
