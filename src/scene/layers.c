#include "scene/layers.h"

#include <cpl_string.h>
#include <stdio.h>

bool hd_has_vector_extension(const char *path) {
    static const char *const extensions[] = {
        "json", ".geojsonl", ".geojsons", ".shp", ".zip", ".gpkg",   ".gml", ".kml",     ".kmz",
        ".gpx", ".fgb",      ".gdb",      ".osm", ".pbf", ".sqlite", ".mif", ".parquet", NULL};
    return hd_has_any_extension(path, extensions);
}

// GDAL gives a GeoJSON feature's numeric id as its own number, and else counts from 0.
static bool has_numeric_ids(GDALDatasetH dataset) {
    if (!hd_has_driver(dataset, "GeoJSON")) return false;
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    bool counted = true;
    OGRFeatureH feature;
    for (GIntBig i = 0; layer && counted && (feature = OGR_L_GetNextFeature(layer)); i++) {
        counted = OGR_F_GetFID(feature) == i;
        OGR_F_Destroy(feature);
    }
    if (layer) OGR_L_ResetReading(layer);
    return !counted;
}

hd_status hd_open_vector_file(const loader *load, const char *path, vector_file *file) {
    *file = (vector_file){.load = load, .path = path};
    // GDAL takes JSON in UTF-8 alone.
    if (hd_has_extension(path, "json")) TRY(hd_read_text(load, path, &file->source.bytes, NULL));
    TRY(hd_open_dataset(path, GDAL_OF_VECTOR, &file->source, load->error));
    file->numbered_by_file = has_numeric_ids(file->source.dataset);
    file->is_osm = hd_has_driver(file->source.dataset, "OSM");
    return HD_OK;
}

OGRFeatureH hd_next_feature(vector_file *file, OGRLayerH *layer, hd_status *status) {
    if (*status != HD_OK) return NULL;
    CPLErrorReset();
    // Asking how far it has come makes GDAL count the features first, so only a watcher asks.
    double done = 0;
    OGRFeatureH feature = GDALDatasetGetNextFeature(
        file->source.dataset, layer, file->load->desc->reading ? &done : NULL, NULL, NULL);
    if (file->features % PROGRESS_STRIDE == 0) hd_loader_progress(file->load, file->path, done);
    if (CPLGetLastErrorType() < CE_Failure) {
        file->features += feature != NULL;
        return feature;
    }
    *status = FAIL(file->load->error, HD_ERROR_FORMAT, "%s: feature %u cannot be read: %s",
                   file->path, file->features + 1, CPLGetLastErrorMsg());
    if (feature) OGR_F_Destroy(feature);
    return NULL;
}

string_view hd_field_text(OGRFeatureH feature, int index) {
    bool set = index >= 0 && OGR_F_IsFieldSetAndNotNull(feature, index);
    return hd_trim(hd_string_view(set ? OGR_F_GetFieldAsString(feature, index) : ""));
}

static int find_field(OGRLayerH layer, const char *name) {
    return OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer), name);
}

int hd_find_other_tags(OGRLayerH layer) {
    int index = find_field(layer, "other_tags");
    return index >= 0 ? index : find_field(layer, "all_tags");
}

// The text between the next pair of quotes. A backslash keeps a quote from ending it.
static bool next_quoted(string_view *rest, string_view *text) {
    const char *end = rest->start + rest->length, *at = memchr(rest->start, '"', rest->length);
    if (!at) return false;
    text->start = ++at;
    while (at < end && *at != '"') at += *at == '\\' && at + 1 < end ? 2 : 1;
    if (at == end) return false; // A shapefile cuts long text short.
    text->length = (size_t)(at - text->start);
    *rest = (string_view){at + 1, (size_t)(end - at - 1)};
    return true;
}

// Keys and values alternate, as "key"=>"value" or as JSON.
string_view hd_other_tag(string_view tags, const char *key) {
    for (string_view name, value; next_quoted(&tags, &name) && next_quoted(&tags, &value);)
        if (hd_text_is(name, key)) return hd_trim(value);
    return hd_string_view("");
}

// OpenStreetMap numbers its nodes, ways and relations apart, so an id needs its kind.
static string_view osm_id(OGRLayerH layer, OGRFeatureH feature, char *scratch) {
    int way_field = find_field(layer, "osm_way_id");
    string_view number = hd_field_text(feature, way_field);
    const char *kind = "way";
    if (number.length == 0) {
        number = hd_field_text(feature, find_field(layer, "osm_id"));
        OGRGeometryH shape = OGR_F_GetGeometryRef(feature);
        int dimension = shape ? OGR_G_GetDimension(shape) : 0;
        kind = dimension == 0 ? "node" : dimension == 1 ? "way" : "relation";
    }
    if (number.length == 0) return number;
    snprintf(scratch, MAX_FEATURE_NUMBER, "%s/%.*s", kind, EXCERPT(number));
    return hd_string_view(scratch);
}

string_view hd_feature_id(const vector_file *file, OGRLayerH layer, OGRFeatureH feature,
                          char scratch[MAX_FEATURE_NUMBER]) {
    int index = find_field(layer, "id");
    if (index >= 0) return hd_field_text(feature, index);
    if (file->is_osm) return osm_id(layer, feature, scratch);
    *scratch = 0;
    if (file->numbered_by_file || EQUAL(OGR_L_GetFIDColumn(layer), "id"))
        snprintf(scratch, MAX_FEATURE_NUMBER, "%lld", (long long)OGR_F_GetFID(feature));
    return hd_string_view(scratch);
}

bool hd_append_utf8(const loader *load, char_list *list, string_view text) {
    size_t start = list->count;
    if (!hd_append_text(list, text)) return false;
    if (CPLIsUTF8(list->items + start, -1)) return true;
    const char *encoding = load->desc->encoding ? load->desc->encoding : "CP1252";
    char *recoded = CPLRecode(list->items + start, encoding, CPL_ENC_UTF8);
    list->count = start;
    bool kept = hd_append_text(list, hd_string_view(recoded));
    CPLFree(recoded);
    return kept;
}
