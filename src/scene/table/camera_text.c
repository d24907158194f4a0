#include "scene/table/camera_text.h"

#include <strings.h>

#define GROUND "ground"

// The names of values that are given without one, in order.
static const char *const usual_order[] = {"x", "y", "z", "heading", "pitch"};

// The wanted column that `name` stands for, or null.
static const column *find_column(string_view name, const column *columns, size_t count) {
    record_reader header = {.fields = &(field){name, false}, .count = 1};
    for (size_t i = 0; i < count; i++)
        if (hd_match_column(&header, &columns[i], NULL).place == 0) return &columns[i];
    return NULL;
}

// Cuts one item into its name and value. `place` is how many came before it.
static void split_item(string_view item, size_t place, string_view *name, string_view *value) {
    const char *equals = memchr(item.start, '=', item.length);
    *name = hd_string_view(place < COUNT_OF(usual_order) ? usual_order[place] : "");
    *value = hd_trim(item);
    if (equals) {
        size_t length = (size_t)(equals - item.start);
        *name = hd_trim((string_view){item.start, length});
        *value = hd_trim((string_view){equals + 1, item.length - length - 1});
    }
    size_t word = strlen(GROUND);
    if (hd_text_is(*name, "z") && value->length >= word &&
        strncasecmp(value->start, GROUND, word) == 0) {
        *name = hd_string_view("above_ground");
        *value = value->length > word ? (string_view){value->start + word, value->length - word}
                                      : hd_string_view("0");
    }
}

static bool append_item(char_list lines[2], string_view name, string_view value) {
    string_view comma = hd_string_view(lines[0].count ? "," : "");
    return hd_append_text(&lines[0], comma) && hd_append_text(&lines[0], name) &&
           hd_append_text(&lines[1], comma) && hd_append_text(&lines[1], value);
}

// Fills the header's line and the row's.
static hd_status split_text(const char *text, const char *label, const column *columns,
                            size_t count, char_list lines[2], hd_error *error) {
    bool has_heading = false, has_pitch = false;
    for (size_t place = 0;; place++) {
        string_view item = {text, strcspn(text, ",")}, name, value;
        split_item(item, place, &name, &value);
        const column *known = find_column(name, columns, count);
        if (!known || value.length == 0 || strpbrk(text, "\n\""))
            return FAIL(
                error, HD_ERROR_ARGUMENT,
                "%s: cannot read \"%.*s\"; expected X,Y,Z,HEADING,PITCH, and then any other "
                "column by name, such as fov=40",
                label, EXCERPT(item));
        has_heading |= strcmp(known->name, "heading") == 0;
        has_pitch |= strcmp(known->name, "pitch") == 0;
        if (!append_item(lines, name, value)) return OUT_OF_MEMORY(error);
        if (text[item.length] == 0) break;
        text += item.length + 1;
    }
    string_view zero = hd_string_view("0");
    bool kept = (has_heading || append_item(lines, hd_string_view("heading"), zero)) &&
                (has_pitch || append_item(lines, hd_string_view("pitch"), zero));
    return kept ? HD_OK : OUT_OF_MEMORY(error);
}

hd_status hd_camera_text_to_table(const char *text, const char *label, const column *columns,
                                  size_t count, char_list *csv, hd_error *error) {
    char_list lines[2] = {{0}};
    hd_status status = split_text(text, label, columns, count, lines, error);
    for (int i = 0; i < 2; i++) {
        if (status == HD_OK &&
            !(hd_append_text(csv, (string_view){lines[i].items, lines[i].count}) &&
              hd_append_text(csv, hd_string_view("\n"))))
            status = OUT_OF_MEMORY(error);
        free(lines[i].items);
    }
    return status;
}
