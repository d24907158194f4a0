#include "render/canvas.h"

#include <stb_easy_font.h>
#include <stdlib.h>

canvas canvas_create(void) {
    canvas result = {.program = create_program(flat_glsl, ""),
                     .vertex_array = create_vertex_array(),
                     .buffer = create_buffer(GL_ARRAY_BUFFER, NULL, 0)};
    float_attribute(0, 3, sizeof(canvas_vertex), offsetof(canvas_vertex, position));
    float_attribute(1, 2, sizeof(canvas_vertex), offsetof(canvas_vertex, uv));
    glEnableVertexAttribArray(2);
    glVertexAttribPointer(2, 4, GL_UNSIGNED_BYTE, GL_TRUE, sizeof(canvas_vertex),
                          buffer_offset(offsetof(canvas_vertex, colour)));
    return result;
}

void canvas_free(canvas *canvas) {
    free(canvas->vertices.items);
}

void canvas_point(canvas *canvas, vec3s position, uint32_t colour) {
    canvas_vertex point = {.position = position, .uv = {-1, -1}};
    for (int i = 0; i < 4; i++) point.colour[i] = (uint8_t)(colour >> (24 - 8 * i));
    APPEND(canvas->vertices, point);
}

static const float corners[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};

void canvas_fill(canvas *canvas, rectangle area, uint32_t colour) {
    for (size_t i = 0; i < COUNT_OF(corners); i++)
        canvas_point(
            canvas,
            xyz(area.x + corners[i][0] * area.width, area.y + corners[i][1] * area.height, 0),
            colour);
}

void canvas_picture(canvas *canvas, rectangle area) {
    canvas_fill(canvas, area, 0);
    canvas_vertex *added = canvas->vertices.items + canvas->vertices.count - COUNT_OF(corners);
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        added[i].uv[0] = corners[i][0];
        added[i].uv[1] = 1 - corners[i][1];
    }
}

void canvas_text(canvas *canvas, float x, float y, const char *text, uint32_t colour) {
    enum {
        MAX_STROKES = 512
    };
    float strokes[MAX_STROKES][4][4]; // four corners, each x, y, z and a colour
    int count = stb_easy_font_print(x, y, (char *)text, NULL, strokes, sizeof strokes);
    for (int i = 0; i < count; i++) {
        const float *from = strokes[i][0];
        const float *to = strokes[i][2];
        canvas_fill(canvas, (rectangle){from[0], from[1], to[0] - from[0], to[1] - from[1]},
                    colour);
    }
}

void canvas_flush(canvas *canvas, GLenum primitive, mat4s to_clip) {
    glUseProgram(canvas->program);
    glUniformMatrix4fv(glGetUniformLocation(canvas->program, "transform"), 1, GL_FALSE,
                       &to_clip.m00);
    glBindVertexArray(canvas->vertex_array);
    refill_buffer(GL_ARRAY_BUFFER, canvas->buffer, canvas->vertices.items,
                  canvas->vertices.count * sizeof(canvas_vertex));
    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    glDrawArrays(primitive, 0, (GLsizei)canvas->vertices.count);
    glDisable(GL_BLEND);
    canvas->vertices.count = 0;
}
