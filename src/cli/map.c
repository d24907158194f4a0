// Draws the terrain in shaded relief, and each object in the colour of its verdict.
#include "map.h"

#include "output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LOW_GROUND 0x8C8A7C
#define HIGH_GROUND 0xC9C4B4
#define TYPICAL_SLOPE 0.45 // Shading is scaled as if the terrain's slopes averaged this...
#define MAX_EXAGGERATION 8 // ...but by no more than this, so that a plain stays a plain.
#define DOT_COVER 1.6      // Dots grow until together they would cover the map this many times...
#define MAX_DOT 5.0        // ...up to this width in pixels.

const char *objects_noun(const pipeline *state) {
    return state->scene.tree_count == hd_world_describe(state->world).objects ? "trees" : "objects";
}

// Fits the scene and the eye.
static void frame_map(map *chart, const hd_pose *pose) {
    const hd_terrain *terrain = &chart->scene->terrain;
    hd_box box = hd_scene_bounds(chart->scene);
    double side = 1, middle[2];
    for (int axis = 0; axis < 2; axis++) {
        double reach =
            fmax(box.max[axis], pose->position[axis]) - fmin(box.min[axis], pose->position[axis]);
        double margin = 0.04 * reach, slack = terrain->heights ? 0.005 * reach : -margin;
        // Terrain fills the picture to its edges, although a few crowns hang over them.
        double low = fmin(box.min[axis] + slack, pose->position[axis] - margin);
        double high = fmax(box.max[axis] - slack, pose->position[axis] + margin);
        side = fmax(side, high - low);
        middle[axis] = (low + high) / 2;
    }
    chart->west = middle[0] - side / 2, chart->north = middle[1] + side / 2;
    chart->facts.pixels_per_metre = chart->scale = MAP_SIDE / side;
}

// The ground's height at a pixel, and its slopes to the east and the north.
static double sample_ground(const map *chart, int column, int row, double slopes[2]) {
    double x = chart->west + (column + 0.5) / chart->scale,
           y = chart->north - (row + 0.5) / chart->scale;
    for (int axis = 0; axis < 2; axis++) {
        double step = fmax(chart->scene->terrain.cell[axis], 1 / chart->scale) / 2;
        double dx = axis ? 0 : step, dy = axis ? step : 0;
        double rise = hd_scene_height(chart->scene, x + dx, y + dy) -
                      hd_scene_height(chart->scene, x - dx, y - dy);
        slopes[axis] = isnan(rise) ? 0 : rise / (2 * step);
    }
    return hd_scene_height(chart->scene, x, y);
}

// The sun stands in the north-west, 45 degrees up, as on printed maps.
double sunlight(double east, double north) {
    double sun = (1 + (east - north) * sqrt(0.5)) / sqrt(1 + east * east + north * north);
    return 0.25 + 0.75 * fmax(sun, 0);
}

static void draw_ground(map *chart) {
    double low = INFINITY, high = -INFINITY, steepness = 0, count = 0, slopes[2];
    for (int i = 0; i < MAP_SIDE * MAP_SIDE; i += 7) {
        double height = sample_ground(chart, i % MAP_SIDE, i / MAP_SIDE, slopes);
        if (isnan(height)) continue;
        low = fmin(low, height), high = fmax(high, height);
        steepness += hypot(slopes[0], slopes[1]), count++;
    }
    double exaggeration =
        steepness > 0 ? fmin(TYPICAL_SLOPE * count / steepness, MAX_EXAGGERATION) : 1;
    for (int i = 0; i < MAP_SIDE * MAP_SIDE; i++) {
        double height = sample_ground(chart, i % MAP_SIDE, i / MAP_SIDE, slopes);
        chart->light[i] = 1;
        if (isnan(height)) continue;
        double sun = sunlight(exaggeration * slopes[0], exaggeration * slopes[1]);
        double altitude = high > low ? (height - low) / (high - low) : 0.5;
        chart->light[i] = (float)(sun * (0.85 + 0.35 * altitude));
        colour ground = mix_colours(LOW_GROUND, HIGH_GROUND, altitude);
        blend_pixel(&chart->picture, i % MAP_SIDE, i / MAP_SIDE,
                    shade_colour(ground, 0.6 * chart->light[i]), 1);
    }
}

static void draw_triangles(map *chart, const double *points, const uint32_t *triangles,
                           size_t count, const hd_transform *transform, double outline,
                           colour ink) {
    for (size_t i = 0; i < count; i++) {
        point corners[3];
        for (size_t corner = 0; corner < 3; corner++) {
            const double *p = points + 3 * (size_t)triangles[3 * i + corner];
            const double *x = transform->rows[0], *y = transform->rows[1];
            corners[corner] = to_pixels(chart, x[0] * p[0] + x[1] * p[1] + x[2] * p[2] + x[3],
                                        y[0] * p[0] + y[1] * p[1] + y[2] * p[2] + y[3]);
        }
        fill_triangle(&chart->picture, corners, ink);
        for (int side = 0; outline > 0 && side < 3; side++)
            draw_line(&chart->picture, corners[side], corners[(side + 1) % 3], outline, ink, 1);
    }
}

static void draw_object(void *context, uint32_t id, uint16_t kind, const hd_box *bounds) {
    (void)kind;
    map *chart = context;
    if (verdict_of(chart, id) != chart->drawing) return;
    chart->facts.counts[chart->drawing]++;
    if (is_drawn_in_relief(chart, id)) return;
    point low = to_pixels(chart, bounds->min[0], bounds->max[1]),
          high = to_pixels(chart, bounds->max[0], bounds->min[1]);
    point middle = {(low.x + high.x) / 2, (low.y + high.y) / 2};
    double width = high.x - low.x, depth = high.y - low.y, size = fmax(width, depth);

    // Objects take the ground's shading, so that the relief shows through a dense forest.
    bool on_map = middle.x >= 0 && middle.y >= 0 && middle.x < MAP_SIDE && middle.y < MAP_SIDE;
    double light = on_map ? chart->light[(int)middle.y * MAP_SIDE + (int)middle.x] : 1;
    colour ink = shade_colour(verdict_colours[chart->drawing],
                              chart->drawing == KEPT ? 0.45 + 0.55 * light : light);

    const hd_scene *scene = chart->scene;
    uint32_t instance = id - scene->tree_count - scene->box_count;
    if (id < scene->tree_count || size <= chart->dot) {
        draw_line(&chart->picture, middle, middle, fmax(size, chart->dot), ink, 1);
    } else if (instance < scene->instance_count) {
        const hd_scene_mesh *mesh = &scene->meshes[scene->instance_models[instance]];
        draw_triangles(chart, mesh->points, mesh->triangles, mesh->triangle_count,
                       &scene->transforms[instance], 0, ink);
    } else {
        point half = {fmax(width, 1) / 2, fmax(depth, 1) / 2};
        fill_rectangle(&chart->picture, (point){middle.x - half.x, middle.y - half.y},
                       (point){middle.x + half.x, middle.y + half.y}, ink, 0.9);
    }
}

// Draws the convex hull: each line between two of the points that has all the rest on its left.
static void draw_outline(canvas *picture, const point *points, int count) {
    for (int i = 0; i < count * count; i++) {
        point a = points[i / count], b = points[i % count];
        bool outer = a.x != b.x || a.y != b.y;
        for (const point *other = points; outer && other < points + count; other++)
            outer = (b.x - a.x) * (other->y - a.y) - (b.y - a.y) * (other->x - a.x) >= 0;
        if (outer) draw_line(picture, a, b, 1.4, WHITE, 1);
    }
}

// The frustum as it looks from above.
static void draw_view(map *chart, const hd_pose *pose, const hd_camera *camera) {
    double beyond = 2 * MAP_SIDE / chart->scale,
           far = pose->far_plane > 0 ? fmin(pose->far_plane, beyond) : beyond;
    point corners[8];
    for (int corner = 0; corner < 4; corner++) {
        for (int end = 0; end < 2; end++) {
            double depth = end ? far : 0, spread = pose->ortho_height > 0 ? 1 : depth, place[2];
            double right = (corner == 1 || corner == 2 ? spread : -spread) / camera->projection[0];
            double up = (corner < 2 ? spread : -spread) / camera->projection[5];
            for (int axis = 0; axis < 2; axis++) {
                const float *along = camera->view + 4 * axis;
                place[axis] =
                    pose->position[axis] + along[0] * right + along[1] * up - along[2] * depth;
            }
            corners[4 * end + corner] = to_pixels(chart, place[0], place[1]);
        }
    }
    draw_outline(&chart->picture, corners, 8);
    draw_eye(&chart->picture, to_pixels(chart, pose->position[0], pose->position[1]));
}

static outcome judge_objects(options *given, pipeline *state, const hd_camera *camera, map *chart) {
    for (verdict found = OCCLUDED; found <= KEPT; found++) {
        hd_visible visible;
        double unused = 0;
        CHECK(open_view(given, state, found == KEPT ? 0 : FRUSTUM_ONLY));
        CHECK(timed_cull(state, camera, given->map_frame, &visible, &unused));
        size_t needed = chart->verdict_count + 1;
        for (uint32_t i = 0; i < visible.count; i++)
            if (visible.ids[i] >= needed) needed = (size_t)visible.ids[i] + 1;
        uint8_t *verdicts = realloc(chart->verdicts, needed);
        if (!verdicts) return REFUSE(BAD_INPUT, "out of memory");
        memset(verdicts + chart->verdict_count, OUT_OF_VIEW, needed - chart->verdict_count);
        chart->verdicts = verdicts, chart->verdict_count = needed;
        for (uint32_t i = 0; i < visible.count; i++) verdicts[visible.ids[i]] = (uint8_t)found;
    }
    return SUCCEEDED;
}

static outcome draw(options *given, pipeline *state, const hd_pose *pose, map *chart) {
    hd_camera camera;
    if (hd_camera_from_pose(pose, &camera, &given->error) != HD_OK)
        return REFUSE(BAD_INPUT, "%s", given->error.message);
    CHECK(judge_objects(given, state, &camera, chart));
    canvas *picture = &chart->picture;
    fill_rectangle(picture, (point){0, 0}, (point){picture->width, picture->height}, BACKGROUND, 1);
    picture->clip_width = MAP_SIDE;
    frame_map(chart, pose);
    draw_ground(chart);
    CHECK(draw_surfaces(chart, state->world, pose->position));

    double objects = hd_world_describe(state->world).objects + 1;
    chart->dot = fmin(fmax(MAP_SIDE * sqrt(DOT_COVER / objects), 1.4), MAX_DOT);
    for (chart->drawing = OUT_OF_VIEW; chart->drawing < VERDICT_COUNT; chart->drawing++)
        hd_world_visit(state->world, draw_object, chart);
    static const hd_transform identity = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    for (uint32_t i = 0; i < state->scene.brush_count; i++) {
        const hd_brush *brush = &state->scene.brushes[i];
        draw_triangles(chart, brush->points, brush->triangles, brush->triangle_count, &identity,
                       1.5, BRUSH_COLOUR);
    }
    draw_view(chart, pose, &camera);

    picture->clip_width = picture->width;
    draw_legend(picture, &chart->facts);
    return write_file(given->map, write_png, picture);
}

outcome draw_map(options *given, pipeline *state, const hd_pose *pose) {
    int width = MAP_SIDE + LEGEND_WIDTH;
    map chart = {
        .picture = {calloc((size_t)width * MAP_SIDE, 3), width, MAP_SIDE, width},
        .scene = &state->scene,
        .light = calloc((size_t)MAP_SIDE * MAP_SIDE, sizeof *chart.light),
        .facts = {.noun = objects_noun(state), .has_brushes = state->scene.brush_count > 0}};
    show_progress("drawing the map", 0, 0);
    outcome result = chart.picture.pixels && chart.light ? draw(given, state, pose, &chart)
                                                         : REFUSE(BAD_INPUT, "out of memory");
    end_progress();
    free(chart.picture.pixels);
    free(chart.light);
    free(chart.verdicts);
    free(chart.large);
    return result;
}
