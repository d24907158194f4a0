// A libFuzzer target for the readers. The first byte chooses one, and the rest is its file.
// From 0 to 8 they are: trees, boxes, cameras, OBJ brushes, RAW, an ESRI grid, GeoJSON, glTF, OBJ
// meshes.
#ifndef HD_TESTS_FUZZ_READERS_H
#define HD_TESTS_FUZZ_READERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Returns whether the file loaded. Aborts if a scene that loaded is not sound, or if a refusal has
// no message. Writes in the current folder.
bool fuzz_readers(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
