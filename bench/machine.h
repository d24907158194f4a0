// Clocks, caches and the processor.
#ifndef HD_BENCH_MACHINE_H
#define HD_BENCH_MACHINE_H

#include <hulldown/view.h>

// Wall time, or after time_by_processor() the processor time of the calling thread.
double stopwatch_seconds(void);
void time_by_processor(void);

// The processor time of all this program's threads.
double processor_seconds(void);

// That of the calling thread.
double thread_seconds(void);

uint32_t core_count(void);
void processor_name(char *name, size_t size);

// The kernel that a view runs on when it asks for `simd`.
hd_simd kernel_for(hd_simd simd);

// Fills the caches with other data, as the rest of a game's frame does.
void flush_caches(void);

// On a terminal, shows what is being done. Null clears the line.
void show_progress(const char *scene, const char *step);

#endif
