// A picture to draw on, with smooth edges. x runs right and y down, in pixels.
#ifndef HD_CLI_CANVAS_H
#define HD_CLI_CANVAS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef uint32_t colour; // 0xRRGGBB.

typedef struct point {
    double x, y;
} point;

typedef struct canvas {
    uint8_t *pixels; // Red, green and blue.
    int width, height;
    int clip_width; // Nothing is drawn to the right of this.
} canvas;

// From `from` at 0 to `to` at 1.
colour mix_colours(colour from, colour to, double amount);

// `brightness` is 1 for the colour as it is.
colour shade_colour(colour base, double brightness);

void blend_pixel(canvas *picture, int x, int y, colour ink, double opacity);
void fill_rectangle(canvas *picture, point low, point high, colour ink, double opacity);
void fill_triangle(canvas *picture, const point corners[3], colour ink);

// A line with round ends. With both ends at one place it is a disc.
void draw_line(canvas *picture, point from, point to, double width, colour ink, double opacity);

// Writes lower-case letters, digits and a few signs from `start`, on their baseline. `size` is the
// height of a digit.
void draw_text(canvas *picture, point start, double size, colour ink, const char *text);
double text_width(double size, const char *text);

// For write_file(): `picture` is a canvas.
bool write_png(FILE *file, const void *picture);

#endif
