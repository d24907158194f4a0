// Messages, progress, numbers, JSON text and files.
#ifndef HD_CLI_OUTPUT_H
#define HD_CLI_OUTPUT_H

#include "cli.h"

#include <stdio.h>

// Prints one line to standard error, after the program's name.
__attribute__((format(printf, 1, 2))) void print_message(const char *format, ...);

// Prints a message and gives `result`. A macro, so that analysers see which outcome comes back.
#define REFUSE(result, ...) (print_message(__VA_ARGS__), (outcome)(result))

void show_warning(void *context, const char *message);

// Shows how far the work that `context` names has come, if standard error is a terminal. A total of
// zero shows the name alone. The line goes when the work is done, or with end_progress().
void show_progress(void *context, uint32_t done, uint32_t total);
void show_reading(void *context, const char *path, double done);
void end_progress(void);

double seconds_now(void);

// A count with its thousands grouped, such as "1,000,000".
typedef struct grouped {
    char text[28];
} grouped;
grouped group_digits(uint64_t count);

// What a world holds, such as "1,200 objects and 16 brushes".
typedef struct contents {
    char text[128];
} contents;
contents list_contents(const hd_world *world);

// Prints text in quotes, as a JSON string that is also safe for a terminal.
void print_quoted(const char *text);

// Refuses an output that is one of the inputs, or whose folder is missing, before any long work.
outcome check_output(const options *given, const char *path);

// Saves what `write` gives as a world is saved: the file is replaced in one step, once all of it is
// on the disk, and it keeps its mode and its links.
outcome write_file(const char *path, bool (*write)(FILE *file, const void *context),
                   const void *context);

#endif
