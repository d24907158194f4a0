// Reads which elements an OpenStreetMap file has, and which they refer to. GDAL tells neither.
#ifndef HD_SCENE_OSM_REFERENCES_H
#define HD_SCENE_OSM_REFERENCES_H

#include <stdbool.h>
#include <stdint.h>

// Each kind is made of the next.
typedef enum osm_kind {
    OSM_RELATION,
    OSM_WAY,
    OSM_NODE,
    OSM_KIND_COUNT
} osm_kind;

// Called for an element with no `member`, and then with each of its members of the next kind.
// Returns false if memory ran out.
typedef bool osm_visitor(void *context, int64_t id, const int64_t *member);

// Visits the elements of one kind in an XML or PBF file, as far as that can be read. False if
// memory ran out.
bool hd_scan_osm(const char *gdal_path, osm_kind kind, osm_visitor *visit, void *context);

#endif
