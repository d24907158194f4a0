// The few atomic operations that the library needs. C11's are not on every compiler.
//
// A load acquires, a store releases, and the others do both.
#ifndef HD_BASE_ATOMIC_H
#define HD_BASE_ATOMIC_H

#include <stdbool.h>
#include <stdint.h>

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>

// Each of these is a full barrier on every processor, which a volatile access is not.

static inline uint32_t hd_atomic_load(const uint32_t *word) {
    return (uint32_t)_InterlockedCompareExchange((long *)word, 0, 0);
}

static inline void hd_atomic_store(uint32_t *word, uint32_t value) {
    _InterlockedExchange((long *)word, (long)value);
}

static inline uint32_t hd_atomic_exchange(uint32_t *word, uint32_t value) {
    return (uint32_t)_InterlockedExchange((long *)word, (long)value);
}

static inline uint32_t hd_atomic_add(uint32_t *word, uint32_t amount) {
    return (uint32_t)_InterlockedExchangeAdd((long *)word, (long)amount);
}

static inline void *hd_atomic_load_pointer(void *const *place) {
    return _InterlockedCompareExchangePointer((void **)place, 0, 0);
}

static inline void *hd_atomic_exchange_pointer(void **place, void *value) {
    return _InterlockedExchangePointer(place, value);
}

static inline bool hd_atomic_replace_pointer(void **place, void *expected, void *value) {
    return _InterlockedCompareExchangePointer(place, value, expected) == expected;
}

#else

static inline uint32_t hd_atomic_load(const uint32_t *word) {
    return __atomic_load_n(word, __ATOMIC_ACQUIRE);
}

// NOLINTBEGIN(readability-non-const-parameter): the built-in functions write through them
static inline void hd_atomic_store(uint32_t *word, uint32_t value) {
    __atomic_store_n(word, value, __ATOMIC_RELEASE);
}

static inline uint32_t hd_atomic_exchange(uint32_t *word, uint32_t value) {
    return __atomic_exchange_n(word, value, __ATOMIC_ACQ_REL);
}

// Gives the value before. It wraps round, so it subtracts too.
static inline uint32_t hd_atomic_add(uint32_t *word, uint32_t amount) {
    return __atomic_fetch_add(word, amount, __ATOMIC_ACQ_REL);
}
// NOLINTEND(readability-non-const-parameter)

static inline void *hd_atomic_load_pointer(void *const *place) {
    return __atomic_load_n(place, __ATOMIC_ACQUIRE);
}

static inline void *hd_atomic_exchange_pointer(void **place, void *value) {
    return __atomic_exchange_n(place, value, __ATOMIC_ACQ_REL);
}

// Stores `value` if the place holds `expected`, and says whether it did.
static inline bool hd_atomic_replace_pointer(void **place, void *expected, void *value) {
    return __atomic_compare_exchange_n(place, &expected, value, false, __ATOMIC_ACQ_REL,
                                       __ATOMIC_ACQUIRE);
}

#endif
#endif
