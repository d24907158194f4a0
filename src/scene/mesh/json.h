// Reads json-c's trees without checks at each step: whatever is absent, or of another type than was
// asked for, comes back as null, zero or a default.
#ifndef HD_SCENE_JSON_H
#define HD_SCENE_JSON_H

#include <json-c/json.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define NO_INDEX SIZE_MAX

static inline json_object *json_member(json_object *object, const char *name) {
    json_object *member = NULL;
    json_object_object_get_ex(object, name, &member);
    return member;
}

static inline size_t json_length(json_object *array) {
    return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}

static inline json_object *json_at(json_object *array, size_t index) {
    return index < json_length(array) ? json_object_array_get_idx(array, index) : NULL;
}

// `otherwise` for an absent value, and NaN for one that is no number.
static inline double json_number(json_object *value, double otherwise) {
    if (!value) return otherwise;
    bool number =
        json_object_is_type(value, json_type_int) || json_object_is_type(value, json_type_double);
    return number ? json_object_get_double(value) : NAN;
}

// An index or a size: a whole number below 2^32 - 1. `otherwise` for an absent value, and NO_INDEX
// for any other.
static inline size_t json_size(json_object *value, size_t otherwise) {
    if (!value) return otherwise;
    double number = json_number(value, 0);
    return number >= 0 && number < UINT32_MAX && number == floor(number) ? (size_t)number
                                                                         : NO_INDEX;
}

static inline size_t json_index(json_object *value) {
    return json_size(value, NO_INDEX);
}

static inline const char *json_text(json_object *value, const char *otherwise) {
    return json_object_is_type(value, json_type_string) ? json_object_get_string(value) : otherwise;
}

static inline bool json_is_text(json_object *value, const char *text) {
    return strcmp(json_text(value, ""), text) == 0;
}

// Leaves `numbers` alone if the array is absent, and fills it with NaN if its length is wrong.
static inline void json_numbers(json_object *array, double *numbers, size_t count) {
    for (size_t i = 0; array && i < count; i++)
        numbers[i] = json_length(array) == count ? json_number(json_at(array, i), NAN) : NAN;
}

#endif
