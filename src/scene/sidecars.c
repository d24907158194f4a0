#include "scene/sidecars.h"

#include "scene/text.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <ctype.h>
#include <stdio.h>
#include <sys/stat.h>

void hd_copy_sidecars(const char *original, const char *folder) {
    // Those that begin with a dot follow the whole name. The rest replace its extension.
    static const char *const endings[] = {"prj", "hdr", "sgrd", "tfw", "tifw",     "pgw",
                                          "jgw", "bpw", "blw",  "wld", ".aux.xml", ".msk"};
    for (size_t i = 0; i < 2 * COUNT_OF(endings); i++) {
        char ending[16];
        snprintf(ending, sizeof ending, "%s", endings[i / 2]);
        for (char *at = ending; i % 2 && *at; at++) *at = (char)toupper(*at);
        char *beside = CPLStrdup(*ending == '.' ? CPLSPrintf("%s%s", original, ending)
                                                : CPLResetExtension(original, ending));
        VSIStatBufL facts;
        if (VSIStatL(beside, &facts) == 0 && S_ISREG(facts.st_mode) &&
            (uint64_t)facts.st_size <= MAX_FILE_BYTES)
            CPLCopyFile(CPLFormFilename(folder, CPLGetFilename(beside), NULL), beside);
        CPLFree(beside);
    }
}

bool hd_names_overviews(GDALDatasetH dataset) {
    return GDALGetMetadataItem(dataset, "OVERVIEW_FILE", "OVERVIEWS") != NULL;
}

static bool is_plain_raster(const char *path) {
    static const char *const drivers[] = {"GTiff", "HFA", NULL};
    if (hd_points_elsewhere(path)) return false;
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_RASTER | GDAL_OF_READONLY, drivers, NULL, NULL);
    if (!dataset) return false;
    bool plain = !hd_names_overviews(dataset);
    GDALClose(dataset);
    return plain;
}

// GDAL looks for a.tif.msk and a.tif.ovr in any case, and then for theirs, such as a.tif.ovr.ovr.
static bool is_mask_or_overview(const char *name, const char *raster) {
    return STARTS_WITH_CI(name, raster) && name[strlen(raster)] == '.' &&
           hd_has_any_extension(name, (const char *[]){".msk", ".ovr", NULL}) &&
           !hd_is_gzipped(name);
}

// It also looks for a.aux and a.tif.aux, and opens those that start as Erdas's files do.
static bool is_auxiliary(const char *name, const char *raster) {
    return hd_has_extension(name, ".aux") && EQUALN(name, raster, strlen(CPLGetBasename(raster)));
}

hd_status hd_check_sidecars(const char *path, const char *shown, hd_error *error) {
    char *folder = CPLStrdup(CPLGetPath(shown)), **names = VSIReadDir(folder);
    const char *raster = CPLGetFilename(shown);
    // A folder that cannot be listed may still let its files be opened.
    static const char *const endings[] = {"msk", "MSK", "ovr", "OVR", "aux", "AUX"};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        names = CSLAddString(names, CPLSPrintf("%s.%s", raster, endings[i]));
    hd_status status = HD_OK;
    // Opening a mask would open its own .aux, so those come first.
    for (int masks = 0; masks < 2; masks++) {
        for (char **name = names; *name && status == HD_OK; name++) {
            if (!(masks ? is_mask_or_overview : is_auxiliary)(*name, raster)) continue;
            char *beside = CPLStrdup(CPLFormFilename(folder, *name, NULL));
            VSIStatBufL facts;
            if (VSIStatL(beside, &facts) == 0 &&
                (!S_ISREG(facts.st_mode) ||
                 (masks ? !is_plain_raster(beside) : hd_points_elsewhere(beside))))
                status = FAIL(error, HD_ERROR_FORMAT,
                              "%s: the mask or overview %.100s is refused, since it is not a plain "
                              "GeoTIFF, and a VRT or the like may open other files; remove it",
                              path, *name);
            CPLFree(beside);
        }
    }
    CSLDestroy(names);
    CPLFree(folder);
    return status;
}
