#include "render/ground.h"

#include <stdlib.h>

typedef struct ranked_tile {
    double distance;
    uint32_t tile;
} ranked_tile;

ground_pass ground_pass_create(const stage *stage) {
    const hd_terrain *grid = &stage->ground.grid;
    create_texture(UNIT_LIGHT, (int)grid->columns, (int)grid->rows, stage->light);
    create_texture(UNIT_COVER, (int)grid->columns, (int)grid->rows, stage->cover);
    ground_pass pass = {
        .terrain = &stage->ground,
        .program = create_program(terrain_glsl, stage->has_farmland ? "#define FARMLAND\n" : ""),
        .vertex_array = create_vertex_array(),
        .order = allocate(terrain_tile_count(&stage->ground), sizeof(ranked_tile))};
    // A vertex is one height. The shader finds its place from its index.
    create_buffer(GL_ARRAY_BUFFER, grid->heights,
                  (size_t)grid->columns * grid->rows * sizeof(float));
    float_attribute(0, 1, sizeof(float), 0);
    pass.index_buffer = create_buffer(GL_ELEMENT_ARRAY_BUFFER, NULL, 0);
    return pass;
}

void ground_pass_free(ground_pass *pass) {
    free(pass->order);
    free(pass->triangles.items);
}

// Counting from the sample under the eye keeps the nearest vertices exact on any size of map.
static void set_eye(const ground_pass *pass, const double eye[3]) {
    const hd_terrain *grid = &pass->terrain->grid;
    double column = floor(clamp((eye[0] - grid->origin[0]) / grid->cell[0], 0, grid->columns));
    double row = floor(clamp((eye[1] - grid->origin[1]) / grid->cell[1], 0, grid->rows));
    glUniform2i(glGetUniformLocation(pass->program, "eye_sample"), (int)column, (int)row);
    glUniform3f(glGetUniformLocation(pass->program, "eye_sample_position"),
                (float)(grid->origin[0] + column * grid->cell[0] - eye[0]),
                (float)(grid->origin[1] + row * grid->cell[1] - eye[1]),
                (float)(grid->origin[2] - eye[2]));
}

static int compare_tiles(const void *first, const void *second) {
    const ranked_tile *a = first;
    const ranked_tile *b = second;
    if (a->distance != b->distance) return a->distance < b->distance ? -1 : 1;
    return (a->tile > b->tile) - (a->tile < b->tile);
}

// Near to far, so that the depth test saves shading the ground behind a hill.
static void sort_tiles(ground_pass *pass, const hd_visible *visible, const double eye[3]) {
    for (uint32_t i = 0; i < visible->tile_count; i++) {
        uint32_t tile = visible->tiles[i];
        pass->order[i] =
            (ranked_tile){distance_to_box(eye, &pass->terrain->tiles[tile].bounds), tile};
    }
    qsort(pass->order, visible->tile_count, sizeof *pass->order, compare_tiles);
}

// Draws the tiles that have one verdict, or all of them if there are no verdicts.
static uint64_t draw_tiles(ground_pass *pass, const hd_visible *visible, const double eye[3],
                           const uint8_t *verdicts, verdict which) {
    pass->triangles.count = 0;
    for (uint32_t i = 0; i < visible->tile_count; i++)
        if (!verdicts || verdicts[pass->order[i].tile] == which)
            terrain_triangulate(pass->terrain, pass->order[i].tile, eye, &pass->triangles);
    vec3s colour = glms_vec3_scale(linear_colour(verdict_srgb(which)), 0.35F);
    glUniform4f(glGetUniformLocation(pass->program, "verdict"), colour.r, colour.g, colour.b,
                verdicts && which != KEPT ? 0.55F : 0);
    refill_buffer(GL_ELEMENT_ARRAY_BUFFER, pass->index_buffer, pass->triangles.items,
                  pass->triangles.count * sizeof(uint32_t));
    glDrawElements(GL_TRIANGLES, (GLsizei)pass->triangles.count, GL_UNSIGNED_INT, NULL);
    return pass->triangles.count / 3;
}

uint64_t draw_ground(ground_pass *pass, const hd_visible *visible, const double eye[3],
                     const uint8_t *verdicts) {
    glUseProgram(pass->program);
    glBindVertexArray(pass->vertex_array);
    set_eye(pass, eye);
    sort_tiles(pass, visible, eye);
    uint64_t triangles = 0;
    for (verdict which = verdicts ? 0 : KEPT; which < VERDICT_COUNT; which++)
        triangles += draw_tiles(pass, visible, eye, verdicts, which);
    return triangles;
}
