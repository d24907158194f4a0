#include "app/map.h"

#include "render/verdict.h"

#include <stdlib.h>

enum {
    SIDE = 256
};

struct inset_map {
    const stage *stage;
    double corner[2], metres; // the square that it shows
    uint8_t land[SIDE * SIDE][3];
    uint32_t tile_under[SIDE * SIDE]; // HD_NO_ID off the terrain
    uint8_t pixels[SIDE * SIDE][4];
    bool *tile_kept;
};

static void shade_pixel(inset_map *map, int pixel) {
    const stage *stage = map->stage;
    const hd_terrain *grid = &stage->ground.grid;
    const int place[] = {pixel % SIDE, pixel / SIDE};
    double at[2];
    for (int i = 0; i < 2; i++)
        at[i] = (map->corner[i] + (place[i] + 0.5) * map->metres / SIDE - grid->origin[i]) /
                grid->cell[i];
    map->tile_under[pixel] = HD_NO_ID;
    if (at[0] < 0 || at[1] < 0 || at[0] >= grid->columns - 1 || at[1] >= grid->rows - 1) return;

    uint32_t column = (uint32_t)at[0];
    uint32_t row = (uint32_t)at[1];
    size_t sample = (size_t)row * grid->columns + column;
    if (isnan(grid->heights[sample])) return;
    map->tile_under[pixel] = row / TILE_CELLS * stage->ground.tile_columns + column / TILE_CELLS;
    const uint8_t *normal = stage->light[sample].normal;
    double light = 0.62 + (normal[1] - normal[0]) / 400.0 - stage->cover[sample].forest / 1500.0;
    bool wet = stage->has_water && grid->heights[sample] < 0;
    vec3s colour = wet ? xyz(0.5F, 0.8F, 1.2F) : xyz(1, 0.98F, 0.88F);
    for (int i = 0; i < 3; i++) map->land[pixel][i] = to_byte(light * colour.raw[i]);
}

inset_map *map_create(const stage *stage) {
    const hd_box *land = &stage->ground.bounds;
    inset_map *map = allocate(1, sizeof *map);
    map->stage = stage;
    map->tile_kept = allocate(terrain_tile_count(&stage->ground), sizeof(bool));
    map->metres = fmax(land->max[0] - land->min[0], land->max[1] - land->min[1]);
    for (int i = 0; i < 2; i++) map->corner[i] = (land->min[i] + land->max[i] - map->metres) / 2;
    for (int pixel = 0; pixel < SIDE * SIDE; pixel++) shade_pixel(map, pixel);
    create_texture(UNIT_PICTURE, SIDE, SIDE, map->pixels);
    return map;
}

void map_free(inset_map *map) {
    free(map->tile_kept);
    free(map);
}

// From 0 to 1 across the map.
static double across(const inset_map *map, const double position[3], int axis) {
    return clamp((position[axis] - map->corner[axis]) / map->metres, 0, 0.9999);
}

static void add_dot(inset_map *map, const double position[3], int width) {
    int first = (int)(across(map, position, 1) * (SIDE + 1 - width)) * SIDE +
                (int)(across(map, position, 0) * (SIDE + 1 - width));
    for (int i = 0; i < width * width; i++)
        for (int k = 0; k < 3; k++)
            map->pixels[first + i / width * SIDE + i % width][k] =
                (uint8_t)(verdict_srgb(KEPT) >> (16 - 8 * k));
}

void map_update(inset_map *map, const hd_visible *kept) {
    for (uint32_t i = 0; i < kept->tile_count; i++) map->tile_kept[kept->tiles[i]] = true;
    for (int pixel = 0; pixel < SIDE * SIDE; pixel++) {
        bool lit = map->tile_under[pixel] != HD_NO_ID && map->tile_kept[map->tile_under[pixel]];
        for (int i = 0; i < 3; i++)
            map->pixels[pixel][i] = (uint8_t)(map->land[pixel][i] / (lit ? 1 : 2));
        map->pixels[pixel][3] = 235;
    }
    for (uint32_t i = 0; i < kept->tile_count; i++) map->tile_kept[kept->tiles[i]] = false;
    int width = map->stage->objects.count < SIDE * SIDE / 8 ? 3 : 1;
    for (uint32_t i = 0; i < kept->count; i++)
        add_dot(map, map->stage->objects.items[kept->ids[i]].position, width);
    glActiveTexture(GL_TEXTURE0 + UNIT_PICTURE);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, map->pixels);
}

static void add_arrow(const inset_map *map, canvas *canvas, rectangle area, const hd_pose *pose,
                      uint32_t colour) {
    static const double corners[3][2] = {{0, 6}, {140, 4}, {-140, 4}}; // degrees, and length
    double x = area.x + across(map, pose->position, 0) * area.width;
    double y = area.y + (1 - across(map, pose->position, 1)) * area.height;
    for (int i = 0; i < 3; i++) {
        double angle = (pose->heading + corners[i][0]) * DEGREE;
        canvas_point(canvas,
                     xyz((float)(x + corners[i][1] * sin(angle)),
                         (float)(y - corners[i][1] * cos(angle)), 0),
                     colour);
    }
}

void map_draw(const inset_map *map, canvas *canvas, rectangle area, const hd_pose *eye,
              const hd_pose *frozen) {
    canvas_picture(canvas, area);
    if (frozen) add_arrow(map, canvas, area, frozen, 0xFFE060FF);
    add_arrow(map, canvas, area, eye, 0xFFFFFFFF);
}
