#include "output.h"

#include "base/archive/disk.h"

#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"

static bool progress_shown;

static void blank_controls(char *text) {
    for (; *text; text++)
        if ((unsigned char)*text < ' ') *text = ' ';
}

void end_progress(void) {
    if (progress_shown) fputs(ERASE_LINE, stderr);
    progress_shown = false;
}

void show_progress(void *context, uint32_t done, uint32_t total) {
    uint64_t percent = total ? 100 * (uint64_t)done / total : 0;
    bool same =
        progress_shown && done > 0 && total > 0 && percent == 100 * (uint64_t)(done - 1) / total;
    if (same || !isatty(STDERR_FILENO)) return;
    if (total == 0)
        fprintf(stderr, ERASE_LINE "%s...", (const char *)context);
    else
        fprintf(stderr, ERASE_LINE "%s: %" PRIu64 "%%", (const char *)context, percent);
    progress_shown = true;
    if (total > 0 && done == total) end_progress();
}

void show_reading(void *context, const char *path, double done) {
    static unsigned shown = UINT_MAX;
    unsigned percent = (unsigned)(100 * done);
    (void)context;
    if (percent == shown) return;
    shown = percent;
    // A long line would wrap, and could not be erased.
    const char *slash = strrchr(path, '/');
    char label[64];
    snprintf(label, sizeof label, "reading %s", slash ? slash + 1 : path);
    blank_controls(label);
    show_progress(label, percent < 99 ? percent : 99, 100);
}

void print_message(const char *format, ...) {
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    blank_controls(line);
    end_progress();
    fprintf(stderr, "hulldown: %s\n", line);
}

void show_warning(void *context, const char *message) {
    (void)context;
    print_message("warning: %s", message);
}

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

grouped group_digits(uint64_t count) {
    char digits[21];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count), used = 0;
    grouped result = {{0}};
    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0) result.text[used++] = ',';
        result.text[used++] = digits[i];
    }
    return result;
}

contents list_contents(const hd_world *world) {
    hd_world_info info = hd_world_describe(world);
    contents result;
    char surfaces[48] = "";
    if (info.surfaces > 0)
        snprintf(surfaces, sizeof surfaces, ", %s surfaces", group_digits(info.surfaces).text);
    snprintf(result.text, sizeof result.text, "%s objects%s and %s brushes",
             group_digits(info.objects).text, surfaces, group_digits(info.brushes).text);
    return result;
}

// The bytes of the UTF-8 character at `at`, or 0 if there is none.
static int character_length(const unsigned char *at) {
    int length = *at < 0x80   ? 1
                 : *at < 0xC2 ? 0
                 : *at < 0xE0 ? 2
                 : *at < 0xF0 ? 3
                 : *at < 0xF5 ? 4
                              : 0;
    for (int i = 1; i < length; i++)
        if ((at[i] & 0xC0) != 0x80) return 0;
    return length;
}

void print_quoted(const char *text) {
    putchar('"');
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        int length = character_length(at);
        if (*at == '"' || *at == '\\')
            printf("\\%c", *at);
        else if (length == 0 || *at < ' ' || *at == 0x7F)
            printf("\\u%04x", *at);
        else if (*at == 0xC2 && at[1] < 0xA0)
            printf("\\u%04x", at[1]);
        else
            printf("%.*s", length, (const char *)at);
        at += length ? length : 1;
    }
    putchar('"');
}

outcome check_output(const options *given, const char *path) {
    const hd_scene_desc *scene = &given->inputs;
    const char *inputs[] = {scene->terrain, scene->trees,     scene->boxes,
                            scene->brushes, scene->buildings, scene->meshes,
                            scene->world,   given->cameras,   given->queries};
    struct stat output, input;
    if (stat(path, &output) == 0) {
        if (S_ISDIR(output.st_mode)) return REFUSE(BAD_INPUT, "%s: is a folder; name a file", path);
        for (size_t i = 0; i < sizeof inputs / sizeof *inputs; i++)
            if (inputs[i] && stat(inputs[i], &input) == 0 && input.st_dev == output.st_dev &&
                input.st_ino == output.st_ino)
                return REFUSE(BAD_USAGE,
                              "%s: is also an input, and would be lost; write to another file",
                              path);
        return SUCCEEDED;
    }
    char *copy = strdup(path);
    int failure = copy && access(dirname(copy), W_OK) != 0 ? errno : 0;
    free(copy);
    return failure ? REFUSE(BAD_INPUT, "%s: cannot be written: %s", path, strerror(failure))
                   : SUCCEEDED;
}

// A pipe or a device cannot be replaced, and has nothing to lose.
static outcome write_stream(const char *path, const char *bytes, size_t size) {
    FILE *stream = fopen(path, "wb");
    bool written = stream && fwrite(bytes, 1, size, stream) == size;
    if (stream && fclose(stream) == 0 && written) return SUCCEEDED;
    return REFUSE(BAD_INPUT, "%s: cannot be written: %s", path, strerror(errno));
}

static outcome save_bytes(const char *path, const char *bytes, size_t size) {
    struct stat facts;
    if (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode)) return write_stream(path, bytes, size);
    hd_output_file file;
    hd_error error;
    hd_status status = hd_output_open(path, &file, &error);
    if (status == HD_OK)
        status = hd_output_close(
            &file, hd_output_write(&file, (const uint8_t *)bytes, size, &error), &error);
    return status == HD_OK ? SUCCEEDED : REFUSE(BAD_INPUT, "%s: %s", path, error.message);
}

outcome write_file(const char *path, bool (*write)(FILE *file, const void *context),
                   const void *context) {
    char *bytes = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&bytes, &size);
    bool filled = memory && write(memory, context) && !ferror(memory);
    outcome result = memory && fclose(memory) == 0 && filled ? save_bytes(path, bytes, size)
                                                             : REFUSE(BAD_INPUT, "out of memory");
    free(bytes);
    return result;
}
