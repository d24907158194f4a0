// Reads a table of cameras.
#include "scene/crs.h"
#include "scene/number.h"
#include "scene/offline.h"

#include <math.h>

// A pose takes zero for the default, so this stands for an orthographic near plane at the eye.
#define NEAR_AT_THE_EYE 1e-9

enum {
    Z = POSITION_COLUMN_COUNT,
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
    const char *path;
    double_list positions;
    LIST(hd_pose) poses;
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
    TRY(hd_read_position(rows, &reader->positions));
    TRY(hd_table_number(rows, Z, &pose.position[2]));
    TRY(hd_table_number(rows, HEADING, &pose.heading));
    TRY(hd_table_number(rows, PITCH, &pose.pitch));
    TRY(hd_table_optional(rows, ROLL, &pose.roll));
    TRY(read_lens(rows, &pose));
    hd_camera camera;
    hd_error cause;
    if (hd_camera_from_pose(&pose, &camera, &cause) != HD_OK)
        return FAIL(reader->load.error, HD_ERROR_FORMAT, "%s:%u: %s", rows->path, rows->reader.line,
                    cause.message);
    return LIST_PUSH(reader->poses, pose) ? HD_OK : OUT_OF_MEMORY(reader->load.error);
}

static hd_status read_rows(table *rows, void *context) {
    camera_reader *reader = context;
    TRY(hd_require_position(rows));
    for (int which = Z; which <= PITCH; which++) TRY(hd_table_require(rows, which));
    hd_status status = HD_OK;
    while (hd_table_next(rows, &status)) status = read_pose(reader, rows);
    TRY(status);
    return hd_project_positions(&reader->load, rows, &reader->positions);
}

static hd_status read_file(void *context) {
    camera_reader *reader = context;
    return hd_read_table(&reader->load, reader->path, columns, COUNT_OF(columns), read_rows,
                         reader);
}

static hd_status make_cameras(const camera_reader *reader, hd_scene_cameras *cameras) {
    cameras->cameras = calloc(cameras->count + 1, sizeof *cameras->cameras);
    if (!cameras->cameras) return OUT_OF_MEMORY(reader->load.error);
    for (size_t i = 0; i < cameras->count; i++) {
        hd_pose *pose = &cameras->poses[i];
        pose->position[0] = reader->positions.items[2 * i];
        pose->position[1] = reader->positions.items[2 * i + 1];
        TRY(hd_camera_from_pose(pose, &cameras->cameras[i], reader->load.error));
    }
    return HD_OK;
}

hd_status hd_scene_read_cameras(const hd_scene_desc *desc, hd_scene *scene, const char *path,
                                hd_scene_cameras *cameras) {
    camera_reader reader = {
        .load = {.desc = desc, .scene = scene, .store = scene->store, .error = desc->error},
        .path = path};
    hd_status status = hd_run_offline(read_file, &reader, desc->error);
    *cameras =
        (hd_scene_cameras){.count = (uint32_t)reader.poses.count, .poses = reader.poses.items};
    if (status == HD_OK) status = make_cameras(&reader, cameras);
    if (status != HD_OK) hd_scene_free_cameras(cameras);
    free(reader.positions.items);
    return status;
}

void hd_scene_free_cameras(hd_scene_cameras *cameras) {
    free(cameras->poses);
    free(cameras->cameras);
    *cameras = (hd_scene_cameras){0};
}
