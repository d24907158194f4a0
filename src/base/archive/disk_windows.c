#include "base/archive/disk.h"

#include "base/error.h"

#include <stdio.h>
#include <string.h>

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

// NOLINTBEGIN(performance-no-int-to-ptr): that is how Windows spells INVALID_HANDLE_VALUE

enum {
    MOST_AT_ONCE = 1 << 30, // a count of bytes has 32 bits
    MOST_DRAFTS = 10000     // in one folder at once, from one process
};

typedef struct wide_path {
    wchar_t text[HD_MAX_PATH + 64];
} wide_path;

static hd_status fail(hd_error *error, const char *action) {
    DWORD cause = GetLastError();
    char reason[256] = "";
    FormatMessageA(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS |
                       FORMAT_MESSAGE_MAX_WIDTH_MASK,
                   NULL, cause, 0, reason, sizeof reason, NULL);
    return HD_FAIL(error, HD_ERROR_FILE, "cannot %s: %s(error %lu)", action, reason, cause);
}

static bool widen(const char *path, wide_path *wide) {
    return MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide->text,
                               (int)(sizeof wide->text / sizeof(wchar_t))) != 0;
}

static HANDLE open_path(const char *path, DWORD access, DWORD sharing, DWORD creation) {
    wide_path wide;
    if (!widen(path, &wide)) return INVALID_HANDLE_VALUE;
    return CreateFileW(wide.text, access, sharing, NULL, creation, FILE_ATTRIBUTE_NORMAL, NULL);
}

static DWORD at_once(size_t size) {
    return size < MOST_AT_ONCE ? (DWORD)size : MOST_AT_ONCE;
}

hd_status hd_input_open(const char *path, hd_input_file *file, hd_error *error) {
    HANDLE handle =
        open_path(path, GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_DELETE, OPEN_EXISTING);
    if (handle == INVALID_HANDLE_VALUE) return fail(error, "open the file");
    LARGE_INTEGER size;
    if (GetFileType(handle) != FILE_TYPE_DISK || !GetFileSizeEx(handle, &size)) {
        CloseHandle(handle);
        return HD_FAIL(error, HD_ERROR_FILE, "cannot read it, as it is not an ordinary file");
    }
    *file = (hd_input_file){(intptr_t)handle, (uint64_t)size.QuadPart};
    return HD_OK;
}

hd_status hd_input_read(const hd_input_file *file, uint64_t offset, uint8_t *bytes, size_t size,
                        hd_error *error) {
    for (size_t done = 0; done < size;) {
        OVERLAPPED place = {0};
        place.Offset = (DWORD)(offset + done);
        place.OffsetHigh = (DWORD)((offset + done) >> 32);
        DWORD got = 0;
        if (!ReadFile((HANDLE)file->handle, bytes + done, at_once(size - done), &got, &place)) {
            return fail(error, "read the file");
        }
        if (got == 0) return HD_FAIL(error, HD_ERROR_FORMAT, "truncated while it was being read");
        done += got;
    }
    return HD_OK;
}

void hd_input_close(const hd_input_file *file) {
    CloseHandle((HANDLE)file->handle);
}

hd_status hd_output_open(const char *path, hd_output_file *file, hd_error *error) {
    size_t size = strlen(path) + 1;
    if (size > sizeof file->target) return HD_FAIL(error, HD_ERROR_FILE, "the path is too long");
    memcpy(file->target, path, size);
    int folder = (int)size - 1;
    while (folder > 0 && !strchr("/\\:", path[folder - 1])) folder--;
    for (int attempt = 0; attempt < MOST_DRAFTS; attempt++) {
        (void)snprintf(file->draft, sizeof file->draft, "%.*s.hulldown-%lu-%d.tmp", folder, path,
                       GetCurrentProcessId(), attempt);
        HANDLE handle = open_path(file->draft, GENERIC_WRITE, 0, CREATE_NEW);
        file->handle = (intptr_t)handle;
        if (handle != INVALID_HANDLE_VALUE) return HD_OK;
        if (GetLastError() != ERROR_FILE_EXISTS) break;
    }
    return fail(error, "create a file in its folder");
}

hd_status hd_output_write(const hd_output_file *file, const uint8_t *bytes, size_t size,
                          hd_error *error) {
    for (size_t done = 0; done < size;) {
        DWORD put = 0;
        if (!WriteFile((HANDLE)file->handle, bytes + done, at_once(size - done), &put, NULL)) {
            return fail(error, "write the file");
        }
        done += put;
    }
    return HD_OK;
}

hd_status hd_output_close(const hd_output_file *file, hd_status status, hd_error *error) {
    HANDLE handle = (HANDLE)file->handle;
    if (status == HD_OK && !FlushFileBuffers(handle)) status = fail(error, "write the file");
    CloseHandle(handle);
    wide_path draft;
    wide_path target;
    if (!widen(file->draft, &draft)) return fail(error, "put the file in place");
    if (status == HD_OK && !(widen(file->target, &target) &&
                             MoveFileExW(draft.text, target.text,
                                         MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH))) {
        status = fail(error, "put the file in place");
    }
    if (status != HD_OK) DeleteFileW(draft.text);
    return status;
}
// NOLINTEND(performance-no-int-to-ptr)
