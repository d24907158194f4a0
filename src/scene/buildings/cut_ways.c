// An extract of OpenStreetMap may keep a way and drop those of its nodes that lie outside. GDAL
// joins the nodes that are left without a word, and that line can cross a yard or a street. So this
// follows each building's references through the file itself: relations to ways, and ways to nodes.
#include "scene/buildings/footprints.h"
#include "scene/buildings/osm_references.h"

#include <string.h>

// An element that a building is made of.
typedef struct needed_element {
    int64_t id;
    footprint *building;
    bool found;
} needed_element;

typedef struct element_search {
    LIST(needed_element) needed[OSM_KIND_COUNT];
    osm_kind kind; // The one being looked for, whose list is sorted.
} element_search;

static int by_id(const void *left, const void *right) {
    const needed_element *a = left, *b = right;
    return (a->id > b->id) - (a->id < b->id);
}

static bool note_element(void *context, int64_t id, const int64_t *member) {
    element_search *search = context;
    needed_element *all = search->needed[search->kind].items;
    size_t count = search->needed[search->kind].count, first = 0;
    for (size_t end = count; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (all[middle].id < id)
            first = middle + 1;
        else
            end = middle;
    }
    for (needed_element *each = all + first; each < all + count && each->id == id; each++) {
        each->found = true;
        if (!member) continue;
        needed_element part = {.id = *member, .building = each->building};
        if (!LIST_PUSH(search->needed[search->kind + 1], part)) return false;
    }
    return true;
}

static bool list_solid_buildings(const footprint_set *set, element_search *search) {
    for (size_t i = 0; i < set->footprints.count; i++) {
        footprint *building = &set->footprints.items[i];
        if (building->shape.open != SOLID || building->id == SIZE_MAX) continue;
        const char *id = set->id_text.items + building->id, *slash = strchr(id, '/');
        if (!slash) continue;
        needed_element whole = {.id = strtoll(slash + 1, NULL, 10), .building = building};
        osm_kind kind = *id == 'w' ? OSM_WAY : OSM_RELATION;
        if (!LIST_PUSH(search->needed[kind], whole)) return false;
    }
    return true;
}

hd_status hd_open_cut_footprints(footprint_set *set, const char *gdal_path) {
    element_search search = {0};
    bool kept = list_solid_buildings(set, &search);
    for (; search.kind < OSM_KIND_COUNT; search.kind++) {
        needed_element *all = search.needed[search.kind].items;
        size_t count = search.needed[search.kind].count;
        if (kept && count > 0) {
            qsort(all, count, sizeof *all, by_id);
            kept = hd_scan_osm(gdal_path, search.kind, note_element, &search);
            for (size_t i = 0; i < count; i++)
                if (!all[i].found) all[i].building->shape.open = CUT_OFF;
        }
        free(all);
    }
    return kept ? HD_OK : OUT_OF_MEMORY(set->load->error);
}
