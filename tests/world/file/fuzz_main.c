// libFuzzer's way in. docs/contributing.md says how to run it.
#include "fuzz.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t room);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    fuzz_loader(bytes, size);
    return 0;
}

// Brings in a sound file now and then, so that no corpus is needed. Most changes keep the size,
// since one that does not is nearly always refused.
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed) {
    rng random = {seed};
    if (rng_below(&random, size < 256 ? 4 : 500) == 0) {
        saved file = fuzz_seed(rng_below(&random, FUZZ_SEEDS));
        size = file.size < room ? file.size : room;
        memcpy(bytes, file.bytes, size);
        free(file.bytes);
        return size;
    }
    if (size < 256 || rng_below(&random, 8) == 0) return LLVMFuzzerMutate(bytes, size, room);
    size_t length = 4U << rng_below(&random, 6);
    LLVMFuzzerMutate(bytes + rng_below(&random, (uint32_t)(size - length)), length, length);
    return size;
}
