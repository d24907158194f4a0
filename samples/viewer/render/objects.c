#include "render/objects.h"

#include <stdlib.h>

enum {
    FIRST_INSTANCE_ATTRIBUTE = 4,
    INSTANCE_ATTRIBUTES = 5
};
enum {
    SHADOW_LOD = 1
}; // casts the shadows at every distance

// As object.glsl reads it.
typedef struct instance {
    float axes[3][4];
    vec3s tint;
    float sunlight;
    float trunk[2];
    float tints_all;
} instance;

static void upload_models(object_pass *pass) {
    const stage *stage = pass->stage;
    mesh all = {0};
    for (uint32_t i = 0; i < stage->models.count; i++) {
        for (int lod = 0; lod < MAX_LODS; lod++) {
            const mesh *part = &stage->models.items[i].lods[lod];
            pass->ranges[i][lod] =
                (mesh_range){all.indices.count, part->indices.count, all.vertices.count};
            for (uint32_t k = 0; k < part->vertices.count; k++)
                APPEND(all.vertices, part->vertices.items[k]);
            for (uint32_t k = 0; k < part->indices.count; k++)
                APPEND(all.indices, part->indices.items[k]);
        }
    }
    create_buffer(GL_ELEMENT_ARRAY_BUFFER, all.indices.items, all.indices.count * sizeof(uint32_t));
    create_buffer(GL_ARRAY_BUFFER, all.vertices.items, all.vertices.count * sizeof(vertex));
    float_attribute(0, 3, sizeof(vertex), offsetof(vertex, position));
    float_attribute(1, 3, sizeof(vertex), offsetof(vertex, normal));
    float_attribute(2, 4, sizeof(vertex), offsetof(vertex, paint));
    float_attribute(3, 1, sizeof(vertex), offsetof(vertex, trunk));
    free(all.vertices.items);
    free(all.indices.items);
}

object_pass object_pass_create(const stage *stage) {
    object_pass pass = {.stage = stage,
                        .program = create_program(object_glsl, ""),
                        .depth_program = create_program(object_glsl, "#define DEPTH_ONLY\n"),
                        .vertex_array = create_vertex_array(),
                        .ranges = allocate(stage->models.count, sizeof *pass.ranges),
                        .instances = allocate(stage->objects.count, sizeof(instance))};
    pass.either_winding = glGetUniformLocation(pass.program, "either_winding");
    upload_models(&pass);
    pass.instance_buffer = create_buffer(GL_ARRAY_BUFFER, NULL, 0);
    for (GLuint i = 0; i < INSTANCE_ATTRIBUTES; i++)
        glVertexAttribDivisor(FIRST_INSTANCE_ATTRIBUTE + i, 1);
    return pass;
}

void object_pass_free(object_pass *pass) {
    free(pass->ranges);
    free(pass->instances);
}

// Subtracts the origin in double precision, so that the world may lie anywhere.
static void gather_instances(object_pass *pass, const hd_visible *visible, const double origin[3],
                             const uint8_t *verdicts) {
    vec3s colours[VERDICT_COUNT];
    for (verdict i = 0; i < VERDICT_COUNT; i++)
        colours[i] =
            glms_vec3_scale(linear_colour(verdict_srgb(i)), i == OUT_OF_VIEW ? 0.35F : 0.6F);
    for (uint32_t i = 0; i < visible->count; i++) {
        uint32_t id = visible->ids[i];
        const object *source = &pass->stage->objects.items[id];
        instance *drawn = &pass->instances[i];
        *drawn =
            (instance){.tint = verdicts ? colours[verdicts[id]] : source->tint,
                       .sunlight = verdicts ? 0.5F + 0.5F * source->sunlight : source->sunlight,
                       .trunk = {source->trunk[0], source->trunk[1]},
                       .tints_all = verdicts != NULL};
        for (int axis = 0; axis < 3; axis++) {
            for (int k = 0; k < 3; k++) drawn->axes[axis][k] = source->basis.raw[axis][k];
            drawn->axes[axis][3] = (float)(source->position[axis] - origin[axis]);
        }
    }
    refill_buffer(GL_ARRAY_BUFFER, pass->instance_buffer, pass->instances,
                  visible->count * sizeof(instance));
}

static uint64_t draw_run(const object_pass *pass, uint32_t model_index, hd_group run,
                         bool depth_only) {
    const model *model = &pass->stage->models.items[model_index];
    uint32_t lod = least(depth_only ? SHADOW_LOD : run.lod, model_lod_count(model) - 1);
    // The near plane can cut a model open and leave its brush whole, so a model that may be close
    // shows its back faces too.
    glCullFace(model->mirrored ? GL_FRONT : GL_BACK);
    if (lod == 0 && !model->drops_backs)
        glDisable(GL_CULL_FACE);
    else
        glEnable(GL_CULL_FACE);
    if (!depth_only) glUniform1i(pass->either_winding, model->either_winding);

    // OpenGL 3.3 has no base instance, so the attributes are pointed at the run's first.
    for (GLuint i = 0; i < INSTANCE_ATTRIBUTES; i++)
        float_attribute(FIRST_INSTANCE_ATTRIBUTE + i, i + 1 < INSTANCE_ATTRIBUTES ? 4 : 3,
                        sizeof(instance), run.first * sizeof(instance) + i * sizeof(float[4]));
    mesh_range range = pass->ranges[model_index][lod];
    glDrawElementsInstancedBaseVertex(GL_TRIANGLES, (GLsizei)range.index_count, GL_UNSIGNED_INT,
                                      buffer_offset(range.first_index * sizeof(uint32_t)),
                                      (GLsizei)run.count, (GLint)range.first_vertex);
    return (uint64_t)range.index_count / 3 * run.count;
}

static uint64_t draw_group(const object_pass *pass, const uint32_t *ids, hd_group group,
                           bool depth_only) {
    if (group.kind < HD_MAX_KINDS - 1) return draw_run(pass, group.kind, group, depth_only);
    uint64_t triangles = 0;
    for (uint32_t i = group.first; i < group.first + group.count; i++)
        triangles += draw_run(pass, pass->stage->objects.items[ids[i]].model,
                              (hd_group){.lod = group.lod, .first = i, .count = 1}, depth_only);
    return triangles;
}

uint64_t draw_objects(object_pass *pass, const hd_visible *visible, const double origin[3],
                      object_style style) {
    glUseProgram(style.depth_only ? pass->depth_program : pass->program);
    glBindVertexArray(pass->vertex_array);
    gather_instances(pass, visible, origin, style.verdicts);
    // The nearest levels go first, so that the depth test saves shading the rest.
    uint64_t triangles = 0;
    for (uint32_t lod = 0; lod < MAX_LODS; lod++)
        for (uint32_t i = 0; i < visible->group_count; i++)
            if (visible->groups[i].lod == lod)
                triangles += draw_group(pass, visible->ids, visible->groups[i], style.depth_only);
    glDisable(GL_CULL_FACE);
    glCullFace(GL_BACK);
    return triangles;
}
