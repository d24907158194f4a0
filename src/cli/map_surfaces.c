// Draws surfaces on the map as they look from above, with a depth buffer. Only free ones and those
// of large objects are drawn so: a small object is easier to see as a dot on top of them.
#include "map.h"
#include "output.h"

#include <hulldown/solid_world.h>

#include <math.h>
#include <stdlib.h>

#define LARGE_PIXELS 12.0  // The least width of an object that is drawn in relief.
#define WALL_STEEPNESS 0.2 // A triangle whose normal rises less than this is drawn by its edges.
#define TINT 0.4           // How much of its verdict's colour a surface takes.

typedef struct relief {
    map *chart;
    double *heights;  // Of what each pixel shows so far.
    uint32_t roof;    // The object over the eye, which is cut away...
    double roof_from; // ...above this height.
    bool out_of_memory;
} relief;

// A corner of a triangle, in pixels across and metres up.
typedef struct corner {
    double x, y, z;
} corner;

static void note_if_large(void *context, uint32_t id, uint16_t kind, const hd_box *bounds) {
    (void)kind;
    relief *job = context;
    map *chart = job->chart;
    double width = fmax(bounds->max[0] - bounds->min[0], bounds->max[1] - bounds->min[1]);
    if (width * chart->scale < LARGE_PIXELS || job->out_of_memory) return;
    // The list doubles whenever its length is a power of two.
    size_t count = chart->large_count;
    if ((count & (count - 1)) == 0) {
        large_object *grown = realloc(chart->large, (2 * count + 1) * sizeof *grown);
        job->out_of_memory = !grown;
        if (!grown) return;
        chart->large = grown;
    }
    chart->large[chart->large_count++] = (large_object){id, false};
}

static int by_id(const void *left, const void *right) {
    uint32_t a = ((const large_object *)left)->id, b = ((const large_object *)right)->id;
    return (a > b) - (a < b);
}

static large_object *find_large(const map *chart, uint32_t id) {
    if (chart->large_count == 0) return NULL;
    return bsearch(&(large_object){id, false}, chart->large, chart->large_count,
                   sizeof *chart->large, by_id);
}

bool is_drawn_in_relief(const map *chart, uint32_t id) {
    const large_object *found = find_large(chart, id);
    return found && found->drawn;
}

static void plot(const relief *job, corner at, double ceiling, colour ink) {
    if (!(at.x >= 0 && at.x < MAP_SIDE && at.y >= 0 && at.y < MAP_SIDE) || at.z > ceiling) return;
    double *height = &job->heights[(int)at.y * MAP_SIDE + (int)at.x];
    if (at.z < *height) return;
    *height = at.z;
    blend_pixel(&job->chart->picture, (int)at.x, (int)at.y, ink, 1);
}

static void plot_edges(const relief *job, const corner at[3], double ceiling, colour ink) {
    for (int i = 0; i < 3; i++) {
        corner a = at[i], b = at[(i + 1) % 3];
        int steps = 1 + (int)fmin(hypot(b.x - a.x, b.y - a.y), 4 * MAP_SIDE);
        for (int step = 0; step <= steps && fmin(a.z, b.z) <= ceiling; step++) {
            double t = (double)step / steps;
            plot(job,
                 (corner){a.x + t * (b.x - a.x), a.y + t * (b.y - a.y),
                          fmin(a.z + t * (b.z - a.z), ceiling)},
                 ceiling, ink);
        }
    }
}

static int pixel_near(double coordinate) {
    return (int)fmin(fmax(coordinate, 0), MAP_SIDE - 1);
}

static void plot_face(const relief *job, const corner at[3], double ceiling, colour ink) {
    int left = pixel_near(fmin(at[0].x, fmin(at[1].x, at[2].x)));
    int right = pixel_near(fmax(at[0].x, fmax(at[1].x, at[2].x)));
    int bottom = pixel_near(fmax(at[0].y, fmax(at[1].y, at[2].y)));
    for (int y = pixel_near(fmin(at[0].y, fmin(at[1].y, at[2].y))); y <= bottom; y++) {
        for (int x = left; x <= right; x++) {
            corner pixel = {x + 0.5, y + 0.5, 0};
            double weights[3], total = 0;
            for (int i = 0; i < 3; i++) {
                corner a = at[(i + 1) % 3], b = at[(i + 2) % 3];
                weights[i] = (a.x - pixel.x) * (b.y - pixel.y) - (a.y - pixel.y) * (b.x - pixel.x);
                total += weights[i];
                pixel.z += weights[i] * at[i].z;
            }
            if (total == 0 || weights[0] * total < 0 || weights[1] * total < 0 ||
                weights[2] * total < 0)
                continue;
            pixel.z /= total;
            plot(job, pixel, ceiling, ink);
        }
    }
}

static void unit_normal(const double corners[3][3], double normal[3]) {
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        normal[i] = (corners[1][j] - corners[0][j]) * (corners[2][k] - corners[0][k]) -
                    (corners[1][k] - corners[0][k]) * (corners[2][j] - corners[0][j]);
    }
    double length = hypot(hypot(normal[0], normal[1]), normal[2]);
    for (int i = 0; i < 3 && length > 0; i++) normal[i] /= length;
}

static bool draw_triangle(void *context, const hd_triangle *triangle) {
    const relief *job = context;
    map *chart = job->chart;
    colour ink = SURFACE_COLOUR;
    if (triangle->id != HD_NO_ID) {
        large_object *owner = find_large(chart, triangle->id);
        if (!owner) return false;
        owner->drawn = true;
        ink = mix_colours(ink, verdict_colours[verdict_of(chart, triangle->id)], TINT);
    }
    chart->facts.has_surfaces = true;
    corner at[3];
    for (int i = 0; i < 3; i++) {
        point place = to_pixels(chart, triangle->corners[i][0], triangle->corners[i][1]);
        at[i] = (corner){place.x, place.y, triangle->corners[i][2]};
    }
    double normal[3], ceiling = triangle->id == job->roof ? job->roof_from : INFINITY;
    unit_normal(triangle->corners, normal);
    if (fabs(normal[2]) < WALL_STEEPNESS) {
        plot_edges(job, at, ceiling, shade_colour(ink, 0.35));
    } else if (normal[2] > 0 || triangle->sides == HD_SIDES_BOTH) {
        double light = sunlight(-normal[0] / normal[2], -normal[1] / normal[2]);
        plot_face(job, at, ceiling, shade_colour(ink, 0.65 * light));
    }
    return true;
}

static void find_roof(relief *job, const hd_world *world, const double eye[3]) {
    hd_hit hit;
    hd_status status = hd_world_ray(world, &(hd_ray){{eye[0], eye[1], eye[2]}, {0, 0, 1}, 0},
                                    &(hd_query){.skip_brushes = true, .back_faces = true}, &hit);
    if (status != HD_OK || hit.surface != HD_SURFACE_TRIANGLE) return;
    job->roof = hit.id;
    job->roof_from = (eye[2] + hit.position[2]) / 2;
}

outcome draw_surfaces(map *chart, const hd_world *world, const double eye[3]) {
    relief job = {chart, malloc((size_t)MAP_SIDE * MAP_SIDE * sizeof *job.heights),
                  .roof_from = INFINITY};
    hd_world_visit(world, note_if_large, &job);
    if (!job.heights || job.out_of_memory) {
        free(job.heights);
        return REFUSE(BAD_INPUT, "out of memory");
    }
    if (chart->large) qsort(chart->large, chart->large_count, sizeof *chart->large, by_id);
    // Where there is no terrain this is NaN, which nothing is below.
    for (int y = 0; y < MAP_SIDE; y++)
        for (int x = 0; x < MAP_SIDE; x++)
            job.heights[y * MAP_SIDE + x] =
                hd_scene_height(chart->scene, chart->west + (x + 0.5) / chart->scale,
                                chart->north - (y + 0.5) / chart->scale);
    find_roof(&job, world, eye);
    const double far = HD_MAX_COORDINATE;
    hd_error error;
    hd_status status =
        hd_world_find_triangles(world, &(hd_box){{-far, -far, -far}, {far, far, far}},
                                &(hd_query){.error = &error}, draw_triangle, &job);
    free(job.heights);
    return status == HD_OK ? SUCCEEDED : REFUSE(BAD_INPUT, "%s", error.message);
}
