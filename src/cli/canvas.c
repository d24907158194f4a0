#include "canvas.h"

#include <math.h>
#include <stb_image_write.h>

static double channel(colour ink, int index) {
    return ink >> (16 - 8 * index) & 0xFF;
}

static double clamp(double value, double low, double high) {
    return value > low ? (value < high ? value : high) : low;
}

colour mix_colours(colour from, colour to, double amount) {
    colour mixed = 0;
    for (int i = 0; i < 3; i++)
        mixed =
            mixed << 8 | (colour)(channel(from, i) +
                                  clamp(amount, 0, 1) * (channel(to, i) - channel(from, i)) + 0.5);
    return mixed;
}

colour shade_colour(colour base, double brightness) {
    colour shaded = 0;
    for (int i = 0; i < 3; i++)
        shaded = shaded << 8 | (colour)clamp(channel(base, i) * brightness, 0, 255);
    return shaded;
}

void blend_pixel(canvas *picture, int x, int y, colour ink, double opacity) {
    if (x < 0 || y < 0 || x >= picture->clip_width || y >= picture->height || !(opacity > 0))
        return;
    uint8_t *pixel = picture->pixels + 3 * ((size_t)y * (size_t)picture->width + (size_t)x);
    for (int i = 0; i < 3; i++)
        pixel[i] = (uint8_t)(pixel[i] + fmin(opacity, 1) * (channel(ink, i) - pixel[i]) + 0.5);
}

// The pixels that a box touches: from `left` and `top`, up to but not including the others.
typedef struct window {
    int left, top, right, bottom;
} window;

static window window_round(const canvas *picture, const point *points, int count, double margin) {
    point low = points[0], high = points[0];
    for (int i = 1; i < count; i++) {
        low = (point){fmin(low.x, points[i].x), fmin(low.y, points[i].y)};
        high = (point){fmax(high.x, points[i].x), fmax(high.y, points[i].y)};
    }
    return (window){(int)clamp(low.x - margin, 0, picture->clip_width),
                    (int)clamp(low.y - margin, 0, picture->height),
                    (int)ceil(clamp(high.x + margin, 0, picture->clip_width)),
                    (int)ceil(clamp(high.y + margin, 0, picture->height))};
}

void fill_rectangle(canvas *picture, point low, point high, colour ink, double opacity) {
    window area = window_round(picture, (point[]){low, high}, 2, 0);
    for (int y = area.top; y < area.bottom; y++)
        for (int x = area.left; x < area.right; x++)
            blend_pixel(picture, x, y, ink,
                        opacity * (fmin(x + 1, high.x) - fmax(x, low.x)) *
                            (fmin(y + 1, high.y) - fmax(y, low.y)));
}

// Edges are hard, so that neighbours leave no seam. Outline it to smooth them.
void fill_triangle(canvas *picture, const point corners[3], colour ink) {
    window area = window_round(picture, corners, 3, 0);
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left; x < area.right; x++) {
            int left = 0, right = 0;
            for (int i = 0; i < 3; i++) {
                point a = corners[i], b = corners[(i + 1) % 3];
                double side = (b.x - a.x) * (y + 0.5 - a.y) - (b.y - a.y) * (x + 0.5 - a.x);
                left += side > 0, right += side < 0;
            }
            if ((left == 0) != (right == 0)) blend_pixel(picture, x, y, ink, 1);
        }
    }
}

void draw_line(canvas *picture, point from, point to, double width, colour ink, double opacity) {
    window area = window_round(picture, (point[]){from, to}, 2, width / 2 + 0.5);
    double dx = to.x - from.x, dy = to.y - from.y, squared = dx * dx + dy * dy;
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left; x < area.right; x++) {
            double px = x + 0.5 - from.x, py = y + 0.5 - from.y;
            double along = squared > 0 ? clamp((px * dx + py * dy) / squared, 0, 1) : 0;
            px -= along * dx, py -= along * dy;
            blend_pixel(picture, x, y, ink,
                        opacity * clamp(width / 2 + 0.5 - sqrt(px * px + py * py), 0, 1));
        }
    }
}

static void write_bytes(void *file, void *bytes, int size) {
    (void)fwrite(bytes, 1, (size_t)size, file); // The stream keeps any error.
}

bool write_png(FILE *file, const void *picture) {
    const canvas *source = picture;
    return stbi_write_png_to_func(write_bytes, file, source->width, source->height, 3,
                                  source->pixels, 0);
}
