#include "scene/dataset.h"

#include "scene/sidecars.h"
#include "scene/text.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

// GDAL has too many kinds of raster that point elsewhere to list, so these are the ones allowed.
static const char *const raster_drivers[] = {
    "GTiff", "AAIGrid", "GRASSASCIIGrid", "SRTMHGT", "PNG",  "BMP",     "PNM",
    "JPEG",  "EHdr",    "ENVI",           "HFA",     "DTED", "USGSDEM", "Terragen",
    "BT",    "HF2",     "Leveller",       "GSAG",    "GSBG", "GS7BG",   "SAGA",
    "XYZ",   "GPKG",    "netCDF",         NULL};

// Vector drivers that reach servers or start programs, beside those with a connection prefix.
static const char *const remote_vector_drivers[] = {
    "OGR_VRT", "WFS",  "OAPIF",    "OGCAPI",   "CSW",           "HTTP", "GMLAS", "NAS", "GPSBabel",
    "ODBC",    "PGeo", "OGR_OGDI", "PLSCENES", "Elasticsearch", "EEDA", "NGW",   NULL};

static char **list_vector_drivers(void) {
    char **names = NULL;
    for (int i = 0; i < GDALGetDriverCount(); i++) {
        GDALDriverH driver = GDALGetDriver(i);
        const char *name = GDALGetDriverShortName(driver);
        if (GDALGetMetadataItem(driver, GDAL_DCAP_VECTOR, NULL) &&
            !GDALGetMetadataItem(driver, GDAL_DMD_CONNECTION_PREFIX, NULL) &&
            CSLFindString((CSLConstList)remote_vector_drivers, name) < 0)
            names = CSLAddString(names, name);
    }
    return names;
}

const char *hd_gdal_complaint(const char *otherwise) {
    const char *message = CPLGetLastErrorMsg();
    return *message ? message : otherwise;
}

// The format that a file's extension stands for, or null. `read` tells whether that is one of the
// `allowed` drivers'.
static const char *format_of(const char *extension, CSLConstList allowed, bool *read) {
    static const char *const others[][2] = {{"7z", "7-Zip archive"},
                                            {"bz2", "bzip2 archive"},
                                            {"rar", "RAR archive"},
                                            {"tar", "tar archive"},
                                            {"tgz", "tar archive"},
                                            {"xz", "xz archive"},
                                            {"las", "LAS point cloud"},
                                            {"laz", "LAZ point cloud"},
                                            {"dds", "DirectDraw Surface"},
                                            {"ecw", "ECW"},
                                            {"sid", "MrSID"},
                                            {"psd", "Photoshop"},
                                            {"adf", "Arc/Info Binary Grid"},
                                            {"parquet", "GeoParquet"},
                                            {"fbx", "FBX model"},
                                            {"obj", "OBJ model"},
                                            {"gltf", "glTF model"},
                                            {"glb", "glTF model"}};
    const char *format = NULL;
    *read = false;
    for (int i = 0; *extension && i < GDALGetDriverCount() && !*read; i++) {
        GDALDriverH driver = GDALGetDriver(i);
        const char *listed = GDALGetMetadataItem(driver, GDAL_DMD_EXTENSIONS, NULL);
        char **extensions = CSLTokenizeString(listed ? listed : "");
        if (CSLFindString(extensions, extension) >= 0) {
            *read = CSLFindString(allowed, GDALGetDriverShortName(driver)) >= 0;
            if (*read || !format) format = GDALGetDriverLongName(driver);
        }
        CSLDestroy(extensions);
    }
    for (size_t i = 0; !format && i < COUNT_OF(others); i++)
        if (EQUAL(extension, others[i][0])) format = others[i][1];
    return format;
}

file_head hd_read_head(const char *shown) {
    file_head head = {{0}};
    VSILFILE *file = VSIFOpenL(shown, "rb");
    if (file) {
        VSIFReadL(head.text, 1, sizeof head.text - 1, file);
        VSIFCloseL(file);
    }
    return head;
}

bool hd_has_driver(GDALDatasetH dataset, const char *name) {
    return EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), name);
}

bool hd_points_elsewhere(const char *shown) {
    file_head head = hd_read_head(shown);
    static const char *const pointers[] = {"<VRTDataset", "<OGRVRTDataSource", "<GDAL_WM",
                                           "<OGRWFSDataSource", "<WCS_GDAL"};
    for (size_t i = 0; i < COUNT_OF(pointers); i++)
        if (strstr(head.text, pointers[i])) return true;
    return false;
}

static hd_status explain_refusal(const char *path, const char *shown, bool raster,
                                 CSLConstList allowed, hd_error *error) {
    file_head head = hd_read_head(shown);
    if (strstr(head.text, "\"CityJSON") || strstr(head.text, "\"CityObjects\""))
        return FAIL(error, HD_ERROR_UNSUPPORTED,
                    "%s: its format (CityJSON) is not read; convert it to glTF or OBJ, and give "
                    "that as --meshes",
                    path);
    if (CPLGetLastErrorType() >= CE_Failure)
        return FAIL(error, HD_ERROR_FORMAT, "%s: cannot be read: %s", path, CPLGetLastErrorMsg());
    if (hd_points_elsewhere(shown))
        return FAIL(error, HD_ERROR_FORMAT,
                    "%s: a VRT or a service description may point to the network, and is not "
                    "read; copy its data into one file with %s",
                    path, raster ? "gdal_translate" : "ogr2ogr");
    if (hd_has_extension(shown, ".hgt"))
        return FAIL(error, HD_ERROR_FORMAT,
                    "%s: not a whole SRTM tile, or not named for its corner as N49E011.hgt is",
                    path);
    char extension[16];
    snprintf(extension, sizeof extension, "%s", CPLGetExtension(shown));
    bool read;
    const char *format = format_of(extension, allowed, &read);
    const char *kind = raster ? "raster" : "vector file";
    // Headerless heightmaps go by these names too, which some drivers claim.
    if (!format || EQUAL(extension, "bin") || EQUAL(extension, "dat"))
        return FAIL(error, HD_ERROR_FORMAT, "%s: not a %s of a known kind%s", path, kind,
                    raster ? "; if it is bare samples with no header, give --raw-size"
                           : ", such as GeoJSON or a shapefile");
    if (read)
        return FAIL(error, HD_ERROR_FORMAT,
                    "%s: not a %s of the format that its name gives (%s), or damaged", path, kind,
                    format);
    return FAIL(error, HD_ERROR_UNSUPPORTED,
                "%s: its format (%s) is not read as a %s; convert it to %s", path, format, kind,
                raster ? "GeoTIFF" : "GeoPackage or GeoJSON");
}

// Shows GDAL the file's `bytes` under the file's name, less any ".gz", and returns that path.
static char *show_in_memory(const char *path, gdal_file *file) {
    char *original = file->member ? CPLStrdup(file->member) : hd_gdal_path("", path);
    if (hd_is_gzipped(original)) *strrchr(original, '.') = 0;
    snprintf(file->folder, sizeof file->folder, "/vsimem/hulldown-%p", (void *)file);
    VSIMkdir(file->folder, 0700);
    hd_copy_sidecars(original, file->folder);
    char *shown = CPLStrdup(CPLFormFilename(file->folder, CPLGetFilename(original), NULL));
    VSILFILE *handle =
        VSIFileFromMemBuffer(shown, (GByte *)file->bytes.items, file->bytes.count, false);
    if (handle) VSIFCloseL(handle);
    CPLFree(original);
    return shown;
}

void hd_close_dataset(gdal_file *file) {
    if (file->dataset) GDALClose(file->dataset);
    if (*file->folder) VSIRmdirRecursive(file->folder);
    free(file->bytes.items);
    CPLFree(file->member);
    *file = (gdal_file){0};
}

hd_status hd_check_plain_file(const char *path, bool or_folder, hd_error *error) {
    struct stat facts;
    if (stat(path, &facts) != 0) return FAIL(error, HD_ERROR_FILE, "%s: %s", path, strerror(errno));
    if (!S_ISREG(facts.st_mode) && !(S_ISDIR(facts.st_mode) && or_folder))
        return FAIL(error, HD_ERROR_FILE, "%s: not a plain file", path);
    if (S_ISREG(facts.st_mode) && facts.st_size == 0)
        return FAIL(error, HD_ERROR_FORMAT, "%s: the file is empty", path);
    return HD_OK;
}

char *hd_gdal_path(const char *prefix, const char *path) {
    return CPLStrdup(CPLSPrintf("%s%s%s", prefix, *path == '/' ? "/." : "./", path));
}

static hd_status open_shown(const char *path, const char *shown, unsigned kind, gdal_file *file,
                            hd_error *error) {
    bool raster = kind == GDAL_OF_RASTER;
    if (raster) TRY(hd_check_sidecars(path, shown, error));
    char **vector_drivers = raster ? NULL : list_vector_drivers();
    CSLConstList allowed = raster ? (CSLConstList)raster_drivers : vector_drivers;
    static const char *const options[] = {"@WRITE_GFS=NO", "@DOWNLOAD_SCHEMA=NO", NULL};
    CPLErrorReset();
    file->dataset =
        GDALOpenEx(shown, kind | GDAL_OF_READONLY, (const char *const *)allowed, options, NULL);
    hd_status status = file->dataset ? HD_OK : explain_refusal(path, shown, raster, allowed, error);
    CSLDestroy(vector_drivers);
    if (status != HD_OK || !raster || !hd_names_overviews(file->dataset)) return status;
    return FAIL(error, HD_ERROR_FORMAT,
                "%s: its metadata names another file as OVERVIEW_FILE, which is refused; remove "
                "that item, or the .aux.xml file that holds it",
                path);
}

hd_status hd_open_dataset(const char *path, unsigned kind, gdal_file *file, hd_error *error) {
    TRY(hd_check_plain_file(path, kind != GDAL_OF_RASTER, error));
    if (hd_is_gzipped(path) && !file->bytes.items) TRY(hd_read_bytes(path, &file->bytes, error));
    char *shown = file->bytes.items
                      ? show_in_memory(path, file)
                      : hd_gdal_path(hd_has_extension(path, ".zip") ? "/vsizip/" : "", path);
    GDALAllRegister();
    hd_status status = open_shown(path, shown, kind, file, error);
    CPLFree(shown);
    return status;
}
