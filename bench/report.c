#include "report.h"

#include "machine.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_COLUMNS = 16
};

report report_open(const options *run) {
    report out = {.root = json_object_new_object(), .markdown = run->markdown};
    char processor[128];
    processor_name(processor, sizeof processor);
    const char *kernel = hd_simd_name(kernel_for(run->view.simd));
    out.row = out.root;
    report_text(&out, "version", hd_version());
    report_text(&out, "processor", processor);
    report_number(&out, "cores", core_count(), 0);
    report_text(&out, "kernel", kernel);
    json_object_object_add(out.root, "seed", json_object_new_uint64(run->seed));
    json_object_object_add(out.root, "quick", json_object_new_boolean(run->quick));
    report_text(&out, "clock", run->busy ? "processor" : "wall");
    json_object_object_add(out.root, "tables", out.tables = json_object_new_object());
    printf("Hulldown %s, %s kernel, on %s with %u cores. Seed %llu.\n", hd_version(), kernel,
           processor, core_count(), (unsigned long long)run->seed);
    if (run->quick) puts("A quick run checks results. Its times mean nothing.");
    if (run->busy)
        puts("Times are the main thread's alone, so those of several threads mean nothing.");
    return out;
}

void report_row(report *out, const char *table) {
    json_object *rows = json_object_object_get(out->tables, table);
    if (!rows) json_object_object_add(out->tables, table, rows = json_object_new_array());
    json_object_array_add(rows, out->row = json_object_new_object());
}

void report_text(report *out, const char *column, const char *text) {
    json_object_object_add(out->row, column, json_object_new_string(text));
}

void report_number(report *out, const char *column, double value, int decimals) {
    char text[64];
    snprintf(text, sizeof text, "%.*f", decimals, value);
    json_object_object_add(out->row, column,
                           isfinite(value) ? json_object_new_double_s(value, text) : NULL);
}

typedef struct table_column {
    const char *key;
    int width;
    bool numeric;
} table_column;

static const char *cell_text(json_object *row, const char *key) {
    json_object *cell = json_object_object_get(row, key);
    return cell ? json_object_get_string(cell) : "-";
}

double report_lookup(const report *out, const char *table, const char *scene, const char *column) {
    json_object *rows = json_object_object_get(out->tables, table);
    for (size_t i = 0; rows && i < json_object_array_length(rows); i++) {
        json_object *row = json_object_array_get_idx(rows, i);
        json_object *cell = json_object_object_get(row, column);
        if (cell && !strcmp(cell_text(row, "scene"), scene)) return json_object_get_double(cell);
    }
    return NAN;
}

static int measure_columns(json_object *rows, table_column *columns) {
    int count = 0;
    struct json_object_iter first;
    json_object_object_foreachC(json_object_array_get_idx(rows, 0), first) {
        if (count == MAX_COLUMNS) fail("a table has more than %d columns", MAX_COLUMNS);
        size_t width = strlen(first.key);
        for (size_t i = 0; i < json_object_array_length(rows); i++) {
            size_t length = strlen(cell_text(json_object_array_get_idx(rows, i), first.key));
            if (length > width) width = length;
        }
        columns[count++] = (table_column){first.key, (int)width,
                                          !json_object_is_type(first.val, json_type_string)};
    }
    return count;
}

// Prints a row, or the heading if `row` is null.
static void print_row(const report *out, const table_column *columns, int count, json_object *row) {
    for (int i = 0; i < count; i++) {
        char text[256];
        snprintf(text, sizeof text, "%s", row ? cell_text(row, columns[i].key) : columns[i].key);
        for (char *c = text; *c; c++)
            if ((!row && *c == '_') || (out->markdown && *c == '|')) *c = ' ';
        fputs(out->markdown ? "| " : "  ", stdout);
        printf("%*s", columns[i].numeric ? columns[i].width : -columns[i].width, text);
        if (out->markdown) putchar(' ');
    }
    puts(out->markdown ? "|" : "");
}

void report_print(const report *out, const char *table, const char *title) {
    json_object *rows = json_object_object_get(out->tables, table);
    if (!rows) return;
    table_column columns[MAX_COLUMNS];
    int count = measure_columns(rows, columns);
    printf(out->markdown ? "\n### %s\n\n" : "\n%s\n", title);
    print_row(out, columns, count, NULL);
    for (int i = 0; out->markdown && i < count; i++) {
        putchar('|');
        for (int k = 0; k <= columns[i].width; k++) putchar('-');
        putchar(columns[i].numeric ? ':' : '-');
    }
    if (out->markdown) puts("|");
    for (size_t i = 0; i < json_object_array_length(rows); i++)
        print_row(out, columns, count, json_object_array_get_idx(rows, i));
    fflush(stdout);
}

void report_fault(report *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("WRONG: ", stderr);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): only when several files share a run
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    out->faulty = true;
}

void report_close(report *out, const options *run) {
    int style = JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE;
    if (run->json && json_object_to_file_ext(run->json, out->root, style))
        fail("cannot write %s: %s", run->json, json_util_get_last_err());
    json_object_put(out->root);
}
