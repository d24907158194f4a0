// Every function of the solid library gives the same bits under any floating-point settings, and
// leaves the settings and the flags as they were. The inputs are made first, since with every trap
// on, the test itself can do no arithmetic.
#include "check.h"
#include "host_floats.h"
#include "landscape.h"

#include <hulldown/explain.h>
#include <hulldown/solid.h>

#include <math.h>
#include <string.h>

enum {
    PROBES = 40,
    MOST_SAVED_BYTES = 1 << 16
};

typedef struct probe {
    hd_ray ray;
    hd_body body;
    double end[3];
    hd_box box;
    hd_sphere sphere;
} probe;

typedef struct inputs {
    landscape *land;
    hd_world *world;
    hd_view *view;
    double corners[2][8][3]; // of two crooked boxes that overlap
    probe in_world[PROBES], in_solid[PROBES];
} inputs;

static hd_error error;
static uint64_t digest;

static void note_bytes(const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) digest = scramble(digest + ((const unsigned char *)bytes)[i]);
}

#define NOTE(value) note_bytes(&(value), sizeof(value))

static void note_polygon(void *context, const hd_polygon *polygon) {
    (void)context;
    note_bytes(polygon->corners, polygon->corner_count * sizeof(double[3]));
}

static void note_fragment(void *context, const hd_polygon *fragment, bool visible) {
    note_polygon(context, fragment);
    NOTE(visible);
}

static void note_hit(const hd_hit *hit) {
    NOTE(hit->id);
    NOTE(hit->time);
    NOTE(hit->position);
    NOTE(hit->normal);
}

static void note_brushes(hd_brush_set *set) {
    CHECK(set->count > 0, "%s", set->why_none);
    NOTE(set->filled);
    for (uint32_t i = 0; i < set->count; i++)
        note_bytes(set->brushes[i].points, set->brushes[i].point_count * sizeof(double[3]));
    hd_brush_set_release(set);
}

static hd_mesh mesh_of(const inputs *given, int which) {
    static const uint32_t triangles[] = {0, 2, 1, 1, 2, 3, 4, 5, 6, 5, 7, 6, 0, 1, 4, 1, 5, 4,
                                         2, 6, 3, 3, 6, 7, 0, 4, 2, 2, 4, 6, 1, 3, 5, 3, 7, 5};
    return (hd_mesh){.points = *given->corners[which],
                     .point_count = 8,
                     .triangles = triangles,
                     .triangle_count = 12};
}

static hd_solid *build_save_and_load(const inputs *given) {
    static unsigned char saved[MOST_SAVED_BYTES];
    hd_solid_options options = {.layout = HD_POLYGONS_IN_LEAVES, .error = &error};
    hd_solid *parts[2], *whole;
    for (int i = 0; i < 2; i++) {
        hd_mesh mesh = mesh_of(given, i);
        CHECK_OK(hd_solid_create(&mesh, &options, &parts[i]), &error);
    }
    CHECK_OK(hd_solid_combine(parts[0], HD_UNION, parts[1], &options, &whole), &error);
    hd_save_desc save = {.memory = saved, .memory_size = sizeof saved, .error = &error};
    hd_load_desc load = {.memory = saved, .error = &error};
    CHECK_OK(hd_solid_save(whole, &save, &load.memory_size), &error);
    note_bytes(saved, load.memory_size);
    hd_solid_destroy(parts[0]);
    hd_solid_destroy(parts[1]);
    hd_solid_destroy(whole);
    CHECK_OK(hd_solid_load(&load, &whole), &error);
    return whole;
}

static void probe_solid(const hd_solid *solid, const probe *with) {
    hd_hit hit;
    hd_slide slide;
    CHECK_OK(hd_solid_ray(solid, &with->ray, &hit, &error), &error);
    note_hit(&hit);
    CHECK_OK(hd_solid_sweep(solid, &with->body, with->ray.direction, &hit, &error), &error);
    note_hit(&hit);
    CHECK_OK(hd_solid_slide(solid, &with->body, with->ray.direction, &slide, &error), &error);
    NOTE(slide.position);
    uint32_t index = hd_solid_leaf_at(solid, with->end);
    hd_leaf leaf = hd_solid_leaf(solid, index);
    bool inside = hd_solid_contains(solid, with->end);
    NOTE(leaf.centre);
    NOTE(inside);
    hd_solid_visit_leaf(solid, index, note_polygon, NULL);
}

static void use_solids(const inputs *given) {
    static const double nowhere[3] = {NAN, 0, INFINITY};
    static const hd_sight sight = {.eye = {7.1, 5.3, 3.7}, .error = &error};
    hd_solid *solid = build_save_and_load(given);
    hd_solid_info info = hd_solid_describe(solid);
    NOTE(info.volume);
    NOTE(info.bounds);
    hd_solid_visit(solid, note_polygon, NULL);
    CHECK_OK(hd_solid_order(solid, &sight, HD_ORDER_NEAR_TO_FAR, note_polygon, NULL), &error);
    CHECK_OK(hd_solid_visible(solid, &sight, note_fragment, NULL), &error);
    hd_spaces spaces;
    CHECK_OK(hd_solid_spaces(solid, &spaces, &error), &error);
    NOTE(spaces.spaces[0].volume);
    hd_spaces_release(&spaces);
    for (int i = 0; i < PROBES; i++) probe_solid(solid, &given->in_solid[i]);
    CHECK(!hd_solid_contains(solid, nowhere), "NaN is inside");
    hd_solid_destroy(solid);
}

static void fit_brushes(const inputs *given) {
    hd_brush_set set;
    hd_mesh_brushes_desc mesh = {mesh_of(given, 0), .max_brushes = 1, .error = &error};
    CHECK_OK(hd_brushes_from_mesh(&mesh, &set), &error);
    note_brushes(&set);
    hd_hill_brushes_desc hills = {given->land->desc.terrain, .max_brushes = 4, .error = &error};
    CHECK_OK(hd_brushes_from_terrain(&hills, &set), &error);
    note_brushes(&set);
}

static void probe_world(const hd_world *world, const probe *with) {
    const hd_query query = {.error = &error};
    hd_hit hit;
    hd_slide slide;
    hd_found found = {0};
    bool clear;
    CHECK_OK(hd_world_ray(world, &with->ray, &query, &hit), &error);
    note_hit(&hit);
    CHECK_OK(hd_world_sweep(world, &with->body, with->ray.direction, &query, &hit), &error);
    note_hit(&hit);
    CHECK_OK(hd_world_slide(world, &with->body, with->ray.direction, &query, &slide), &error);
    NOTE(slide.position);
    CHECK_OK(hd_world_line_of_sight(world, with->ray.origin, with->end, &query, &clear), &error);
    NOTE(clear);
    CHECK_OK(hd_world_find_in_box(world, &with->box, &query, &found), &error);
    NOTE(found.count);
    CHECK_OK(hd_world_find_in_sphere(world, &with->sphere, &query, &found), &error);
    NOTE(found.count);
}

static void use_world(const inputs *given) {
    for (int i = 0; i < PROBES; i++) probe_world(given->world, &given->in_world[i]);
    for (uint32_t id = 0; id < 4; id++) {
        hd_explanation why;
        CHECK_OK(hd_explain(given->view, &given->land->cameras[0], id, &why),
                 hd_view_error(given->view));
        NOTE(why.distance);
        note_bytes(why.text, strlen(why.text));
    }
}

static probe probe_near(rng *random, const double place[3], double size) {
    probe made = {.body.radius = size / 50, .sphere.radius = size};
    for (int axis = 0; axis < 3; axis++) {
        double start = place[axis] + size * rng_between(random, axis == 2 ? 0 : -1, 1);
        made.ray.origin[axis] = made.body.centre[axis] = made.sphere.centre[axis] = start;
        made.end[axis] = place[axis] + size * rng_between(random, -0.3, 0.3);
        made.ray.direction[axis] = made.end[axis] - start;
        made.body.half_size[axis] = size * rng_between(random, 0, 0.02);
        made.box.min[axis] = start - size;
        made.box.max[axis] = start + size;
    }
    return made;
}

static void make_inputs(inputs *given) {
    rng random = rng_seeded(1);
    given->land = make_landscape(1);
    given->land->desc.objects.count = LANDSCAPE_TREES / 10;
    given->world = build_landscape(given->land, (hd_jobs){.threads = 1});
    given->view = make_view(given->world, (hd_view_desc){0});
    for (int i = 0; i < 2 * 8; i++) {
        for (int axis = 0; axis < 3; axis++)
            given->corners[i >> 3][i & 7][axis] =
                (i >> axis & 1) + 0.4 * (i >> 3) + rng_between(&random, 0, 0.1);
    }
    for (int i = 0; i < PROBES; i++) {
        given->in_world[i] = probe_near(&random, given->land->trunks[i].base, 20);
        given->in_solid[i] = probe_near(&random, given->corners[1][0], 3);
    }
}

static uint64_t digest_under(int settings, void (*use)(const inputs *), const inputs *given) {
    host_floats_set(settings);
    uint64_t before = host_floats_read();
    digest = 0;
    use(given);
    CHECK(host_floats_read() == before, "settings %d, or the flags, have changed", settings);
    host_floats_set(0);
    return digest;
}

int main(void) {
    static const int hosts[] = {1, 2 | HOST_FLUSHES, 3 | HOST_TRAPS, HOST_FLUSHES | HOST_TRAPS};
    static void (*const uses[])(const inputs *) = {use_solids, fit_brushes, use_world};
    static inputs given;
    make_inputs(&given);
    for (size_t use = 0; use < sizeof uses / sizeof *uses; use++) {
        uint64_t usual = digest_under(0, uses[use], &given);
        for (size_t i = 0; i < sizeof hosts / sizeof *hosts; i++)
            CHECK(digest_under(hosts[i], uses[use], &given) == usual,
                  "part %zu differs under settings %d", use, hosts[i]);
    }
    hd_view_destroy(given.view);
    hd_world_destroy(given.world);
    free(given.land);
}
