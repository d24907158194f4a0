// A folder of its own for each test to work in, and short ways to load what it writes there.
#ifndef HD_TESTS_SCRATCH_H
#define HD_TESTS_SCRATCH_H

#include <criterion/criterion.h>
#include <hulldown/scene.h>

#include <stdio.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define SCRATCH_SUITE(name) TestSuite(name, .init = enter_scratch, .fini = leave_scratch)

void enter_scratch(void);
void leave_scratch(void);

// Each returns `name`.
const char *put_bytes(const char *name, const void *bytes, size_t size);
const char *put(const char *name, const char *text);

// Keeps only the first `part` of a file, from 0 to 1.
void cut_short(const char *name, double part);

// Loads a scene that lasts until the next load, and fails the test if that is refused.
hd_scene *load(hd_scene_desc desc);
#define LOAD(...) load((hd_scene_desc){__VA_ARGS__})

// The message with which a load is refused. Fails the test if it is not.
const char *refusal(hd_scene_desc desc);
#define REFUSAL(...) refusal((hd_scene_desc){__VA_ARGS__})

// Reads cameras into the last load's scene: from a table, or else from one --camera. They last
// until the next call. Null if they are refused, and the message then joins the warnings.
const hd_scene_cameras *read_cameras(const char *path, const char *text);

// The last load's warnings, one a line.
const char *warnings(void);

// Checks each side of an object's bounds.
void expect_box(const hd_scene *scene, uint32_t object, hd_box expected, double error);

// A file under HULLDOWN_DATA. Skips the test if that is not set. The last two paths stay valid.
const char *real_file(const char *name);

#define EXPECT_SAYS(text, part)                                                                    \
    do {                                                                                           \
        const char *said = (text);                                                                 \
        cr_expect(strstr(said, part), "\"%s\" lacks \"%s\"", said, part);                          \
    } while (0)

#define EXPECT_SILENT_ON(part) cr_expect_null(strstr(warnings(), part), "%s", warnings())

#define EXPECT_NEAR(value, expected, error)                                                        \
    do {                                                                                           \
        double got = (value), wanted = (expected);                                                 \
        cr_expect(got - wanted <= (error) && wanted - got <= (error), "%s is %.15g, not %.15g",    \
                  #value, got, wanted);                                                            \
    } while (0)

// An ESRI grid of 3 x 3 samples, 10 m apart from (1005, 2005), whose height is x + 2 y - 5000.
#define SLOPE_GRID                                                                                 \
    "ncols 3\nnrows 3\nxllcorner 1000\nyllcorner 2000\ncellsize 10\n55 65 75\n35 45 55\n15 25 "    \
    "35\n"

// The faces of a box whose eight corners come just before, with x changing fastest, and then y.
#define BOX_FACES                                                                                  \
    "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n"
#define BOX_OBJ(x0, y0, z0, x1, y1, z1)                                                            \
    "v " #x0 " " #y0 " " #z0 "\nv " #x1 " " #y0 " " #z0 "\nv " #x0 " " #y1 " " #z0 "\nv " #x1      \
    " " #y1 " " #z0 "\nv " #x0 " " #y0 " " #z1 "\nv " #x1 " " #y0 " " #z1 "\nv " #x0 " " #y1       \
    " " #z1 "\nv " #x1 " " #y1 " " #z1 "\n" BOX_FACES

// GeoJSON.
#define FEATURES(features) "{\"type\":\"FeatureCollection\",\"features\":[" features "]}"
#define FOOTPRINT(properties, rings)                                                               \
    "{\"type\":\"Feature\",\"properties\":{" properties                                            \
    "},\"geometry\":{\"type\":\"Polygon\",\"coordinates\":[" rings "]}}"

// glTF with one mesh: the triangle (0, 0, 0), (1, 0, 0), (0, 1, 0), which is also accessor 0.
#define GLTF_AROUND(buffer, tops, nodes, material)                                                 \
    "{\"extensionsUsed\":[\"KHR_materials_transmission\"],"                                        \
    "\"asset\":{\"version\":\"2.0\"},\"scene\":0,\"scenes\":[{\"nodes\":[" tops                    \
    "]}],\"nodes\":[" nodes                                                                        \
    "],\"meshes\":[{\"primitives\":[{\"attributes\":{\"POSITION\":0},\"material\":0}]}],"          \
    "\"materials\":[{" material "}],\"accessors\":[{\"bufferView\":0,\"componentType\":5126,"      \
    "\"count\":3,\"type\":\"VEC3\"}],\"bufferViews\":[{\"buffer\":0,\"byteLength\":36}],"          \
    "\"buffers\":[{" buffer "\"byteLength\":36}]}"
#define GLTF(tops, nodes, material)                                                                \
    GLTF_AROUND("\"uri\":\"data:application/octet-stream;base64,"                                  \
                "AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA\",",                             \
                tops, nodes, material)
#define INSTANCED_NODE(rest)                                                                       \
    "{\"mesh\":0," rest                                                                            \
    "\"extensions\":{\"EXT_mesh_gpu_instancing\":{\"attributes\":{\"TRANSLATION\":0}}}}"

#endif
