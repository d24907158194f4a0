// Tells JavaScript where the compiler put the fields of the public structs, so that no offset is
// written down twice. src/layout.ts reads the table.
#ifndef HD_BINDINGS_JS_LAYOUT_H
#define HD_BINDINGS_JS_LAYOUT_H

#include <hulldown/base.h>

#define EXPORT(name) __attribute__((export_name(#name)))

enum {
    UNSIGNED = 0, // integers, enums, bools and pointers
    FLOATS,       // one or an array
    DOUBLES,      // one or an array
};

// Four 32-bit words. An entry with a null name ends the table.
typedef struct layout_entry {
    const char *name; // "struct", followed by an entry ".field" for each of its fields
    uint32_t offset;
    uint32_t size;
    uint32_t type;
} layout_entry;

#define MEMBER(type, field) (((type *)0)->field)

// clang-format off
#define TYPE_OF(member) \
    _Generic(&(member), float *: FLOATS, float (*)[]: FLOATS, \
                        double *: DOUBLES, double (*)[]: DOUBLES, default: UNSIGNED)

#define STRUCT(type) {#type, 0, sizeof(type), UNSIGNED}
#define FIELD(type, field) \
    {"." #field, offsetof(type, field), sizeof(__typeof__(MEMBER(type, field))), TYPE_OF(MEMBER(type, field))}
// clang-format on

// Each module has its own.
EXPORT(layout) const layout_entry *layout(void);

#endif
