#include "app/depth_inset.h"

#include "visibility.h"

#include <stdlib.h>

enum {
    WIDTH = 256,
    HEIGHT = 144
};

// From white at 2 m to dark at 8 km, evenly for each doubling. Blue is where nothing hides.
static uint32_t colour_of(float depth) {
    if (depth == 0) return 0x28487CFF;
    uint32_t grey = to_byte(1 - 0.9 * clamp(log2(NEAR_PLANE / depth / 2.0) / 12, 0, 1));
    return grey * 0x01010100 | 0xFF;
}

void depth_inset_draw(const hd_view *view, canvas *canvas, rectangle area) {
    float *depths = allocate((size_t)WIDTH * HEIGHT, sizeof *depths);
    hd_error error;
    hd_depth_image image = {.width = WIDTH, .height = HEIGHT, .flip_rows = true, .error = &error};
    require(hd_query_depths(view, &image, depths), &error);

    const float across = area.width / WIDTH;
    const float down = area.height / HEIGHT;
    for (int row = 0; row < HEIGHT; row++) {
        const float *line = depths + (size_t)row * WIDTH;
        for (int first = 0, end = 0; first < WIDTH; first = end) {
            uint32_t colour = colour_of(line[end++]);
            while (end < WIDTH && colour_of(line[end]) == colour) end++;
            canvas_fill(canvas,
                        (rectangle){area.x + (float)first * across, area.y + (float)row * down,
                                    (float)(end - first) * across, down},
                        colour);
        }
    }
    free(depths);
}
