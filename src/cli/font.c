// A small font of strokes, so that the map's legend needs no file.
#include "canvas.h"

#include <string.h>

#define DIGIT_HEIGHT 10.0 // In the glyphs' units.
#define BASELINE 3        // Descenders reach down to 0, and small letters up to 10.
#define SPACING 2.6       // Between glyphs.
#define STROKE 1.15
#define CURVE_STEPS 6

// Points are two hexadecimal digits, x and then y. Those in a run are joined by lines, and a space
// lifts the pen. A point after '~' is the corner that a curve rounds on its way to the next.
typedef struct glyph {
    char letter;
    double width;
    const char *strokes;
} glyph;

#define BOWL "3a~0a0706~0333~636667~6a3a"
#define OVAL "3d~0d0907~0333~636769~6d3d"

static const glyph glyphs[] = {
    {'a', 6, BOWL " 6a63"},
    {'b', 6, BOWL " 0d03"},
    {'c', 5.5, "59~4a3a~0a0706~0333~4354"},
    {'d', 6, BOWL " 6d63"},
    {'e', 6, "0767~6a3a~0a0706~0333~5364"},
    {'f', 3.5, "131b~1d3d4d 0a4a"},
    {'g', 6, BOWL " 6a63~6030~2011"},
    {'h', 6, "0d03 07~0a3a~6a6763"},
    {'i', 0, "030a 0d0d"},
    {'j', 2, "2a22~2000 2d2d"},
    {'k', 5, "0d03 5a06 2753"},
    {'l', 0, "0d03"},
    {'m', 8, "0a03 08~0a2a~4a4843 48~4a6a~8a8883"},
    {'n', 6, "0a03 07~0a3a~6a6763"},
    {'o', 6, BOWL},
    {'p', 6, BOWL " 0a00"},
    {'q', 6, BOWL " 6a60"},
    {'r', 3.5, "0a03 07~0a3a4a"},
    {'s', 5, "59~4a2a~0a08~0727~5655~5333~1304"},
    {'t', 4, "1c15~133343 0a4a"},
    {'u', 6, "0a06~0333~6366 6a63"},
    {'v', 6, "0a336a"},
    {'w', 8, "0a234a638a"},
    {'x', 6, "0a63 036a"},
    {'y', 6, "0a33 6a33~2000"},
    {'z', 5, "0a5a0353"},
    {'0', 6, OVAL},
    {'1', 6, "1b4d43"},
    {'2', 6, "0b~1d3d~6d6a~69470363"},
    {'3', 6, "0c~1d3d~6d6b~6828~6866~6333~1304"},
    {'4', 6, "535d0666"},
    {'5', 6, "6d1d08~2939~6966~6333~1304"},
    {'6', 6, "5d~0d06~0333~6366~6939~0906"},
    {'7', 6, "0d6d23"},
    {'8', 6, "38~080b~0d3d~6d6b~6838~0805~0333~6365~6838"},
    {'9', 6, "13~636a~6d3d~0d0a~0737~676a"},
    {',', 1, "1301"},
    {'.', 0, "0303"},
    {'-', 4, "0747"},
    {'%', 8, "138d 1d~0d0b~0a1a~3a3b~3d1d 76~5654~5373~8384~8676"},
    {' ', 2, ""},
};

static const glyph *find_glyph(char letter) {
    const glyph *last = glyphs + sizeof glyphs / sizeof *glyphs - 1, *each = glyphs;
    while (each < last && each->letter != letter) each++;
    return each;
}

static point read_point(const char **at, point start, double scale) {
    static const char digits[] = "0123456789abcdef";
    double x = (double)(strchr(digits, *(*at)++) - digits),
           y = (double)(strchr(digits, *(*at)++) - digits);
    return (point){start.x + x * scale, start.y - (y - BASELINE) * scale};
}

static void draw_glyph(canvas *picture, const char *at, point start, double scale, colour ink) {
    point pen = start;
    for (bool lifted = true; *at;) {
        if (*at == ' ') at++, lifted = true;
        bool curved = *at == '~';
        at += curved;
        point corner = read_point(&at, start, scale),
              end = curved ? read_point(&at, start, scale) : corner;
        point from = pen;
        for (int step = curved ? 1 : CURVE_STEPS; !lifted && step <= CURVE_STEPS; step++) {
            double t = (double)step / CURVE_STEPS, a = (1 - t) * (1 - t), b = 2 * t * (1 - t),
                   c = t * t;
            point next = {a * from.x + b * corner.x + c * end.x,
                          a * from.y + b * corner.y + c * end.y};
            draw_line(picture, pen, next, STROKE * scale, ink, 1);
            pen = next;
        }
        pen = end, lifted = false;
    }
}

void draw_text(canvas *picture, point start, double size, colour ink, const char *text) {
    for (double scale = size / DIGIT_HEIGHT; *text; text++) {
        const glyph *shape = find_glyph(*text);
        draw_glyph(picture, shape->strokes, start, scale, ink);
        start.x += (shape->width + SPACING) * scale;
    }
}

double text_width(double size, const char *text) {
    double width = -SPACING;
    for (; *text; text++) width += find_glyph(*text)->width + SPACING;
    return width * size / DIGIT_HEIGHT;
}
