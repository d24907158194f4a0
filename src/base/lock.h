// A lock for work of a few instructions. It is one word, and needs no setting up.
#ifndef HD_BASE_LOCK_H
#define HD_BASE_LOCK_H

#include "base/atomic.h"
#include "base/threads.h"

enum {
    // A holder that is running lets go within about this many looks. One that does not has most
    // likely lost its core, and no spinning will help.
    HD_LOCK_LOOKS = 256
};

// Zero is free.
typedef struct hd_lock {
    uint32_t held;
} hd_lock;

// Gives up within a microsecond. A call that a host makes between frames uses only this.
static inline bool hd_lock_try(hd_lock *lock) {
    for (int look = 0; look < HD_LOCK_LOOKS; look++) {
        if (!hd_atomic_load(&lock->held) && !hd_atomic_exchange(&lock->held, 1)) return true;
    }
    return false;
}

// Sleeps while it waits, so that the holder can have the core.
static inline void hd_lock_take(hd_lock *lock) {
    while (!hd_lock_try(lock)) hd_sleep_briefly();
}

static inline void hd_lock_drop(hd_lock *lock) {
    hd_atomic_store(&lock->held, 0);
}

#endif
