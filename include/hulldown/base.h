/// @file
/// Statuses, errors, memory and threads: what every other header builds on.
///
/// Start every struct that you fill in from zero, as `{0}` or any initialiser does. Later releases
/// put their new fields in its `reserved` room, so programs need no rebuild.
#ifndef HULLDOWN_BASE_H
#define HULLDOWN_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HD_VERSION_MAJOR 1 ///< Never changes: releases only add to the API.
#define HD_VERSION_MINOR 2 ///< Grows with each release that adds to the API.
#define HD_VERSION_PATCH 0 ///< Grows with each release that only corrects.

/// @cond
#if defined(_WIN32) && defined(HD_BUILDING_SHARED)
#define HD_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define HD_API __attribute__((visibility("default")))
#else
#define HD_API
#endif

#ifdef __cplusplus
#define HD_BEGIN_DECLARATIONS extern "C" {
#define HD_END_DECLARATIONS }
#else
#define HD_BEGIN_DECLARATIONS
#define HD_END_DECLARATIONS
#endif

// A field that has taken the place of one reserved word, on 32-bit machines too.
#define HD_ADDED(type, name)                                                                       \
    union {                                                                                        \
        type name;                                                                                 \
        uint64_t name##_word;                                                                      \
    }
/// @endcond

HD_BEGIN_DECLARATIONS

/// How a call ended. A call that fails changes nothing.
typedef enum hd_status {
    HD_OK = 0,            ///< Success.
    HD_ERROR_ARGUMENT,    ///< A field or argument is missing, not finite or contradictory.
    HD_ERROR_MEMORY,      ///< The allocator returned null.
    HD_ERROR_LIMIT,       ///< The input is past a stated limit or a capacity.
    HD_ERROR_NOT_FOUND,   ///< A handle is stale, or no object has the id.
    HD_ERROR_FILE,        ///< The system could not read or write a file.
    HD_ERROR_FORMAT,      ///< The data is truncated, altered or of another kind.
    HD_ERROR_VERSION,     ///< The data was saved by a newer release.
    HD_ERROR_UNSUPPORTED, ///< This processor or build lacks what was asked for.
} hd_status;

/// Why a call failed. A call that takes a descriptor fills the descriptor's `error`. The others
/// leave it with the world or view that they act on: see hd_world_error() and hd_view_error().
typedef struct hd_error {
    hd_status status;  ///< What the call returned.
    char message[508]; ///< One line that names the field, its index and the cause.
} hd_error;

/// Where memory comes from. All zero means the C library. Builds call it from several threads.
typedef struct hd_allocator {
    /// Returns `size` bytes aligned to `alignment`, a power of two up to 64, or null.
    void *(*allocate)(void *context, size_t size, size_t alignment);
    /// Takes back a block from `allocate`, with the size that was asked for.
    void (*release)(void *context, void *block, size_t size);
    void *context; ///< Passed to both.
} hd_allocator;

/// One piece of a parallel loop.
typedef void hd_task(void *data, uint32_t index);

/// Which threads do parallel work. Results never depend on it.
typedef struct hd_jobs {
    /// Calls `task(data, i)` once for each `i` below `count`, in any order and on any threads, and
    /// returns when all have ended. Null means the library's own threads: for a build, some that
    /// end with the call, and for a frame, OpenMP's. A library that was built without OpenMP has
    /// none.
    void (*run)(void *context, hd_task *task, void *data, uint32_t count);
    void *context;    ///< Passed to `run`.
    uint32_t threads; ///< The most threads to use. Zero means all for a build and one for a frame.
} hd_jobs;

/// A short name for a status, such as "out of memory".
HD_API const char *hd_status_name(hd_status status);

/// The version of the linked library, such as "1.2.0".
HD_API const char *hd_version(void);

HD_END_DECLARATIONS

#endif
