// Guesses what a file holds.
#include "scene/layers.h"
#include "scene/offline.h"
#include "scene/table/table.h"

enum {
    MIN_X,
    HEADING,
    WKT,
    X
};

static const column telling_columns[] = {
    [MIN_X] = {"min_x", QUANTITY_LENGTH, {"x_min"}},
    [HEADING] = {"heading", QUANTITY_ANGLE, {0}},
    [WKT] = {"wkt", QUANTITY_TEXT, {0}},
    [X] = {"x", QUANTITY_LENGTH, {0}},
};

typedef struct identity {
    const loader *load;
    const char *path;
    hd_scene_input input;
} identity;

static hd_status judge_header(table *rows, void *context) {
    identity *file = context;
    file->input = hd_table_has(rows, MIN_X)     ? HD_INPUT_BOXES
                  : hd_table_has(rows, HEADING) ? HD_INPUT_CAMERAS
                  : hd_table_has(rows, WKT)     ? HD_INPUT_BUILDINGS
                                                : HD_INPUT_TREES;
    return HD_OK;
}

// A file of nothing but points has trees. An archive or a GeoPackage with no features may have a
// raster. Any other is left to the reader of buildings, which will say what is wrong with it.
static hd_status judge_features(void *context) {
    identity *file = context;
    vector_file vectors;
    hd_status status = hd_open_vector_file(file->load, file->path, &vectors);
    int dimension = -1;
    OGRLayerH layer;
    for (OGRFeatureH feature;
         dimension < 2 && (feature = hd_next_feature(&vectors, &layer, &status)) != NULL;) {
        OGRGeometryH shape = OGR_F_GetGeometryRef(feature);
        if (shape && OGR_G_GetDimension(shape) > dimension) dimension = OGR_G_GetDimension(shape);
        OGR_F_Destroy(feature);
    }
    hd_close_dataset(&vectors.source);
    if (dimension == 0) file->input = HD_INPUT_TREES;
    if (dimension < 0 && hd_has_any_extension(file->path, (const char *[]){".zip", ".gpkg", NULL}))
        file->input = HD_INPUT_TERRAIN;
    return HD_OK;
}

hd_scene_input hd_scene_identify(const char *path) {
    if (hd_has_extension(path, ".hdw")) return HD_INPUT_WORLD;
    if (hd_has_any_extension(path, (const char *[]){".gltf", ".glb", ".obj", ".fbx", NULL}))
        return HD_INPUT_MESHES;
    identity file = {&(loader){.desc = &(hd_scene_desc){0}}, path, HD_INPUT_TERRAIN};
    if (hd_has_any_extension(path, (const char *[]){".csv", ".tsv", ".txt", NULL})) {
        // A table that cannot be read stays one of trees, whose reader will say why.
        file.input = HD_INPUT_TREES;
        hd_read_table(file.load, path, telling_columns, COUNT_OF(telling_columns), judge_header,
                      &file);
    } else if (hd_has_vector_extension(path)) {
        file.input = HD_INPUT_BUILDINGS;
        hd_run_offline(judge_features, &file, NULL);
    }
    return file.input;
}
