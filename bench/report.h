// Tables of figures, printed as text or Markdown and gathered as JSON.
#ifndef HD_BENCH_REPORT_H
#define HD_BENCH_REPORT_H

#include "options.h"

#include <json.h>

typedef struct report {
    json_object *root, *tables;
    json_object *row; // the one being filled
    bool markdown;
    bool faulty; // Hulldown gave a wrong result
} report;

// Starts a report, and prints the processor and the kernel.
report report_open(const options *run);

// Starts a row of the named table. Every row of a table has the same columns.
void report_row(report *out, const char *table);
void report_text(report *out, const char *column, const char *text);
void report_number(report *out, const char *column, double value, int decimals);

// A number in the first row of `table` that is about `scene`, or NaN.
double report_lookup(const report *out, const char *table, const char *scene, const char *column);

// Prints a table, if it has rows.
void report_print(const report *out, const char *table, const char *title);

// Tells of a wrong result, which makes the run fail at its end.
void report_fault(report *out, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Writes the JSON file, if there is to be one, and frees the report.
void report_close(report *out, const options *run);

#endif
