#include "frame/culler.h"

#include "frame/instances.h"

enum {
    /// What a frame may spend on taking in new nodes and meshes.
    LOADING_MICROSECONDS = 2000,
    /// Where hiding does not pay, it is tried again after this many frames.
    RESTING_FRAMES = 15,
};

culler *culler_create(gd_object node, bool in_editor) {
    culler *c = allocate(1, sizeof *c);
    c->node = node;
    c->in_editor = in_editor;
    c->idle = "No frame has been drawn yet.";
    gd_object root =
        in_editor ? gd_Node_get_viewport(node) : gd_SceneTree_get_root(gd_Node_get_tree(node));
    scene_start(&c->scene, root, gd_Node3D_get_world_3d(node));
    return c;
}

void culler_destroy(culler *c) {
    if (!c) return;
    outlines_clear(&c->outlines);
    occluders_free(&c->occluders, &c->scene);
    terrain_free(&c->terrain);
    scene_stop(&c->scene);
    eyes_free(&c->eyes);
    lighting_free(&c->lighting);
    sight_free(&c->sight);
    clusters_free(&c->clusters);
    void *blocks[] = {c->cluster_verdicts.items,
                      c->listed.items,
                      c->concerned.items,
                      c->relied_on.items,
                      c->plans.items,
                      c->verdicts.items,
                      c->needs.items,
                      c->lamp_verdicts.items,
                      c->in_view.items,
                      c->refined.items};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) free(blocks[i]);
    free(c);
}

void culler_put_back(culler *c) {
    for (uint32_t slot = 0; c->scene.states && slot < c->scene.marks.count; slot++)
        if (c->scene.marks.items[slot].state) node_set_state(&c->scene, slot, 0);
    c->counts = (counts){0};
    outlines_clear(&c->outlines);
}

bool culler_is_building(const culler *c) {
    return scene_is_loading(&c->scene) || c->scene.changed.count || c->occluders.coming ||
           c->occluders.is_outdated || c->is_preparing;
}

void culler_take_changes(culler *c, bool late) {
    for (uint32_t slot; (slot = scene_take_change(&c->scene)) != NOT_FOUND;) {
        occluders_follow_node(&c->occluders, &c->scene, slot);
        clusters_set(&c->clusters, slot, &c->scene.boxes.items[slot]);
        if (late) c->needs.items[slot] |= SEEN | UNJUDGED;
    }
}

static void follow_the_game(culler *c, const settings *set) {
    scene *s = &c->scene;
    // In the editor the scene's own camera is the frozen one, and may still be moved.
    if (!c->is_frozen || !set->frozen || c->in_editor || c->eyes.problem)
        eyes_follow(&c->eyes, s, c->in_editor ? s->root : NULL);
    c->is_frozen = set->frozen && !scene_is_searching(s);
    scene_follow(s);
    terrain_follow(&c->terrain, &set->terrain, c->node, s);
    occluders_follow(&c->occluders, s, &c->terrain);
    c->is_preparing = instances_prepare(s, set->cull_instances);
    culler_take_changes(c, false);
}

static const char *why_idle(const culler *c) {
    if (scene_is_searching(&c->scene)) return "The scene is being read.";
    if (c->eyes.problem) return c->eyes.problem;
    if (!c->occluders.current && c->occluders.error.status) return c->occluders.error.message;
    if (!c->occluders.current)
        return culler_is_building(c) ? "The scene is being built." : "Nothing in the scene hides.";
    if (c->scene.frame < c->waking_frame) return "Too little is hidden from here to be worth it.";
    return NULL;
}

static void draw_outlines(culler *c) {
    box_list hidden = {0};
    for (uint32_t slot = 0; slot < c->scene.marks.count; slot++)
        if (c->scene.marks.items[slot].state & STATE_HIDDEN && c->needs.items[slot] & IN_VIEW)
            LIST_PUSH(hidden, c->scene.boxes.items[slot]);
    outlines_draw(&c->outlines, gd_Node3D_get_world_3d(c->node), &c->eyes, &hidden);
    free(hidden.items);
}

void culler_frame(culler *c, const settings *set) {
    int64_t start = gd_now();
    scene_begin_frame(&c->scene, start + LOADING_MICROSECONDS);
    if (set->enabled) follow_the_game(c, set);
    c->idle = set->enabled ? why_idle(c) : "It is not enabled.";
    if (c->idle) {
        culler_put_back(c);
    } else {
        lighting_follow(&c->lighting, &c->scene);
        culler_judge(c, set);
        culler_apply(c, set);
        if (set->frozen)
            draw_outlines(c);
        else
            outlines_clear(&c->outlines);
        if (!c->pays && c->scene.states == 0) c->waking_frame = c->scene.frame + RESTING_FRAMES;
    }
    c->counts.microseconds = gd_now() - start;
}
