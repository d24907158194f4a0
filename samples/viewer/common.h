// What every part of the viewer needs: memory, failure, time, chance and a little arithmetic.
#ifndef VIEWER_COMMON_H
#define VIEWER_COMMON_H

#include <cglm/struct.h>
#include <hulldown/hulldown.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define TURN 6.283185307179586
#define DEGREE (TURN / 360)

// A growing array. All zero is empty.
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        uint32_t count, capacity;                                                                  \
    }

#define APPEND(list, ...)                                                                          \
    ((list).items =                                                                                \
         with_capacity((list).items, (list).count, &(list).capacity, sizeof *(list).items),        \
     (list).items[(list).count++] = (__VA_ARGS__))

// Prints one message and ends the program with status 1.
#ifdef __GNUC__
__attribute__((format(printf, 1, 2)))
#endif
_Noreturn void
fail(const char *format, ...);

// Fails with the library's message unless `status` is HD_OK.
void require(hd_status status, const hd_error *error);

// Zeroed memory for free(). Never null.
void *allocate(size_t count, size_t size);

// Returns `items`, moved if need be so that it has room for one more than `count`.
void *with_capacity(void *items, uint32_t count, uint32_t *capacity, size_t size);

// The next number from `low` up to `high` in the sequence that `state` stands for.
double roll(uint64_t *state, double low, double high);
float rollf(uint64_t *state, float low, float high);
uint32_t pick(uint64_t *state, size_t count); // below `count`

// A colour as a paint program writes it, 0xRRGGBB, in linear light.
vec3s linear_colour(uint32_t srgb);

// From a point to the nearest point of a box.
double distance_to_box(const double point[3], const hd_box *box);

// Grow `box` to hold something. Start from EMPTY_BOX. NaN is passed over.
void include_box(hd_box *box, const hd_box *other);
void include_point(hd_box *box, const double point[3]);
#define EMPTY_BOX ((hd_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline vec3s xyz(float x, float y, float z) {
    return (vec3s){{x, y, z}};
}

static inline double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

// Rises smoothly from 0 at `from` to 1 at `to`. Either may be the greater.
static inline double ramp(double from, double to, double value) {
    double t = clamp((value - from) / (to - from), 0, 1);
    return t * t * (3 - 2 * t);
}

static inline double mix(double a, double b, double t) {
    return a + (b - a) * t;
}

static inline uint32_t least(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

#endif
