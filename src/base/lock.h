// A spin lock, for work of a few instructions. C11's threads and atomics are not on every compiler.
#ifndef HD_BASE_LOCK_H
#define HD_BASE_LOCK_H

#ifdef _MSC_VER
#include <intrin.h>
#endif

// Zero is free.
typedef struct hd_lock {
    long held;
} hd_lock;

static inline void hd_lock_take(hd_lock *lock) {
#ifdef _MSC_VER
    while (_InterlockedExchange(&lock->held, 1)) continue;
#else
    while (__atomic_exchange_n(&lock->held, 1, __ATOMIC_ACQUIRE)) continue;
#endif
}

static inline void hd_lock_drop(hd_lock *lock) {
#ifdef _MSC_VER
    _InterlockedExchange(&lock->held, 0);
#else
    __atomic_store_n(&lock->held, 0, __ATOMIC_RELEASE);
#endif
}

#endif
