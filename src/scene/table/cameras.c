// Reads cameras, from a table or from text that stands for a table's row.
#include "scene/ground.h"
#include "scene/number.h"
#include "scene/offline.h"
#include "scene/table/camera_text.h"
#include "scene/table/positions.h"

#include <math.h>
#include <stdio.h>

// An eye is far off the map if it is farther from it than the map is across. Objects with no
// terrain may be a single model, so there it must be this many metres away too.
#define FAR_FROM_OBJECTS 10000.0

// A pose takes zero for the default, so this stands for an orthographic near plane at the eye.
#define NEAR_AT_THE_EYE 1e-9

enum {
    Z = POSITION_COLUMN_COUNT,
    ABOVE_GROUND,
    HEADING,
    PITCH,
    ROLL,
    FOV,
    ASPECT,
    NEAR,
    FAR,
    ORTHO_HEIGHT
};

static const column columns[] = {
    POSITION_COLUMNS,
    [Z] = {"z", QUANTITY_LENGTH, {0}},
    [ABOVE_GROUND] = {"above_ground", QUANTITY_LENGTH, {"height_above_ground", "agl"}},
    [HEADING] = {"heading", QUANTITY_ANGLE, {0}},
    [PITCH] = {"pitch", QUANTITY_ANGLE, {0}},
    [ROLL] = {"roll", QUANTITY_ANGLE, {0}},
    [FOV] = {"fov", QUANTITY_ANGLE, {0}},
    [ASPECT] = {"aspect", QUANTITY_NUMBER, {0}},
    [NEAR] = {"near", QUANTITY_LENGTH, {0}},
    [FAR] = {"far", QUANTITY_LENGTH, {0}},
    [ORTHO_HEIGHT] = {"ortho_height", QUANTITY_LENGTH, {0}},
};

typedef struct camera_reader {
    loader load;
    const char *path;         // Of the table...
    const char *const *texts; // ...or else each camera's text.
    uint32_t text_count;
    LIST(hd_pose) poses;
    // For the poses of the current table.
    double_list positions;
    LIST(bool) above_ground; // Whether each one's z counts from the ground.
} camera_reader;

// Takes 1.78, 16/9 or 16:9.
static hd_status read_aspect(table *rows, double *aspect) {
    string_view text = hd_table_cell(rows, ASPECT).text;
    for (size_t i = 0; i < text.length; i++) {
        if (text.start[i] != '/' && text.start[i] != ':') continue;
        double width, height;
        if (!hd_parse_number(hd_trim((string_view){text.start, i}), '.', &width) ||
            !hd_parse_number(hd_trim((string_view){text.start + i + 1, text.length - i - 1}), '.',
                             &height) ||
            height <= 0)
            return BAD_CELL(rows, ASPECT, "width over height, as 1.78 or 16/9");
        *aspect = width / height;
        return HD_OK;
    }
    return hd_table_optional(rows, ASPECT, aspect);
}

static hd_status read_far(table *rows, double *far) {
    string_view text = hd_table_cell(rows, FAR).text;
    if (hd_text_is(text, "none") || hd_text_is(text, "inf") || hd_text_is(text, "infinity"))
        return HD_OK;
    // Scripts write a huge number for no far plane, and none can only list more.
    double values[2];
    if (hd_parse_either(text, values) == READS_WITH_POINT && values[0] > HD_MAX_COORDINATE)
        return HD_OK;
    if (hd_parse_either(text, values) == READS_WITH_EITHER &&
        fmin(values[0], values[1]) > HD_MAX_COORDINATE)
        return HD_OK;
    return hd_table_optional(rows, FAR, far);
}

// A zero that is written must not pass for the default.
static hd_status read_lens(table *rows, hd_pose *pose) {
    double fov = NAN, aspect = NAN, near = NAN;
    TRY(hd_table_optional(rows, FOV, &fov));
    TRY(read_aspect(rows, &aspect));
    TRY(hd_table_optional(rows, NEAR, &near));
    TRY(read_far(rows, &pose->far_plane));
    TRY(hd_table_optional(rows, ORTHO_HEIGHT, &pose->ortho_height));
    bool perspective = pose->ortho_height == 0;
    if (perspective && (fov <= 0 || fov >= 180))
        return BAD_CELL(rows, FOV, "degrees above 0 and below 180");
    if (aspect <= 0) return BAD_CELL(rows, ASPECT, "width over height, above 0");
    if (perspective && near <= 0) return BAD_CELL(rows, NEAR, "metres above 0");
    if (perspective && !isnan(fov)) pose->fov = fov;
    if (!isnan(aspect)) pose->aspect = aspect;
    if (!isnan(near)) pose->near_plane = near == 0 ? NEAR_AT_THE_EYE : near;
    return HD_OK;
}

static hd_status read_pose(camera_reader *reader, table *rows) {
    hd_pose pose = {0};
    bool above_ground = hd_table_has(rows, ABOVE_GROUND) && hd_table_cell(rows, Z).text.length == 0;
    TRY(hd_read_position(rows, &reader->positions));
    TRY(hd_table_number(rows, above_ground ? ABOVE_GROUND : Z, &pose.position[2]));
    TRY(hd_table_number(rows, HEADING, &pose.heading));
    TRY(hd_table_number(rows, PITCH, &pose.pitch));
    TRY(hd_table_optional(rows, ROLL, &pose.roll));
    TRY(read_lens(rows, &pose));
    hd_camera camera;
    hd_error cause;
    if (hd_camera_from_pose(&pose, &camera, &cause) != HD_OK) {
        hd_table_report_row(rows, cause.message);
        return HD_ERROR_FORMAT;
    }
    if (LIST_PUSH(reader->poses, pose) && LIST_PUSH(reader->above_ground, above_ground))
        return HD_OK;
    return OUT_OF_MEMORY(reader->load.error);
}

// Brings the eyes of the current table into the scene's coordinates.
static hd_status place_eyes(camera_reader *reader, const table *rows) {
    loader *load = &reader->load;
    point_batch batch = {rows->path, reader->positions.items, reader->above_ground.count, false};
    height_unit unit;
    TRY(hd_project_positions(load, rows, NULL, batch, &unit));
    bool used_unit = false, used_ground = false;
    for (size_t i = 0; i < batch.count; i++) {
        double *eye = reader->poses.items[reader->poses.count - batch.count + i].position,
               ground = 0;
        bool above_ground = reader->above_ground.items[i];
        int which = above_ground ? ABOVE_GROUND : Z;
        eye[0] = batch.points[2 * i], eye[1] = batch.points[2 * i + 1];
        if (above_ground) TRY(hd_nearest_ground(load, eye[0], eye[1], &ground));
        double height = eye[2] * hd_table_unit(rows, which, unit.metres);
        eye[2] = above_ground ? ground + height : unit.down ? -height : height;
        used_unit |= !rows->matches[which].names_unit;
        used_ground |= above_ground;
    }
    if (used_unit)
        hd_warn_of_height_unit(load, rows->path, &unit, "name them z_m or above_ground_m");
    if (used_ground && !load->scene->terrain.heights)
        hd_loader_warn(load, "%s: with no terrain, the ground is taken to be at height 0",
                       rows->path);
    return HD_OK;
}

static hd_status read_rows(table *rows, void *context) {
    camera_reader *reader = context;
    TRY(hd_require_position(rows));
    TRY(hd_table_require(rows, hd_table_has(rows, ABOVE_GROUND) ? ABOVE_GROUND : Z));
    TRY(hd_table_require(rows, HEADING));
    TRY(hd_table_require(rows, PITCH));
    reader->positions.count = reader->above_ground.count = 0;
    hd_status status = HD_OK;
    while (hd_table_next(rows, &status)) status = read_pose(reader, rows);
    return status == HD_OK ? place_eyes(reader, rows) : status;
}

static hd_status read_text(camera_reader *reader, const char *text) {
    char label[128];
    snprintf(label, sizeof label, "--camera %.100s", text);
    table rows = {.load = &reader->load,
                  .path = label,
                  .origin = ORIGIN_FLAG,
                  .columns = columns,
                  .column_count = COUNT_OF(columns)};
    char_list csv = {0};
    hd_status status =
        hd_camera_text_to_table(text, label, columns, COUNT_OF(columns), &csv, reader->load.error);
    if (status == HD_OK) status = hd_read_table_text(&rows, csv.items, read_rows, reader);
    free(csv.items);
    return status;
}

static hd_status read_poses(void *context) {
    camera_reader *reader = context;
    for (uint32_t i = 0; i < reader->text_count; i++) TRY(read_text(reader, reader->texts[i]));
    if (!reader->path) return HD_OK;
    return hd_read_table(&reader->load, reader->path, columns, COUNT_OF(columns), read_rows,
                         reader);
}

// Either of these mostly gives an empty list, and mostly comes of a mistake in the coordinates.
static void warn_of_misplaced_eyes(const camera_reader *reader) {
    const hd_scene *scene = reader->load.scene;
    const char *source = reader->path ? reader->path : "--camera";
    hd_box area = hd_scene_area(scene);
    double reach = hypot(area.max[0] - area.min[0], area.max[1] - area.min[1]);
    if (!scene->terrain.heights) reach = reach > 0 ? fmax(reach, FAR_FROM_OBJECTS) : INFINITY;
    size_t far_off = 0, buried = 0, first_far_off = 0, first_buried = 0;
    for (size_t i = reader->poses.count; i-- > 0;) {
        const double *eye = reader->poses.items[i].position;
        if (hd_distance_from_area(&area, eye) > reach) far_off++, first_far_off = i;
        if (eye[2] < hd_scene_height(scene, eye[0], eye[1])) buried++, first_buried = i;
    }
    if (far_off > 0) {
        const double *eye = reader->poses.items[first_far_off].position;
        hd_loader_warn(&reader->load,
                       "%s: %zu of %zu eyes are far off the map: camera %zu is at %.2f, %.2f, and "
                       "the map spans x %.2f to %.2f and y %.2f to %.2f",
                       source, far_off, reader->poses.count, first_far_off, eye[0], eye[1],
                       area.min[0], area.max[0], area.min[1], area.max[1]);
    }
    if (buried > 0) {
        const double *eye = reader->poses.items[first_buried].position;
        hd_loader_warn(
            &reader->load,
            "%s: %zu of %zu eyes are under the ground: camera %zu is at height %.2f, and "
            "the ground at %.2f; for a height above it, %s",
            source, buried, reader->poses.count, first_buried, eye[2],
            hd_scene_height(scene, eye[0], eye[1]),
            reader->path ? "name the column above_ground" : "write z as ground+1.7");
    }
}

static hd_status make_cameras(const camera_reader *reader, hd_scene_cameras *cameras) {
    cameras->cameras = calloc(cameras->count + 1, sizeof *cameras->cameras);
    if (!cameras->cameras) return OUT_OF_MEMORY(reader->load.error);
    for (size_t i = 0; i < cameras->count; i++)
        TRY(hd_camera_from_pose(&cameras->poses[i], &cameras->cameras[i], reader->load.error));
    warn_of_misplaced_eyes(reader);
    return HD_OK;
}

static hd_status read_cameras(const hd_scene_desc *desc, hd_scene *scene, camera_reader *reader,
                              hd_scene_cameras *cameras) {
    reader->load =
        (loader){.desc = desc, .scene = scene, .store = scene->store, .error = desc->error};
    hd_status status = hd_run_offline(read_poses, reader, desc->error);
    *cameras =
        (hd_scene_cameras){.count = (uint32_t)reader->poses.count, .poses = reader->poses.items};
    if (status == HD_OK) status = make_cameras(reader, cameras);
    if (status != HD_OK) hd_scene_free_cameras(cameras);
    free(reader->positions.items);
    free(reader->above_ground.items);
    free(reader->load.filled_heights);
    return status;
}

hd_status hd_scene_read_cameras(const hd_scene_desc *desc, hd_scene *scene, const char *path,
                                hd_scene_cameras *cameras) {
    return read_cameras(desc, scene, &(camera_reader){.path = path}, cameras);
}

hd_status hd_scene_parse_cameras(const hd_scene_desc *desc, hd_scene *scene,
                                 const char *const *texts, uint32_t count,
                                 hd_scene_cameras *cameras) {
    return read_cameras(desc, scene, &(camera_reader){.texts = texts, .text_count = count},
                        cameras);
}

void hd_scene_free_cameras(hd_scene_cameras *cameras) {
    free(cameras->poses);
    free(cameras->cameras);
    *cameras = (hd_scene_cameras){0};
}
