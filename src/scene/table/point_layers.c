#include "scene/table/point_layers.h"

#include "scene/units.h"

#include <math.h>
#include <stdio.h>

static bool append(point_layer *out, const char *text) {
    return hd_append_text(&out->text, hd_string_view(text));
}

// Appends a comma and a quoted cell, on one line.
static bool append_cell(const loader *load, point_layer *out, string_view text) {
    char_list cell = {0};
    bool kept = hd_append_utf8(load, &cell, text) && append(out, ",\"");
    for (size_t i = 0; kept && i < cell.count; i++) {
        char letter = cell.items[i] == '\n' ? ' ' : cell.items[i];
        kept = LIST_PUSH(out->text, letter) && (letter != '"' || LIST_PUSH(out->text, letter));
    }
    free(cell.items);
    return kept && append(out, "\"");
}

// NaN is an empty cell.
static bool append_number(point_layer *out, const char *before, double value) {
    char text[40];
    snprintf(text, sizeof text, isnan(value) ? "%s" : "%s%.17g", before, value);
    return append(out, text);
}

static const char *field_name(OGRLayerH layer, int index) {
    return OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(OGR_L_GetLayerDefn(layer), index));
}

// The geometry has the position, whatever the fields say.
static bool is_copied(const point_layer *out, int index) {
    const char *name = field_name(out->layer, index);
    return !EQUAL(name, "x") && !EQUAL(name, "y");
}

static bool append_header(point_layers *set, point_layer *out, OGRFeatureH first) {
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(out->layer);
    char scratch[MAX_FEATURE_NUMBER];
    out->other_tags = hd_find_other_tags(out->layer);
    bool osm = out->other_tags >= 0;
    out->own_z = !osm && OGR_FD_GetFieldIndex(fields, "z") < 0 &&
                 OGR_FD_GetFieldIndex(fields, "z_m") < 0 &&
                 OGR_FD_GetFieldIndex(fields, "z_ft") < 0;
    out->own_id = (osm || OGR_FD_GetFieldIndex(fields, "id") < 0) &&
                  hd_feature_id(&set->file, out->layer, first, scratch).length > 0;
    bool kept = append(out, out->own_z ? "x,y,z" : "x,y") && (!out->own_id || append(out, ",id"));
    if (osm) return kept && append(out, ",height_m,crown_radius_m,dbh_m\n");
    for (int i = 0; kept && i < OGR_FD_GetFieldCount(fields); i++) {
        if (!is_copied(out, i)) continue;
        const char *name = field_name(out->layer, i);
        kept = strpbrk(name, ",\"\n")
                   ? append_cell(set->file.load, out, hd_string_view(name))
                   : append(out, ",") &&
                         hd_append_utf8(set->file.load, &out->text, hd_string_view(name));
    }
    return kept && append(out, "\n");
}

static string_view osm_tag(const point_layer *out, OGRFeatureH feature, const char *key) {
    string_view own = hd_field_text(feature, OGR_F_GetFieldIndex(feature, key));
    return own.length ? own : hd_other_tag(hd_field_text(feature, out->other_tags), key);
}

static double osm_metres(const point_layer *out, OGRFeatureH feature, const char *key) {
    bool has_unit;
    return hd_parse_length(osm_tag(out, feature, key), &has_unit);
}

static bool append_fields(const loader *load, point_layer *out, OGRFeatureH feature) {
    if (out->other_tags >= 0)
        return append_number(out, ",", osm_metres(out, feature, "height")) &&
               append_number(out, ",", osm_metres(out, feature, "diameter_crown") / 2) &&
               append_number(out, ",", osm_metres(out, feature, "circumference") / M_PI);
    for (int i = 0; i < OGR_F_GetFieldCount(feature); i++)
        if (is_copied(out, i) && !append_cell(load, out, hd_field_text(feature, i))) return false;
    return true;
}

// The feature's one point, or null.
static OGRGeometryH point_of(OGRFeatureH feature) {
    OGRGeometryH shape = OGR_F_GetGeometryRef(feature);
    if (!shape || OGR_G_IsEmpty(shape)) return NULL;
    if (wkbFlatten(OGR_G_GetGeometryType(shape)) == wkbMultiPoint &&
        OGR_G_GetGeometryCount(shape) == 1)
        shape = OGR_G_GetGeometryRef(shape, 0);
    return wkbFlatten(OGR_G_GetGeometryType(shape)) == wkbPoint ? shape : NULL;
}

static bool append_row(point_layers *set, point_layer *out, OGRFeatureH feature,
                       OGRGeometryH point) {
    char scratch[MAX_FEATURE_NUMBER];
    // Formats that always have a z write 0 for a point that lies on the ground.
    double z = OGR_G_GetZ(point, 0) == 0 ? NAN : OGR_G_GetZ(point, 0);
    out->points++;
    return append_number(out, "", OGR_G_GetX(point, 0)) &&
           append_number(out, ",", OGR_G_GetY(point, 0)) &&
           (!out->own_z || append_number(out, ",", z)) &&
           (!out->own_id || append_cell(set->file.load, out,
                                        hd_feature_id(&set->file, out->layer, feature, scratch))) &&
           append_fields(set->file.load, out, feature);
}

static point_layer *find_layer(point_layers *set, OGRLayerH layer, OGRFeatureH feature) {
    for (size_t i = set->layers.count; i-- > 0;)
        if (set->layers.items[i].layer == layer) return &set->layers.items[i];
    if (!LIST_PUSH(set->layers, (point_layer){.layer = layer})) return NULL;
    point_layer *added = &set->layers.items[set->layers.count - 1];
    return append_header(set, added, feature) ? added : NULL;
}

static hd_status read_features(point_layers *set) {
    const loader *load = set->file.load;
    size_t points = 0, others = 0;
    hd_status status = HD_OK;
    OGRLayerH layer;
    for (OGRFeatureH feature; (feature = hd_next_feature(&set->file, &layer, &status)) != NULL;) {
        point_layer *out = find_layer(set, layer, feature);
        OGRGeometryH point = point_of(feature);
        bool wanted =
            out && (out->other_tags < 0 || hd_text_is(osm_tag(out, feature, "natural"), "tree"));
        points += wanted && point, others += wanted && !point;
        if (!out || (wanted && point && !append_row(set, out, feature, point)) ||
            !append(out, "\n"))
            status = OUT_OF_MEMORY(load->error);
        OGR_F_Destroy(feature);
    }
    TRY(status);
    if (points == 0)
        return FAIL(load->error, HD_ERROR_FORMAT,
                    "%s: none of its %u features is a tree at one point", set->file.path,
                    set->file.features);
    if (others > 0)
        hd_loader_warn(load, "%s: %zu features are not single points, and were left out",
                       set->file.path, others);
    return HD_OK;
}

static bool has_geometry(GDALDatasetH dataset) {
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++)
        if (OGR_L_GetGeomType(GDALDatasetGetLayer(dataset, i)) != wkbNone) return true;
    return false;
}

hd_status hd_read_point_layers(const loader *load, const char *path, point_layers *set) {
    *set = (point_layers){0};
    if (hd_has_any_extension(path, (const char *[]){".csv", ".tsv", ".txt", NULL})) return HD_OK;
    hd_status status = hd_open_vector_file(load, path, &set->file);
    if (status == HD_OK && has_geometry(set->file.source.dataset)) return read_features(set);
    if (!hd_has_vector_extension(path)) return HD_OK;
    TRY(status);
    return FAIL(load->error, HD_ERROR_FORMAT, "%s: has no layer of points", path);
}

void hd_free_point_layers(point_layers *set) {
    for (size_t i = 0; i < set->layers.count; i++) free(set->layers.items[i].text.items);
    free(set->layers.items);
    hd_close_dataset(&set->file.source);
}
