/// @file
/// Scenes: users' files, generated terrain and planted forests, as plain arrays.
///
/// This is the separate library `hulldown_scene`, for tools. It stands on GDAL, and
/// takes its memory from the C library. x is east, y is north and z is up, in metres.
#ifndef HULLDOWN_SCENE_H
#define HULLDOWN_SCENE_H

#include "camera.h"
#include "world.h"

HD_BEGIN_DECLARATIONS

#define HD_SCENE_MAX_SAMPLES (1u << 28)  ///< The most samples in a terrain: 16,384 squared.
#define HD_SCENE_MAX_OBJECTS 100000000u  ///< The most objects in a scene.
#define HD_SCENE_MAX_GENERATED_SIDE 8193 ///< The most samples along a generated terrain's side.

/// What a raster may leave unsaid. Each overrides the file.
typedef struct hd_raster_options {
    double cell[2];         ///< Metres between samples, along x and y.
    double height_range[2]; ///< The heights of an integer type's least and greatest values.
    double height_scale;    ///< Metres for each unit of a value.
    double height_offset;   ///< With `height_scale`: the height of the value 0.
    uint32_t size[2];       ///< The columns and rows of a headerless file. Zero means square.
    const char *byte_order; ///< Of a headerless file: "little" or "big". Null detects it.
    bool terrain_rgb;       ///< Colours are heights, in Mapbox's Terrain-RGB.
    bool terrarium;         ///< Colours are heights, in Mapzen's Terrarium.

    uint64_t reserved[8]; ///< Room for later releases. Zero.
} hd_raster_options;

/// A terrain of eroded ridges and valleys, with its first sample at the origin.
typedef struct hd_landscape {
    uint32_t side; ///< Samples along each side. Zero means that none is generated.
    double cell;   ///< Metres between samples. Zero means 30.
    double relief; ///< Metres from the lowest sample to the highest. Zero means 1,400.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_landscape;

/// Hears that the part `done` of a file, from 0 to 1, has been read.
typedef void hd_reading_callback(void *context, const char *path, double done);

/// What to load. Every part is optional.
typedef struct hd_scene_desc {
    const char *terrain;      ///< A raster of heights.
    hd_raster_options raster; ///< How to read `terrain`.
    hd_landscape generate;    ///< Takes the place of `terrain`.
    const char *trees;        ///< Trees or surveyed stems, as a table or a layer of points.
    const char *boxes;        ///< A table of boxes.
    const char *brushes;      ///< An OBJ file of convex brushes.
    const char *buildings;    ///< A vector file of footprints with heights.
    const char *meshes;       ///< A glTF or OBJ scene.
    const char *world;        ///< A saved world. Takes the place of all the rest.

    uint32_t plant;        ///< Trees to scatter over the terrain.
    uint64_t seed;         ///< Chooses the generated terrain and the planted trees.
    bool no_trunks;        ///< Gives trees no brushes.
    uint32_t mesh_brushes; ///< The most brushes to fit in each model. Zero means 16.
    bool no_mesh_brushes;  ///< Fits none, which is much faster. Surfaces still hide.
    const char *mesh_up;   ///< The up axis of `meshes`: "y" or "z". Null means y for glTF, else z.
    /// The coordinate system of files that name none, such as "EPSG:32617".
    const char *crs;
    const char *encoding; ///< Of text that is not Unicode, as iconv names it. Null means CP1252.
    char decimal;         ///< The decimal mark of tables: '.' or ','. Zero detects it.

    uint32_t threads; ///< The most threads that fit brushes or load a world. Zero means all.

    /// Optional: told of each model that has had its brushes fitted. Calls never overlap, here or
    /// below, but they may come from other threads.
    void (*progress)(void *context, uint32_t done, uint32_t total);
    /// Optional: told of what was assumed, or left out.
    void (*warn)(void *context, const char *message);
    void *context;   ///< Passed to `progress` and `warn`.
    hd_error *error; ///< Optional: receives the cause of a failure, with the file and the line.

    /// Metres for each unit of the heights and sizes of trees and buildings, where their file names
    /// none. Zero means the unit of the file's coordinate system.
    double height_unit;
    double diameter_unit; ///< The same for a survey's diameters. Zero refuses those that name none.
    bool skip_incomplete; ///< Leaves out trees that lack a value that they need, and counts them.

    /// Optional: which of a table's columns to read as which, such as "x=gx,y=gy,dbh_cm=size".
    HD_ADDED(const char *, columns);
    /// Refuses a model that names a file outside its own folder. Otherwise that is a warning.
    HD_ADDED(bool, no_outside_files);
    /// Optional: told, as `progress` is, how much of a file has been read.
    HD_ADDED(hd_reading_callback *, reading);

    uint64_t reserved[13]; ///< Room for later releases. Zero.
} hd_scene_desc;

/// Whether a triangle hides things, and if not, why not.
typedef enum hd_opacity {
    HD_OPAQUE_FRONT = 0,  ///< It hides from its front.
    HD_OPAQUE_BOTH,       ///< It hides from both sides.
    HD_SEE_THROUGH,       ///< Its material is blended, cut out or transmissive.
    HD_MOVING,            ///< It is skinned, morphed or animated.
    HD_UNKNOWN_EXTENSION, ///< An extension that is not read may change how it is drawn.
    HD_UNKNOWN_MATERIAL,  ///< Its material, or a texture that may have holes, cannot be read.
    HD_UNSOUND_FACE,      ///< Its polygon crosses itself, or has too many corners.
} hd_opacity;

/// The triangles of one model, in the model's own space.
typedef struct hd_scene_mesh {
    const char *name;          ///< As the file has it. Never null.
    const double *points;      ///< x, y and z of each point.
    uint32_t point_count;      ///< The number of `points`.
    const uint32_t *triangles; ///< Three indices into `points` for each triangle.
    uint32_t triangle_count;   ///< The number of `triangles`.
    /// The first so many are opaque, keep still, and may be filled with brushes. Zero for a model
    /// that faces inward, such as a room.
    uint32_t opaque_count;
    const uint8_t *colours; ///< Each triangle's red, green and blue, in sRGB. Null for a building.
    /// An hd_opacity for each triangle. Those that hide come first. Null for a building.
    HD_ADDED(const uint8_t *, opacities);

    uint64_t reserved[3]; ///< Room for later releases. Zero.
} hd_scene_mesh;

/// What was understood of the files, in words. Each is null where there is nothing to say.
typedef struct hd_scene_notes {
    const char *format;      ///< The terrain's, such as "GeoTIFF, Int16".
    const char *crs;         ///< The name of the scene's coordinate system.
    const char *level_unit;  ///< What the terrain's file measures x and y in.
    const char *height_unit; ///< What it measures heights in.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_scene_notes;

/// All that was loaded. Objects count from 0: trees, boxes, buildings, then instances of meshes.
/// A cull of the scene's world lists those numbers. The arrays belong to the scene. A saved world
/// fills only `terrain`, `notes` and `world`: hd_world_visit() gives its objects.
typedef struct hd_scene {
    hd_terrain terrain; ///< Packed rows from south to north, NaN where missing. Or all zero.

    uint32_t tree_count;       ///< Those from the table, then the planted ones.
    const hd_box *trees;       ///< Their bounds.
    const hd_cylinder *trunks; ///< Their brushes. Null with `no_trunks`.

    uint32_t box_count;  ///< The number of `boxes`.
    const hd_box *boxes; ///< Objects that hide nothing.

    uint32_t instance_count;         ///< Buildings, then instances of meshes.
    uint32_t building_count;         ///< The first so many instances. Each has its own model.
    const hd_transform *transforms;  ///< Where each instance stands. Buildings only translate.
    const uint32_t *instance_models; ///< Each instance's model.
    uint32_t model_count;            ///< The number of `models` and of `meshes`.
    const hd_model *models;          ///< Each model's bounds, surfaces and brushes.
    const hd_scene_mesh *meshes;     ///< Each model's triangles.

    uint32_t brush_count;    ///< The number of `brushes`.
    const hd_brush *brushes; ///< Free brushes, as points with their triangles.

    hd_scene_notes notes;         ///< What was understood.
    hd_world *world;              ///< The saved world, if one was named. Else null.
    struct hd_scene_store *store; ///< Private.

    uint64_t reserved[16]; ///< Room for later releases. Zero.
} hd_scene;

/// The cameras of a table. Free them with hd_scene_free_cameras().
typedef struct hd_scene_cameras {
    uint32_t count;     ///< The number of rows.
    hd_pose *poses;     ///< Each as it was read.
    hd_camera *cameras; ///< Each ready for hd_cull().

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_scene_cameras;

/// What a file holds.
typedef enum hd_scene_input {
    HD_INPUT_TERRAIN = 0, ///< Heights, or anything that is none of the others.
    HD_INPUT_TREES,       ///< A layer of points, or a table of neither boxes nor cameras.
    HD_INPUT_BOXES,       ///< A table of boxes.
    HD_INPUT_CAMERAS,     ///< A table of cameras.
    HD_INPUT_BUILDINGS,   ///< A vector file of footprints.
    HD_INPUT_MESHES,      ///< A glTF or OBJ file.
    HD_INPUT_WORLD,       ///< A saved world.
} hd_scene_input;

/// Reads, generates and plants what `desc` names. Never reaches the network. On failure `*scene` is
/// all zero. This registers all of GDAL's drivers in the calling program, and turns PROJ's network
/// access off for it.
HD_API hd_status hd_scene_load(const hd_scene_desc *desc, hd_scene *scene);

/// Frees a scene's arrays and its world, and zeroes it.
HD_API void hd_scene_free(hd_scene *scene);

/// Describes a world of all that is in `scene`, pointing into it. Objects are in `batches`.
HD_API hd_world_desc hd_scene_world_desc(const hd_scene *scene);

/// Reads a table of cameras into the coordinates of `scene`, which was loaded from `desc`. On
/// failure `*cameras` is all zero.
HD_API hd_status hd_scene_read_cameras(const hd_scene_desc *desc, hd_scene *scene, const char *path,
                                       hd_scene_cameras *cameras);

/// The same for `count` cameras that are each given as text: "X,Y,Z,HEADING,PITCH", and then any
/// other column of a table as NAME=VALUE. Z may be "ground+METRES".
HD_API hd_status hd_scene_parse_cameras(const hd_scene_desc *desc, hd_scene *scene,
                                        const char *const *texts, uint32_t count,
                                        hd_scene_cameras *cameras);

/// Reads a table of boxes that are not to enter the scene, such as those for hd_query_batch(), into
/// its coordinates. The array belongs to the scene. On failure it is null, and `*count` is 0.
HD_API hd_status hd_scene_read_boxes(const hd_scene_desc *desc, hd_scene *scene, const char *path,
                                     const hd_box **boxes, uint32_t *count);

/// Frees cameras and zeroes them.
HD_API void hd_scene_free_cameras(hd_scene_cameras *cameras);

/// Saves `world`, which was made from `scene`, with the scene's ids and its place on the Earth.
/// `size` and `error` may be null.
HD_API hd_status hd_scene_save(const hd_scene *scene, const hd_world *world, const char *path,
                               size_t *size, hd_error *error);

/// Guesses what a file holds, from its name, and from its header or its first feature.
HD_API hd_scene_input hd_scene_identify(const char *path);

/// The id that an object's file gave it, in UTF-8. Null if its number is its id.
HD_API const char *hd_scene_object_id(const hd_scene *scene, uint32_t object);

/// The number of objects: trees, boxes and instances.
HD_API uint32_t hd_scene_object_count(const hd_scene *scene);

/// The box round one object, in world space.
HD_API hd_box hd_scene_object_bounds(const hd_scene *scene, uint32_t object);

/// The box round the terrain, the objects and the brushes. All zero for an empty scene.
HD_API hd_box hd_scene_bounds(const hd_scene *scene);

/// The ground under a point, blended from its cell's four corners. NaN off the map or in a hole.
HD_API double hd_scene_height(const hd_scene *scene, double x, double y);

/// Takes the input flag at `argv[*index]` into `desc`, and moves `*index` past it and its value.
/// Returns HD_ERROR_NOT_FOUND, and moves nothing, for any other argument. A missing or malformed
/// value is HD_ERROR_ARGUMENT, with its cause in `desc->error`.
HD_API hd_status hd_scene_parse_flag(hd_scene_desc *desc, int argc, char *const *argv, int *index);

/// Refuses inputs that contradict each other. hd_scene_load() checks the same: call this first to
/// tell bad usage from bad files.
HD_API hd_status hd_scene_check_desc(const hd_scene_desc *desc);

/// The lines that describe the input flags, for a program's help.
HD_API const char *hd_scene_flags_help(void);

HD_END_DECLARATIONS

#endif
