#include "../meshes.h"
#include "base/archive/archive.h"
#include "base/archive/checksum.h"

#include <stdio.h>

static void count_polygon(void *count, const hd_polygon *polygon) {
    *(size_t *)count += polygon->corner_count;
}

static void count_fragment(void *count, const hd_polygon *fragment, bool visible) {
    if (visible) count_polygon(count, fragment);
}

// Loads a solid, and runs every query on it if it loads.
static hd_status exercise(const uint8_t *bytes, size_t size) {
    hd_solid *solid, *both;
    hd_status status = hd_solid_load(&(hd_load_desc){.memory = bytes, .memory_size = size}, &solid);
    if (status != HD_OK) return status;
    size_t count = 0;
    hd_hit hit;
    hd_slide slide;
    hd_spaces spaces;
    const hd_sight sight = {.eye = {-3, -2, 4}};
    hd_solid_visit_leaf(solid, hd_solid_describe(solid).nodes, count_polygon, &count);
    hd_solid_order(solid, &sight, HD_ORDER_FAR_TO_NEAR, count_polygon, &count);
    hd_solid_visible(solid, &sight, count_fragment, &count);
    hd_solid_ray(solid, &(hd_ray){{-3, -2, 4}, .direction = {3.5, 2.5, -3}}, &hit, NULL);
    hd_solid_slide(solid, &(hd_body){{-3, 0, 1}, .radius = 0.4}, (double[]){9, 1, 0}, &slide, NULL);
    hd_solid_spaces(solid, &spaces, NULL);
    hd_spaces_release(&spaces);
    hd_solid_combine(solid, HD_UNION, solid, &(hd_solid_options){.max_parts = 2000}, &both);
    hd_solid_destroy(both);
    hd_solid_destroy(solid);
    return HD_OK;
}

typedef struct saved {
    uint8_t bytes[1 << 19];
    size_t size;
} saved;

static saved first, second;

static void save(const hd_solid *solid, saved *to) {
    cr_assert_eq(
        hd_solid_save(solid, &(hd_save_desc){.memory = to->bytes, sizeof to->bytes}, &to->size),
        HD_OK);
}

// The solid of `first_version.hds`: a step, under a pane of glass.
static void save_step(hd_solid_layout layout) {
    model mesh = {0};
    add_box(&mesh, at(0, 0, 0), at(2, 1, 1), 0);
    add_box(&mesh, at(0, 0, 0.5), at(1, 1, 2), 0);
    add_triangle(&mesh, at(0, 0, 3), at(2, 0, 3), at(0, 1, 3));
    mesh.see_through[24] = true;
    hd_solid *solid = solid_of(&mesh, layout);
    save(solid, &first);
    hd_solid_destroy(solid);
    model_release(&mesh);
}

Test(solid_file, a_loaded_solid_answers_and_saves_the_same) {
    rng random = rng_seeded(110);
    char path[] = "round_trip.hds";
    for (hd_solid_layout layout = 0; layout <= HD_POLYGONS_IN_LEAVES; layout++) {
        model mesh = {0};
        add_jumble(&mesh, &random, 3);
        hd_solid *solids[3] = {solid_of(&mesh, layout), solid_of(&mesh, layout)};
        cr_assert_eq(hd_solid_save(solids[1], &(hd_save_desc){.path = path}, NULL), HD_OK);
        cr_assert_eq(hd_solid_load(&(hd_load_desc){.path = path}, &solids[2]), HD_OK);
        cr_assert_eq(remove(path), 0);
        save(solids[0], &first);
        save(solids[2], &second);
        cr_assert(first.size == second.size && memcmp(first.bytes, second.bytes, first.size) == 0);
        for (int i = 0; i < 200; i++) {
            hd_vector from = random_direction(&random), way = random_direction(&random);
            hd_ray ray = {{from.x, from.y, from.z}, .direction = {way.x, way.y, way.z}};
            hd_hit hits[2];
            for (int k = 0; k < 2; k++) hd_solid_ray(solids[2 * k], &ray, &hits[k], NULL);
            cr_assert(hits[0].id == hits[1].id && hits[0].time == hits[1].time &&
                      hd_solid_contains(solids[0], ray.origin) ==
                          hd_solid_contains(solids[2], ray.origin));
        }
        for (int i = 0; i < 3; i++) hd_solid_destroy(solids[i]);
        model_release(&mesh);
    }
}

Test(solid_file, the_first_version_always_opens) {
    hd_solid *solid;
    cr_assert_eq(hd_solid_load(&(hd_load_desc){.path = FIRST_VERSION_FILE}, &solid), HD_OK);
    hd_solid_info info = hd_solid_describe(solid);
    cr_assert(info.layout == HD_POLYGONS_IN_LEAVES && info.triangles == 25 &&
              fabs(info.volume - 3) < 1e-12);
    hd_hit hit;
    hd_solid_ray(solid, &(hd_ray){{0.5, 0.2, 5}, .direction = {0, 0, -1}}, &hit, NULL);
    cr_assert(hit.id == 24 && hit.distance == 2);
    hd_solid_destroy(solid);
}

Test(solid_file, a_truncated_altered_or_newer_file_is_refused) {
    save_step(HD_POLYGONS_IN_NODES);
    for (size_t i = 0; i < first.size; i++) {
        first.bytes[i] ^= 0x10;
        hd_status altered = exercise(first.bytes, first.size);
        first.bytes[i] ^= 0x10;
        if (altered == HD_OK || exercise(first.bytes, i) != HD_ERROR_FORMAT)
            cr_assert_fail("byte %zu", i);
    }
    hd_error error;
    hd_world *world;
    hd_load_desc desc = {.memory = first.bytes, .memory_size = first.size, .error = &error};
    cr_assert(hd_world_load(&desc, &world) == HD_ERROR_FORMAT &&
              strstr(error.message, "another kind"));
    first.bytes[8] = HD_SOLID_FILE_VERSION + 1;
    hd_writer seal = {first.bytes, HD_ARCHIVE_HEADER - HD_CHECKSUM_BYTES};
    hd_put_u64(&seal, hd_checksum(first.bytes, seal.size, 0));
    cr_assert_eq(exercise(first.bytes, first.size), HD_ERROR_VERSION);
}

typedef struct sections {
    uint8_t bytes[2][1 << 14];
    size_t sizes[2];
} sections;

static hd_status take_section(void *data, hd_reader *reader, hd_error *error) {
    (void)error;
    sections *parts = data;
    int index = parts->sizes[0] > 0;
    parts->sizes[index] = reader->left;
    hd_get(reader, parts->bytes[index], 1, reader->left);
    return HD_OK;
}

static hd_status take_sections(void *data, const hd_archive *archive, hd_error *error) {
    HD_TRY(hd_archive_read(archive, 0, take_section, data, error));
    return hd_archive_read(archive, 1, take_section, data, error);
}

static void put_section(const void *data, uint32_t section, hd_writer *writer) {
    const sections *parts = data;
    hd_put(writer, parts->bytes[section], 1, parts->sizes[section]);
}

Test(solid_file, damage_under_a_true_checksum_is_refused_or_harmless) {
    static const hd_archive_kind kind = {'S', "solid", HD_SOLID_FILE_VERSION};
    static const hd_allocator heap = {0};
    static sections whole, damaged;
    rng random = rng_seeded(111);
    int loaded = 0, refused = 0;
    for (hd_solid_layout layout = 0; layout <= HD_POLYGONS_IN_LEAVES; layout++) {
        save_step(layout);
        whole = (sections){0};
        hd_load_desc from = {.memory = first.bytes, .memory_size = first.size};
        cr_assert_eq(hd_archive_load(&heap, &kind, &from, take_sections, &whole), HD_OK);
        for (int round = 0; round < 500; round++) {
            damaged = whole;
            for (uint32_t i = 1 + rng_below(&random, 4); i-- > 0;) {
                uint32_t section = rng_below(&random, 2),
                         place = rng_below(&random, (uint32_t)whole.sizes[section]);
                damaged.bytes[section][place] ^= (uint8_t)(1U << rng_below(&random, 8));
            }
            hd_archive_save(&heap, &(hd_archive_contents){&kind, 2, put_section, &damaged},
                            &(hd_save_desc){.memory = second.bytes, sizeof second.bytes},
                            &second.size);
            hd_status status = exercise(second.bytes, second.size);
            loaded += status == HD_OK;
            refused += status == HD_ERROR_FORMAT;
        }
    }
    cr_assert(loaded > 100 && refused > 100 && loaded + refused == 1000, "%d and %d", loaded,
              refused);
}
