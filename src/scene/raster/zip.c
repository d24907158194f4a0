// Finds the raster in a zip archive, as agencies hand them out, and unpacks it.
#include "scene/raster/formats.h"
#include "scene/text.h"

#include <cpl_conv.h>
#include <cpl_string.h>

// How likely a member is to be the terrain. Zero if it cannot be. Pictures may be previews of it.
static int likelihood(const char *name) {
    static const char *const grids[] = {".tif",  ".tiff", ".asc", ".hgt", ".bil", ".flt",
                                        ".dem",  ".dt0",  ".dt1", ".dt2", ".img", ".nc",
                                        ".gpkg", ".sdat", ".xyz", ".bt",  ".hf2", ".ter",
                                        ".grd",  ".raw",  ".r16", ".r32", ".exr", NULL};
    static const char *const pictures[] = {".png", ".pgm", ".bmp", ".jpg", ".jpeg", NULL};
    // macOS adds a hidden twin of each file.
    if (*CPLGetFilename(name) == '.' || hd_is_gzipped(name)) return 0;
    if (hd_has_any_extension(name, grids)) return 3;
    return hd_has_any_extension(name, pictures) ? 2 : hd_has_extension(name, ".txt");
}

static hd_status choose_member(const loader *load, const char *archive, char **names,
                               gdal_file *file) {
    const char *path = load->desc->terrain, *best = NULL, *rival = NULL;
    int most = 0;
    for (char **name = names; name && *name; name++) {
        int score = likelihood(*name);
        if (score > most)
            most = score, best = *name, rival = NULL;
        else if (score == most && best)
            rival = *name;
    }
    if (!best)
        return FAIL(load->error, HD_ERROR_FORMAT, "%s: %s", path,
                    names ? "has no raster of a known kind in it"
                          : "not a zip archive, or damaged, or empty");
    if (rival)
        return FAIL(
            load->error, HD_ERROR_FORMAT,
            "%s: has several rasters in it, such as %.100s and %.100s; unpack it and name one",
            path, best, rival);
    file->member = CPLStrdup(CPLSPrintf("%s/%s", archive, best));
    return HD_OK;
}

static hd_status unpack(const loader *load, gdal_file *file) {
    const char *path = load->desc->terrain;
    VSIStatBufL facts;
    if (VSIStatL(file->member, &facts) != 0) facts.st_size = 0;
    if ((uint64_t)facts.st_size >= MAX_FILE_BYTES)
        return FAIL(load->error, HD_ERROR_LIMIT, "%s: unpacks past the limit of 2 GiB", path);
    size_t size = (size_t)facts.st_size;
    if (!LIST_RESERVE(file->bytes, size + 1)) return OUT_OF_MEMORY(load->error);
    CPLErrorReset();
    VSILFILE *member = VSIFOpenL(file->member, "rb");
    if (member) {
        file->bytes.count = VSIFReadL(file->bytes.items, 1, size, member);
        VSIFCloseL(member);
    }
    file->bytes.items[file->bytes.count] = 0;
    if (size > 0 && file->bytes.count == size && CPLGetLastErrorType() < CE_Failure) return HD_OK;
    return FAIL(load->error, HD_ERROR_FORMAT, "%s: cannot unpack %.100s: %s", path,
                CPLGetFilename(file->member), hd_gdal_complaint("it is empty or damaged"));
}

hd_status hd_unzip_raster(const loader *load, gdal_file *file) {
    TRY(hd_check_plain_file(load->desc->terrain, false, load->error));
    char *archive = hd_gdal_path("/vsizip/", load->desc->terrain);
    char **names = VSIReadDirRecursive(archive);
    hd_status status = choose_member(load, archive, names, file);
    CSLDestroy(names);
    CPLFree(archive);
    return status == HD_OK ? unpack(load, file) : status;
}
