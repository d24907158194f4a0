// The parts of a run. Each stands alone, and prints its tables.
#ifndef HD_BENCH_SECTIONS_H
#define HD_BENCH_SECTIONS_H

#include "report.h"

// Shipped levels, or one of the user's own, whose triangles are all that hides.
void bench_levels(const options *run, report *out);

// A game's frame as an engine runs it: with rules, groups, shadows, and awkward cameras.
void bench_game(const options *run, report *out);

// Every method on every scene.
void bench_frames(const options *run, report *out);

// A long walk, with cold caches.
void bench_walk(const options *run, report *out);

// The time to build a world, beside Embree's, and the memory of worlds and views.
void bench_build(const options *run, report *out);

// Tenfold steps in the number of trees.
void bench_scaling(const options *run, report *out);

// Tenfold steps in the number of triangles in a surface.
void bench_surface_scaling(const options *run, report *out);

// The same hills at two resolutions, and a terrain's memory.
void bench_terrain(const options *run, report *out);

// Clipmaps, holes and prone eyes.
void bench_ground(const options *run, report *out);

// A small world, alone and under grass that is out of range.
void bench_small(const options *run, report *out);

// Moving objects, and the other changes between frames.
void bench_edits(const options *run, report *out);

// Random edits of static objects, and a frame after them.
void bench_live_edits(const options *run, report *out);

// A crowd of movers, and an ordered list of several kinds.
void bench_crowds(const options *run, report *out);

// The worst single calls in awkward worlds.
void bench_spikes(const options *run, report *out);

// Loading a saved world, and a table of trees.
void bench_files(const options *run, report *out);

// Brushes from meshes, rays through a world, and blocks in hills.
void bench_solid(const options *run, report *out);

// Box queries and the depth image.
void bench_queries(const options *run, report *out);

// An eye with a radius, and a walk that refines one cull for many frames.
void bench_reuse(const options *run, report *out);

// A server's tick: which players could see which.
void bench_server(const options *run, report *out);

#endif
