// Reads footprints from any vector file, and brings them into the scene's coordinates.
#include "scene/buildings/footprints.h"
#include "scene/georeference.h"
#include "scene/projection.h"
#include "scene/readers.h"

#include <math.h>
#include <stdio.h>

#define MAX_FOOTPRINT_CORNERS 20000 // Cutting takes time that grows with their square.
#define MAX_FOOTPRINT_DEGREES 0.25  // A footprint this wide is in metres, whatever its file says.

typedef struct building_reader {
    footprint_set set;
    vector_file file;
    OGRLayerH layer;   // The one that the last feature came from...
    tag_fields fields; // ...and where it has each tag.
    size_t projected;  // The footprints of earlier layers.
    uint32_t skipped;  // Features with no polygon.
    height_unit unit;  // One that was assumed and used, if any was.
    char first_without_height[160];
} building_reader;

static hd_status add_points(building_reader *reader, OGRGeometryH line) {
    footprint_set *set = &reader->set;
    int count = OGR_G_GetPointCount(line);
    if (!LIST_RESERVE(set->points, 2 * (size_t)count) ||
        !LIST_PUSH(set->ring_sizes, (uint32_t)count))
        return OUT_OF_MEMORY(set->load->error);
    for (int i = 0; i < count; i++) {
        double x = OGR_G_GetX(line, i), y = OGR_G_GetY(line, i);
        if (!(fabs(x) <= HD_MAX_COORDINATE && fabs(y) <= HD_MAX_COORDINATE))
            return FAIL(set->load->error, HD_ERROR_FORMAT,
                        "%s: feature %u has a corner at %g, %g; expected finite numbers within 1e9",
                        set->path, reader->file.features, x, y);
        set->points.items[set->points.count++] = x;
        set->points.items[set->points.count++] = y;
    }
    return HD_OK;
}

// GDAL bounds how deep collections nest.
static hd_status add_polygons(building_reader *reader, OGRGeometryH shape) {
    if (OGR_G_IsEmpty(shape) || OGR_G_GetDimension(shape) < 2) return HD_OK;
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(shape));
    bool polygon = type == wkbPolygon || type == wkbTriangle;
    int count = OGR_G_GetGeometryCount(shape);
    if (polygon && !LIST_PUSH(reader->set.part_sizes, (uint32_t)count))
        return OUT_OF_MEMORY(reader->set.load->error);
    for (int i = 0; i < count; i++)
        TRY((polygon ? add_points : add_polygons)(reader, OGR_G_GetGeometryRef(shape, i)));
    return HD_OK;
}

static bool is_line(OGRGeometryH shape) {
    return shape && wkbFlatten(OGR_G_GetGeometryType(shape)) == wkbLineString;
}

static bool is_closed_line(OGRGeometryH shape) {
    int last = is_line(shape) ? OGR_G_GetPointCount(shape) - 1 : 0;
    return last >= 3 && OGR_G_GetX(shape, 0) == OGR_G_GetX(shape, last) &&
           OGR_G_GetY(shape, 0) == OGR_G_GetY(shape, last);
}

static hd_status add_outline(building_reader *reader, OGRGeometryH shape,
                             const footprint *building) {
    if (!shape) return HD_OK;
    if (building->is_passage) return add_points(reader, shape);
    // GDAL takes a closed way that is tagged only building:part for a line.
    if (building->tags.is_part && is_closed_line(shape))
        return LIST_PUSH(reader->set.part_sizes, 1) ? add_points(reader, shape)
                                                    : OUT_OF_MEMORY(reader->set.load->error);
    if (!OGR_G_HasCurveGeometry(shape, false)) return add_polygons(reader, shape);
    OGRGeometryH straight = OGR_G_GetLinearGeometry(shape, 0, NULL);
    hd_status status = straight ? add_polygons(reader, straight) : HD_OK;
    OGR_G_DestroyGeometry(straight);
    return status;
}

static hd_status keep_id(building_reader *reader, OGRFeatureH feature, footprint *building) {
    char scratch[MAX_FEATURE_NUMBER];
    string_view id = hd_feature_id(&reader->file, reader->layer, feature, scratch);
    char_list *ids = &reader->set.id_text;
    building->id = id.length ? ids->count : SIZE_MAX;
    if (!hd_append_utf8(reader->set.load, ids, id)) return OUT_OF_MEMORY(reader->set.load->error);
    ids->count++; // The zero that ends it.
    return HD_OK;
}

static void note_missing_height(building_reader *reader, const footprint *building,
                                const tag_value *tags) {
    char *note = reader->first_without_height;
    if (*note || hd_building_shape(&building->tags, 1).open != NO_HEIGHT) return;
    const tag_value *top = &tags[*tags[TAG_HEIGHT].text ? TAG_HEIGHT : TAG_LEVELS];
    const tag_value *bottom = &tags[*tags[TAG_MIN_HEIGHT].text ? TAG_MIN_HEIGHT : TAG_MIN_LEVEL];
    size_t size = sizeof reader->first_without_height;
    if (!*top->text)
        snprintf(note, size, "feature %u has none", building->feature);
    else if (!*bottom->text || building->tags.bad_top)
        snprintf(note, size, "feature %u has %s \"%s\"", building->feature, top->name, top->text);
    else
        snprintf(note, size, "feature %u has %s \"%s\"", building->feature, bottom->name,
                 bottom->text);
}

// OpenStreetMap's layers hold roads, fields and lakes too, and GDAL gives its polygons a field for
// the building tag.
static bool is_other_osm_feature(const building_reader *reader, OGRGeometryH shape,
                                 const tag_value *tags) {
    if (reader->fields.other_tags < 0) return false;
    if (!shape || OGR_G_GetDimension(shape) < 2)
        return !(hd_tag_is_set(&tags[TAG_PART]) && is_closed_line(shape));
    return reader->fields.fields[TAG_BUILDING][0] >= 0 && !hd_tag_is_set(&tags[TAG_BUILDING]) &&
           !hd_tag_is_set(&tags[TAG_PART]);
}

// Overpass and OSMnx export any kind of area, with a field for each tag. A wood may have a height.
static bool is_other_exported_area(const building_reader *reader, OGRFeatureH feature,
                                   const tag_value *tags) {
    if (reader->fields.fields[TAG_BUILDING][0] < 0 || *tags[TAG_BUILDING].text ||
        hd_tag_is_set(&tags[TAG_PART]))
        return false;
    const char *id = hd_field_text(feature, OGR_F_GetFieldIndex(feature, "id")).start;
    return reader->fields.from_osm || OGR_F_GetFieldIndex(feature, "@id") >= 0 ||
           OGR_F_GetFieldIndex(feature, "osmid") >= 0 || STARTS_WITH(id, "way/") ||
           STARTS_WITH(id, "relation/");
}

static hd_status add_feature(building_reader *reader, OGRFeatureH feature) {
    footprint_set *set = &reader->set;
    OGRGeometryH shape = OGR_F_GetGeometryRef(feature);
    tag_value tags[TAG_COUNT];
    hd_read_tags(&reader->fields, feature, tags);
    footprint building = {.feature = reader->file.features,
                          .skipped_before = reader->skipped,
                          .first_point = set->points.count / 2,
                          .first_ring = set->ring_sizes.count,
                          .first_part = set->part_sizes.count,
                          .is_passage =
                              is_line(shape) && hd_tag_is(&tags[TAG_TUNNEL], "building_passage"),
                          .tags = hd_interpret_tags(tags)};
    if (!building.is_passage && is_other_osm_feature(reader, shape, tags)) return HD_OK;
    if (is_other_exported_area(reader, feature, tags)) building.tags.open = NOT_BUILDING;
    TRY(add_outline(reader, shape, &building));
    building.point_count = set->points.count / 2 - building.first_point;
    building.ring_count = set->ring_sizes.count - building.first_ring;
    building.part_count = set->part_sizes.count - building.first_part;
    // A feature that makes no object still counts toward ids, unless it is one of OpenStreetMap's.
    reader->skipped += building.part_count == 0 && reader->fields.other_tags < 0;
    if (building.point_count == 0) return HD_OK;
    if (building.point_count > MAX_FOOTPRINT_CORNERS)
        return FAIL(set->load->error, HD_ERROR_LIMIT,
                    "%s: feature %u has %zu corners, past the limit of %d", set->path,
                    building.feature, building.point_count, MAX_FOOTPRINT_CORNERS);
    if (!building.is_passage) note_missing_height(reader, &building, tags);
    TRY(keep_id(reader, feature, &building));
    return LIST_PUSH(set->footprints, building) ? HD_OK : OUT_OF_MEMORY(set->load->error);
}

// GeoJSON is in degrees by its standard, and people fill it with metres all the same.
static bool could_be_degrees(const footprint_set *set, size_t first) {
    for (size_t i = first; i < set->footprints.count; i++) {
        const footprint *building = &set->footprints.items[i];
        point_batch corners = {.points = set->points.items + 2 * building->first_point,
                               .count = building->point_count};
        if (!hd_could_be_degrees(corners, MAX_FOOTPRINT_DEGREES)) return false;
    }
    return true;
}

// Projects the footprints of the current layer, which settles the unit of their heights.
static hd_status finish_layer(building_reader *reader) {
    footprint_set *set = &reader->set;
    size_t first = reader->projected;
    if (first == set->footprints.count) return HD_OK;
    reader->projected = set->footprints.count;
    OGRSpatialReferenceH system = OGR_L_GetSpatialRef(reader->layer), assumed = NULL;
    bool degrees = could_be_degrees(set, first);
    if (system && OSRIsGeographic(system) && !degrees)
        hd_warn_of_false_degrees(set->load, set->path);
    if (system && !OSRIsProjected(system) && !(degrees && OSRIsGeographic(system))) system = NULL;
    if (!system && degrees && !set->load->desc->crs) {
        system = assumed = hd_degrees_system();
        hd_loader_warn(set->load, "%s: names no coordinate system, and was taken to be in degrees",
                       set->path);
    }
    size_t first_point = set->footprints.items[first].first_point;
    point_batch batch = {.path = set->path,
                         .points = set->points.items + 2 * first_point,
                         .count = set->points.count / 2 - first_point};
    height_unit unit;
    hd_status status = hd_project(set->load, batch, system, &unit);
    if (assumed) OSRRelease(assumed);
    TRY(status);
    hd_override_height_unit(set->load, &unit);
    for (size_t i = first; i < set->footprints.count; i++) {
        footprint *building = &set->footprints.items[i];
        building->shape = hd_building_shape(&building->tags, unit.metres);
        if (building->shape.used_unit && unit.assumed) reader->unit = unit;
    }
    return HD_OK;
}

static hd_status read_features(building_reader *reader) {
    hd_status status = HD_OK;
    OGRLayerH layer;
    for (OGRFeatureH feature;
         (feature = hd_next_feature(&reader->file, &layer, &status)) != NULL;) {
        if (layer != reader->layer) {
            status = finish_layer(reader);
            reader->layer = layer;
            hd_find_tag_fields(layer, &reader->fields);
        }
        if (status == HD_OK) status = add_feature(reader, feature);
        OGR_F_Destroy(feature);
    }
    return status == HD_OK ? finish_layer(reader) : status;
}

static hd_status report(const building_reader *reader) {
    static const char *const causes[OPENNESS_COUNT] = {
        [NO_WALLS] = "are open roofs or have no solid walls",
        [UNDERGROUND] = "are underground",
        [RAISED] = "may be off the ground, with no min_height",
        [UNKNOWN_EAVES] = "have a shaped roof of unknown height",
        [HAS_PARTS] = "are outlines that their parts stand in for",
        [HAS_PASSAGE] = "have a passage through them",
        [CUT_OFF] = "have corners that the file lacks or has deleted, as at the edge of an extract",
        [NOT_BUILDING] = "have no building tag"};
    const footprint_set *set = &reader->set;
    const loader *load = set->load;
    size_t counts[OPENNESS_COUNT] = {0}, count = 0, from_levels = 0;
    for (size_t i = 0; i < set->footprints.count; i++) {
        const footprint *building = &set->footprints.items[i];
        if (building->is_passage) continue;
        count++, counts[building->shape.open]++, from_levels += building->shape.from_levels;
    }
    const char *hint = reader->file.is_osm ? "; a way is read only if the file has its nodes" : "";
    if (count == 0 && reader->file.features > 0)
        return FAIL(load->error, HD_ERROR_FORMAT, "%s: none of its %u features is %s%s", set->path,
                    reader->file.features, reader->skipped ? "a polygon" : "a building", hint);
    if (count == 0 && *hint) hd_loader_warn(load, "%s: has no buildings%s", set->path, hint);
    if (counts[NO_HEIGHT] > 0 && counts[NO_HEIGHT] + counts[NOT_BUILDING] == count)
        return FAIL(load->error, HD_ERROR_FORMAT,
                    "%s: no footprint has a usable height (%s); expected a field height in metres, "
                    "above any min_height, or building:levels",
                    set->path, reader->first_without_height);
    hd_warn_of_height_unit(load, set->path, &reader->unit, "give --height-unit m");
    if (reader->skipped > 0)
        hd_loader_warn(load,
                       "%s: %u of %u features have no polygon that can be read, and were left out",
                       set->path, reader->skipped, reader->file.features);
    if (from_levels > 0)
        hd_loader_warn(load, "%s: the heights of %zu buildings were estimated from their levels",
                       set->path, from_levels);
    if (counts[NO_HEIGHT] > 0)
        hd_loader_warn(load,
                       "%s: %zu buildings have no usable height (%s); they are taken as 10 m "
                       "high, and hide nothing",
                       set->path, counts[NO_HEIGHT], reader->first_without_height);
    for (int cause = 0; cause < OPENNESS_COUNT; cause++)
        if (causes[cause] && counts[cause] > 0)
            hd_loader_warn(load, "%s: %zu of %zu buildings %s, and hide nothing", set->path,
                           counts[cause], count, causes[cause]);
    return HD_OK;
}

hd_status hd_read_buildings(loader *load) {
    building_reader reader = {.set = {.load = load, .path = load->desc->buildings}};
    footprint_set *set = &reader.set;
    hd_status status = hd_open_vector_file(load, set->path, &reader.file);
    if (status == HD_OK) status = read_features(&reader);
    if (status == HD_OK && reader.file.is_osm)
        status = hd_open_cut_footprints(set, GDALGetDescription(reader.file.source.dataset));
    hd_close_dataset(&reader.file.source);
    if (status == HD_OK) status = hd_open_overlapped_footprints(set);
    if (status == HD_OK) status = report(&reader);
    size_t skipped_earlier = load->skipped_rows;
    if (status == HD_OK) status = hd_raise_buildings(set);
    load->skipped_rows = skipped_earlier + reader.skipped;
    free(set->footprints.items);
    free(set->points.items);
    free(set->ring_sizes.items);
    free(set->part_sizes.items);
    free(set->id_text.items);
    return status;
}
