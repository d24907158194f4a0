#include "cull/brushes/row_cast.h"

typedef struct hd_cast_stretch stretch;

static bool slot_may_hide(const hd_row_query *query, uint32_t slot) {
    const hd_object_tree *objects = query->objects;
    if (!hd_bit(objects->casting, slot)) return false;
    if (!hd_rules_apply_to(query->rules, objects)) return true;
    const hd_packet *packet = hd_packet_of(&objects->tree, slot);
    return hd_lane_may_cast(query->rules, objects, packet, slot - packet->first);
}

// NOLINTNEXTLINE(misc-no-recursion): rows nest three deep at most
static bool may_hide(const hd_row_query *query, const hd_row_member *member) {
    if (!member->is_row) return slot_may_hide(query, member->part);
    const hd_brush_rows *rows = &query->objects->rows;
    const hd_brush_row *row = &rows->rows[member->part];
    for (uint32_t i = row->first; i < row->end; i++) {
        if (!may_hide(query, &rows->members[i])) return false;
    }
    return true;
}

static stretch stretch_round(const hd_row_query *query, const hd_brush_row *row, uint32_t member) {
    const hd_row_member *members = query->objects->rows.members;
    stretch found = {query->objects, member, member + 1};
    while (found.first > row->first && may_hide(query, &members[found.first - 1])) found.first--;
    while (found.end < row->end && may_hide(query, &members[found.end])) found.end++;
    return found;
}

static void pose_stretch(const hd_row_query *query, stretch whole, hd_posed_brush *posed) {
    const hd_object_tree *objects = query->objects;
    const hd_row_member *members = objects->rows.members;
    hd_oriented_box box = objects->rows.rows[members[whole.first].row].box;
    double from = 1, to = -1;
    for (uint32_t i = whole.first; i < whole.end; i++) {
        from = hd_min(from, members[i].from);
        to = hd_max(to, members[i].to);
    }
    box.centre = hd_add_scaled(box.centre, box.half[0], (from + to) / 2);
    box.half[0] = hd_scale(box.half[0], (to - from) / 2);
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 3; k++) posed->rows[i][k] = hd_along(box.half[k], i);
        posed->rows[i][3] = hd_along(box.centre, i) + (objects->origin[i] - query->frustum->eye[i]);
    }
    posed->shape = &objects->world->shapes[HD_CUBE];
    posed->error = box.error;
}

hd_row_verdict hd_cast_row(const hd_row_query *query, uint32_t member, hd_cast_rows *cast,
                           hd_posed_brush *posed) {
    const hd_brush_rows *rows = &query->objects->rows;
    stretch whole = {0};
    while (member != HD_NONE) {
        uint32_t number = rows->members[member].row;
        const hd_brush_row *row = &rows->rows[number];
        stretch *known = &cast->stretches[number % HD_REMEMBERED_ROWS];
        if (known->objects == query->objects && known->first <= member && member < known->end)
            return HD_HAS_CAST;
        if (!(row->gap < query->weld_metres)) break;
        whole = *known = stretch_round(query, row, member);
        member = whole.first == row->first && whole.end == row->end ? row->member : HD_NONE;
    }
    if (!whole.objects) return HD_CASTS_ALONE;
    pose_stretch(query, whole, posed);
    return HD_CASTS_IN_ROW;
}
