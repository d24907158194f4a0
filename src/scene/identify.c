// Guesses what a file holds.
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

static hd_status judge_header(table *rows, void *input) {
    *(hd_scene_input *)input = hd_table_has(rows, MIN_X)     ? HD_INPUT_BOXES
                               : hd_table_has(rows, HEADING) ? HD_INPUT_CAMERAS
                               : hd_table_has(rows, WKT)     ? HD_INPUT_BUILDINGS
                                                             : HD_INPUT_TREES;
    return HD_OK;
}

hd_scene_input hd_scene_identify(const char *path) {
    static const struct {
        hd_scene_input input;
        const char *extensions[12];
    } kinds[] = {
        {HD_INPUT_TERRAIN, {".hgt.zip"}},
        {HD_INPUT_WORLD, {".hdw"}},
        {HD_INPUT_MESHES, {".gltf", ".glb", ".obj"}},
        {HD_INPUT_TREES, {".csv", ".tsv", ".txt"}},
        {HD_INPUT_BUILDINGS,
         {".geojson", ".geojsonl", ".json", ".shp", ".zip", ".gpkg", ".gml", ".kml", ".fgb", ".gdb",
          ".sqlite"}},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        for (const char *const *extension = kinds[i].extensions; *extension; extension++) {
            if (!hd_has_extension(path, *extension)) continue;
            hd_scene_input input = kinds[i].input;
            // A table that cannot be read stays one of trees, whose reader will say why.
            if (input == HD_INPUT_TREES)
                hd_read_table(&(loader){.desc = &(hd_scene_desc){0}}, path, telling_columns,
                              COUNT_OF(telling_columns), judge_header, &input);
            return input;
        }
    }
    return HD_INPUT_TERRAIN;
}
