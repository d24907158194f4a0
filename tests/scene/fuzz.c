// A short seeded pass of the fuzz target. With HULLDOWN_CORPUS set, it also writes its seeds there.
#include "fuzz_readers.h"
#include "scratch.h"
#include "support/random.h"

SCRATCH_SUITE(fuzz);

#define ROUNDS 120

static const char *const seeds[] = {
    "0id,x,y,z,height,crown_radius,trunk_radius,trunk_height\n\"a\",1.5,2,3,20,3,0.25,10\n7,1e3,"
    "\"2,000\",,9,1,0,0\n",
    "0Plot\r\nx;y;DBH (cm)\r\n1.234,5;2,125;30\r\n;;\r\n",
    "1min_x\tmin_y\tmin_z\tmax_x\tmax_y\tmax_z\n0\t0\t0\t1.125\t2\t3\n",
    "2x,y,z,heading,pitch,fov,aspect,near,far,ortho_height\n1,2,3,40,-5,60,16/9,0.5,none,0\n",
    "3o a\n" BOX_OBJ(0, 0, 0, 4, 1.5, 3) "o b\nv 0 0 0\nv 1 0 0\nv 1 1 0\nf 9/1 10 11\n",
    "4aAbAcAdAeAfAgAhAiA",
    "5" SLOPE_GRID,
    "6" FEATURES(
        FOOTPRINT("\"id\":\"a\",\"height\":\"9 m\",\"min_height\":2",
                  "[[0,0],[20,0],[20,10],[10,10],[10,20],[0,20],[0,0]],[[2,2],[5,2],[5,5],[2,2]]")),
    "7" GLTF("0", "{\"children\":[1],\"rotation\":[0,1,0,0]}," INSTANCED_NODE(""),
             "\"alphaMode\":\"MASK\""),
    "8o a\n" BOX_OBJ(900, 0, 0, 904, 1.5, 3),
    "8g a\nv 0 0 0\nv 2 0 1\nv 2 2 0\nv 1 1 1\nv 0 2 0\nvt 0 1\nusemtl None\nf 1/1 2 3 4 5\ng b\nl "
    "1 2\n",
    "7" GLTF("0", "{\"mesh\":0,\"weights\":[1],\"scale\":[0,1,1]}", ""),
};

static size_t mutate(rng *random, uint8_t *bytes, size_t size) {
    static const char telling[] = "0123456789.,;-e\"\n\r\t /#\\\xFF";
    size_t at = 1 + rng_below(random, (uint32_t)size - 1);
    uint8_t byte = (uint8_t)telling[rng_below(random, sizeof telling)];
    switch (rng_below(random, 8)) {
    case 0:
        return at + 1;
    case 1:
        memmove(bytes + at, bytes + at + 1, size - at - 1);
        return size > 2 ? size - 1 : size;
    case 2:
        memmove(bytes + at + 1, bytes + at, size++ - at);
        break;
    default:
        break;
    }
    bytes[at] = byte;
    return size;
}

Test(fuzz, altered_files_load_soundly_or_are_refused_with_a_message) {
    rng random = rng_seeded(3);
    const char *corpus = getenv("HULLDOWN_CORPUS");
    for (size_t i = 0; i < COUNT(seeds); i++) {
        size_t length = strlen(seeds[i]);
        char name[4096];
        if (corpus && snprintf(name, sizeof name, "%s/%zu", corpus, i) > 0) put(name, seeds[i]);
        cr_expect(fuzz_readers((const uint8_t *)seeds[i], length), "seed %zu does not load", i);
        for (int round = 0; round < ROUNDS; round++) {
            uint8_t bytes[2048];
            size_t size = length;
            memcpy(bytes, seeds[i], length + 1);
            for (int change = 0; change <= round % 3; change++) size = mutate(&random, bytes, size);
            fuzz_readers(bytes, size);
        }
    }
}
