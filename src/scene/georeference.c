#include "scene/georeference.h"

#include <cpl_conv.h>
#include <math.h>
#include <string.h>

// How far a projection's metre may differ from one on the ground before the scene is rescaled, and
// so stops sharing the file's coordinates. Mercator's is half a metre at 60 degrees north. Others
// are made for one region, where their users expect the few percent that they are off.
#define MAX_MERCATOR_STRETCH 0.01
#define MAX_STRETCH 0.05

#define PROBE_METRES 10.0 // The step over which a projection's scale is measured.

OGRSpatialReferenceH hd_new_system(const char *wkt) {
    OGRSpatialReferenceH system = OSRNewSpatialReference(wkt);
    if (system) OSRSetAxisMappingStrategy(system, OAMS_TRADITIONAL_GIS_ORDER);
    return system;
}

OGRSpatialReferenceH hd_degrees_system(void) {
    OGRSpatialReferenceH system = hd_new_system(NULL);
    OSRSetWellKnownGeogCS(system, "WGS84");
    return system;
}

hd_status hd_flagged_system(const loader *load, OGRSpatialReferenceH *system) {
    const char *name = load->desc->crs;
    *system = NULL;
    if (!name) return HD_OK;
    *system = hd_new_system(NULL);
    // Anything with a slash could be a URL or a file.
    if (!strchr(name, '/') && OSRSetFromUserInput(*system, name) == OGRERR_NONE &&
        (OSRIsProjected(*system) || OSRIsGeographic(*system)))
        return HD_OK;
    OSRRelease(*system);
    *system = NULL;
    return FAIL(load->error, HD_ERROR_ARGUMENT,
                "--crs is \"%s\"; expected a known code, such as EPSG:32617", name);
}

// Sets `transposed`, and each `scale` to 1 or -1. South Africa's systems count west and south, and
// Krovak's south and west. A polar system has both axes along meridians, and is left as it is.
static void orient(OGRSpatialReferenceH system, georeference *place) {
    int count = 0;
    const int *order = OSRGetDataAxisToSRSAxisMapping(system, &count);
    bool northward[2] = {false, false}, backward[2] = {false, false};
    place->scale[0] = place->scale[1] = 1;
    for (int i = 0; i < 2 && i < count; i++) {
        OGRAxisOrientation direction = OAO_Other;
        OSRGetAxis(system, NULL, abs(order[i]) - 1, &direction);
        if (direction == OAO_Other) return;
        northward[i] = direction == OAO_North || direction == OAO_South;
        backward[i] = (direction == OAO_West || direction == OAO_South) != (order[i] < 0);
    }
    if (northward[0] == northward[1]) return;
    place->transposed = northward[0];
    for (int i = 0; i < 2; i++) place->scale[northward[i]] = backward[i] ? -1 : 1;
}

// The ellipsoid's metres for each unit of longitude and of latitude.
static void measure_degrees(OGRSpatialReferenceH system, double latitude, double metres[2]) {
    double radians = OSRGetAngularUnits(system, NULL), major = OSRGetSemiMajor(system, NULL);
    double roundness = pow(OSRGetSemiMinor(system, NULL) / major, 2);
    double w = sqrt(1 - (1 - roundness) * pow(sin(latitude * radians), 2));
    metres[0] = radians * major / w * cos(latitude * radians);
    metres[1] = radians * major * roundness / (w * w * w);
}

// A point on the ellipsoid, in metres from its centre. Distances between these hold at a pole too.
static void to_geocentric(OGRSpatialReferenceH system, double longitude, double latitude,
                          double point[3]) {
    double radians = OSRGetAngularUnits(system, NULL), major = OSRGetSemiMajor(system, NULL);
    double roundness = pow(OSRGetSemiMinor(system, NULL) / major, 2), up = sin(latitude * radians);
    double radius = major / sqrt(1 - (1 - roundness) * up * up);
    point[0] = radius * cos(latitude * radians) * cos(longitude * radians);
    point[1] = radius * cos(latitude * radians) * sin(longitude * radians);
    point[2] = radius * roundness * up;
}

// The metres on the ground for each unit of a projection's two coordinates, near a point. False if
// the projection does not reach it.
static bool measure_projection(OGRSpatialReferenceH system, const double at[2], double metres[2]) {
    OSRSetPROJEnableNetwork(false);
    OGRSpatialReferenceH degrees = OSRCloneGeogCS(system);
    if (!degrees) return false;
    OSRSetAxisMappingStrategy(degrees, OAMS_TRADITIONAL_GIS_ORDER);
    OGRCoordinateTransformationH way = OCTNewCoordinateTransformation(system, degrees);
    double step = PROBE_METRES / OSRGetLinearUnits(system, NULL), points[3][3];
    double x[3] = {at[0] + step, at[0], at[0]}, y[3] = {at[1], at[1] + step, at[1]};
    bool measured = way && OCTTransform(way, 3, x, y, NULL);
    for (int i = 0; i < 3; i++) to_geocentric(degrees, x[i], y[i], points[i]);
    for (int i = 0; i < 2; i++) {
        metres[i] = hypot(hypot(points[i][0] - points[2][0], points[i][1] - points[2][1]),
                          points[i][2] - points[2][2]) /
                    step;
        measured = measured && metres[i] > 0;
    }
    if (way) OCTDestroyCoordinateTransformation(way);
    OSRRelease(degrees);
    return measured;
}

// Whether a projection stretches the ground too far to be used as it is. If so, fills `metres`.
static bool is_stretched(OGRSpatialReferenceH system, const double middle[2], double metres[2]) {
    double measured[2], unit = OSRGetLinearUnits(system, NULL);
    if (!measure_projection(system, middle, measured)) return false;
    const char *method = OSRGetAttrValue(system, "PROJECTION", 0);
    bool mercator = method && (strncmp(method, "Mercator", 8) == 0 || strstr(method, "Pseudo"));
    double stretch = fmax(fabs(measured[0] / unit - 1), fabs(measured[1] / unit - 1));
    if (stretch <= (mercator ? MAX_MERCATOR_STRETCH : MAX_STRETCH)) return false;
    memcpy(metres, measured, sizeof measured);
    return true;
}

static hd_status keep(loader *load, OGRSpatialReferenceH system, georeference place,
                      const char *note) {
    char *wkt = NULL;
    const char *const options[] = {"FORMAT=WKT2", NULL};
    bool exported = OSRExportToWktEx(system, &wkt, options) == OGRERR_NONE;
    if (exported) place.wkt = hd_store_copy(load->store, wkt, strlen(wkt) + 1, 1);
    CPLFree(wkt);
    if (!note || (exported && !place.wkt)) return OUT_OF_MEMORY(load->error);
    load->store->place = place;
    load->scene->notes.crs = note;
    return HD_OK;
}

hd_status hd_set_georeference(loader *load, const char *path, OGRSpatialReferenceH system,
                              const hd_box *extent) {
    georeference place = {0};
    orient(system, &place);
    bool turned = place.transposed || place.scale[0] < 0 || place.scale[1] < 0;
    bool degrees = OSRIsGeographic(system), local = false;
    double unit = degrees ? 1 : OSRGetLinearUnits(system, NULL), metres[2] = {unit, unit};
    if (extent) {
        double middle[2] = {(extent->min[0] + extent->max[0]) / 2,
                            (extent->min[1] + extent->max[1]) / 2};
        if (degrees) measure_degrees(system, middle[1], metres);
        local = degrees || (OSRIsProjected(system) && is_stretched(system, middle, metres));
    }
    for (int axis = 0; axis < 2; axis++) {
        int from = axis ^ place.transposed;
        if (local)
            place.offset[axis] = place.scale[axis] > 0 ? extent->min[from] : extent->max[from];
        place.scale[axis] *= metres[from];
    }

    const char *name = OSRGetName(system) ? OSRGetName(system) : "unnamed";
    const char *note =
        local ? hd_store_format(load->store, "%s, as metres east and north of %s %.10g, %s %.10g",
                                name, degrees ? "longitude" : "x", place.offset[0],
                                degrees ? "latitude" : "y", place.offset[1])
              : hd_store_format(load->store, "%s%s%s", name, unit == 1 ? "" : ", in metres",
                                turned ? ", turned so that x is east and y is north" : "");
    TRY(keep(load, system, place, note));
    if (local && !degrees)
        hd_loader_warn(load,
                       "%s: one unit of its projection is %.3f m on the ground there, so the scene "
                       "is in %s",
                       path, fabs(place.scale[1]), note);
    else if (turned)
        hd_loader_warn(load, "%s: its axes do not run east and north, so the scene is in %s", path,
                       note);
    return HD_OK;
}
