#include "base/error.h"

#include <stdio.h>

void hd_report(hd_error *error, hd_status status, const char *format, ...) {
    if (!error) return;
    error->status = status;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

const char *hd_status_name(hd_status status) {
    switch (status) {
    case HD_OK:
        return "success";
    case HD_ERROR_ARGUMENT:
        return "bad argument";
    case HD_ERROR_MEMORY:
        return "out of memory";
    case HD_ERROR_LIMIT:
        return "past a limit";
    case HD_ERROR_NOT_FOUND:
        return "not found";
    case HD_ERROR_FILE:
        return "file error";
    case HD_ERROR_FORMAT:
        return "bad format";
    case HD_ERROR_VERSION:
        return "newer version";
    case HD_ERROR_UNSUPPORTED:
        return "unsupported";
    }
    return "unknown status";
}

void hd_prefix_error_va(hd_error *error, const char *format, va_list arguments) {
    char text[sizeof error->message];
    (void)vsnprintf(text, sizeof text, format, arguments);
    const hd_error inner = *error;
    hd_report(error, inner.status, "%s%s", text, inner.message);
}

void hd_prefix_error(hd_error *error, const char *format, ...) {
    if (!error) return;
    va_list arguments;
    va_start(arguments, format);
    hd_prefix_error_va(error, format, arguments);
    va_end(arguments);
}
