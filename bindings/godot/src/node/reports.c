// What the node tells the game, the editor and the debugger.
#include "node/culler_node.h"

static const struct count_name {
    const char *key, *monitor;
    size_t offset;
} count_names[] = {
    {"in_view", "Hulldown/Nodes In View", offsetof(counts, in_view)},
    {"hidden", "Hulldown/Nodes Hidden", offsetof(counts, hidden)},
    {"shadows_only", "Hulldown/Shadows Only", offsetof(counts, shadows_only)},
    {"hidden_instances", "Hulldown/Instances Hidden", offsetof(counts, hidden_instances)},
    {"occluders", "Hulldown/Occluders", offsetof(counts, occluders)},
    {"microseconds", "Hulldown/Microseconds", offsetof(counts, microseconds)},
};

static const char RIVAL[] = "Another " NODE_CLASS " culls this world. One is enough.";

static gd_variant count_in(const counts *all, const struct count_name *name) {
    return gd_wrap(GD_TYPE(INT), (const char *)all + name->offset);
}

gd_variant report_is_building(culler_node *n, const gd_variant *argument) {
    (void)argument;
    bool building = n->settings.enabled && n->world &&
                    (n->culler ? culler_is_building(n->culler) : !culler_node_has_rival(n));
    return gd_wrap(GD_TYPE(BOOL), &building);
}

gd_variant report_is_hidden(culler_node *n, const gd_variant *argument) {
    gd_object object = NULL;
    gd_unwrap(argument, GD_TYPE(OBJECT), &object);
    const scene *s = n->culler && object ? &n->culler->scene : NULL;
    uint32_t slot = s ? id_map_get(&s->slots, gd.object_get_instance_id(object)) : NOT_FOUND;
    bool hidden = s && slot != NOT_FOUND && s->marks.items[slot].state & STATE_HIDDEN;
    return gd_wrap(GD_TYPE(BOOL), &hidden);
}

static const char *status_of(const culler_node *n) {
    if (!n->settings.enabled) return "It is not enabled.";
    if (!n->world) return "It is not in the scene tree.";
    if (culler_node_has_rival(n)) return RIVAL;
    const culler *c = n->culler;
    if (!c) return "No frame has been drawn yet.";
    if (c->terrain.problem) return c->terrain.problem;
    return c->idle ? c->idle : c->occluders.error.message;
}

gd_variant report_status(culler_node *n, const gd_variant *argument) {
    (void)argument;
    return gd_wrap_text(status_of(n));
}

gd_variant report_counts(culler_node *n, const gd_variant *argument) {
    (void)argument;
    counts all = n->culler ? n->culler->counts : (counts){0};
    gd_variant dictionary = gd_empty(GD_TYPE(DICTIONARY));
    for (size_t i = 0; i < COUNT_OF(count_names); i++)
        gd_set(&dictionary, count_names[i].key, count_in(&all, &count_names[i]));
    return dictionary;
}

static reason why_bare(const node *n) {
    const form *f = node_form(n);
    if (f && f->is_left_out) return REASON_LIMIT;
    return f && f->shape->is_read && f->parts.count == 0 ? REASON_NO_TRIANGLES : n->why_bare;
}

gd_variant report_left_alone(culler_node *n, const gd_variant *argument) {
    (void)argument;
    gd_variant list = gd_empty(GD_TYPE(ARRAY));
    for (uint32_t slot = 0; n->culler && slot < n->culler->scene.nodes.count; slot++) {
        const node *one = &n->culler->scene.nodes.items[slot];
        if (one->kind == KIND_FREE || one->kind >= KIND_VIEWPORT) continue;
        reason kept = one->kind == KIND_OCCLUDER ? REASON_NONE : culler_why_kept(n->culler, slot);
        if (!kept && !why_bare(one)) continue;
        gd_variant entry = gd_empty(GD_TYPE(DICTIONARY));
        gd_set(&entry, "node", gd_wrap(GD_TYPE(OBJECT), &one->object));
        gd_set(&entry, "never_hidden", gd_wrap_text(reason_text(kept)));
        gd_set(&entry, "hides_nothing", gd_wrap_text(reason_text(why_bare(one))));
        gd_call(&list, "push_back", &entry);
        gd.variant_destroy(&entry);
    }
    return list;
}

static void warn(gd_packed *warnings, const char *text) {
    gd_string string = gd_string_of(text);
    gd_PackedStringArray_push_back(warnings, &string);
    GD_FREE(STRING, &string);
}

void report_warnings(culler_node *n, gd_packed *warnings) {
    if (!n->world || !n->settings.enabled) return;
    if (culler_node_has_rival(n)) warn(warnings, RIVAL);

    terrain trial = {0};
    terrain_follow(&trial, &n->settings.terrain, n->object, NULL);
    if (trial.problem) warn(warnings, trial.problem);
    terrain_free(&trial);

    gd_name setting = gd_name_of("rendering/occlusion_culling/use_occlusion_culling");
    bool uses_both = false;
    gd_take(gd_ProjectSettings_get_setting_with_override(&setting), GD_TYPE(BOOL), &uses_both);
    GD_FREE(STRING_NAME, &setting);
    if (uses_both)
        warn(warnings,
             "Godot's own occlusion culling is on too, which only costs time. Turn it off in "
             "Project Settings, under Rendering > Occlusion Culling.");
}

static void read_monitor(const gd_event *event) {
    counts all = culler_node_totals();
    *event->result = count_in(&all, event->context);
}

void report_to_monitors(bool on) {
    gd_array no_arguments;
    GD_INIT(ARRAY, &no_arguments);
    for (size_t i = 0; i < COUNT_OF(count_names); i++) {
        gd_name name = gd_name_of(count_names[i].monitor);
        gd_callable reader = gd_callable_of(read_monitor, (void *)&count_names[i]);
        if (gd_Performance_has_custom_monitor(&name)) gd_Performance_remove_custom_monitor(&name);
        if (on)
            gd_Performance_add_custom_monitor(&name, &reader, &no_arguments,
                                              GD_Performance_MONITOR_TYPE_QUANTITY);
        GD_FREE(CALLABLE, &reader);
        GD_FREE(STRING_NAME, &name);
    }
    GD_FREE(ARRAY, &no_arguments);
}
