// A file can name a URL in many places: a VRT's sources, a mask beside a GeoTIFF, a schema, a link
// to a coordinate system. So GDAL is told not to fetch, is given only drivers that read files, and
// on Linux runs on a thread to which the kernel refuses sockets, which covers the ways not
// foreseen.
#include "scene/offline.h"

#include "scene/text.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <errno.h>
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#ifdef __linux__
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#endif

#define STACK_BYTES ((size_t)64 << 20) // GDAL recurses as deep as a file nests.

static void refuse_sockets(void) {
#if defined(__linux__) && defined(SYS_socket)
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_socket, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog program = {COUNT_OF(rules), rules};
    // Both bind this thread alone. Where the kernel has no filters, the other measures remain.
    if (prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) == 0)
        prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, &program);
#endif
}

static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_context, CPLHTTPFetchWriteFunc write,
                                   void *write_context, void *context) {
    (void)url, (void)options, (void)progress, (void)progress_context;
    (void)write, (void)write_context, (void)context;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("the network is not used");
    return result;
}

static const char *const settings[][2] = {
    {"CPL_VSIL_CURL_ALLOWED_FILENAME", "none"},
    {"GDAL_HTTP_MAX_RETRY", "0"},
    {"GDAL_NUM_THREADS", "1"}, // GDAL's pool of threads is the process's, and may have sockets.
    {"GML_DOWNLOAD_WFS_SCHEMA", "NO"},
    {"GML_SKIP_RESOLVE_ELEMS", "ALL"},
    {"GTIFF_REPORT_COMPD_CS", "YES"}, // The vertical system may say that heights are in feet.
    {"AAIGRID_DATATYPE", "Float64"},  // Else the type is guessed from the first rows.
};

typedef struct job {
    hd_status (*work)(void *context);
    void *context;
    hd_status status;
} job;

static void *run_job(void *data) {
    job *task = data;
    refuse_sockets();
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (plain) uselocale(plain);
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        CPLSetThreadLocalConfigOption(settings[i][0], settings[i][1]);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLHTTPPushFetchCallback(refuse_fetch, NULL);

    task->status = task->work(task->context);

    CPLHTTPPopFetchCallback();
    CPLPopErrorHandler();
    uselocale(LC_GLOBAL_LOCALE);
    if (plain) freelocale(plain);
    return NULL;
}

hd_status hd_run_offline(hd_status (*work)(void *context), void *context, hd_error *error) {
    job task = {.work = work, .context = context};
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return OUT_OF_MEMORY(error);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_t thread;
    int failure = pthread_create(&thread, &attributes, run_job, &task);
    pthread_attr_destroy(&attributes);
    if (failure)
        return FAIL(error, HD_ERROR_MEMORY, "cannot start a thread: %s", strerror(failure));
    pthread_join(thread, NULL);
    return task.status;
}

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

static hd_status explain_refusal(const char *path, const char *local, unsigned kind,
                                 hd_error *error) {
    bool raster = kind == GDAL_OF_RASTER;
    if (CPLGetLastErrorType() >= CE_Failure)
        return FAIL(error, HD_ERROR_FORMAT, "%s: cannot be read: %s", path, CPLGetLastErrorMsg());
    char head[1024] = {0};
    VSILFILE *file = VSIFOpenL(local, "rb");
    if (file) {
        VSIFReadL(head, 1, sizeof head - 1, file);
        VSIFCloseL(file);
    }
    static const char *const pointers[] = {"<VRTDataset", "<OGRVRTDataSource", "<GDAL_WM",
                                           "<OGRWFSDataSource", "<WCS_GDAL"};
    for (size_t i = 0; i < COUNT_OF(pointers); i++)
        if (strstr(head, pointers[i]))
            return FAIL(error, HD_ERROR_FORMAT,
                        "%s: a VRT or a service description may point to the network, and is not "
                        "read; copy its data into one file with %s",
                        path, raster ? "gdal_translate" : "ogr2ogr");
    if (hd_has_extension(path, ".hgt"))
        return FAIL(error, HD_ERROR_FORMAT,
                    "%s: not a whole SRTM tile, or not named for its corner as N49E011.hgt is",
                    path);
    return FAIL(error, HD_ERROR_FORMAT, "%s: not %s", path,
                raster ? "a raster of a known kind; for a headerless file, give --raw-size"
                       : "a vector file of a known kind, such as GeoJSON or a shapefile");
}

// Shows GDAL the file's text under the file's name, with the files that describe it beside it.
static char *stand_in(const char *local, gdal_file *file) {
    snprintf(file->folder, sizeof file->folder, "/vsimem/hulldown-%p", (void *)file);
    VSIMkdir(file->folder, 0700);
    char *shown = CPLStrdup(CPLFormFilename(file->folder, CPLGetFilename(local), NULL));
    VSILFILE *handle =
        VSIFileFromMemBuffer(shown, (GByte *)file->text.items, file->text.count, false);
    if (handle) VSIFCloseL(handle);
    for (int i = 0; i < 3; i++) {
        const char *extension = i == 0 ? "prj" : "PRJ";
        char *beside = CPLStrdup(i < 2 ? CPLResetExtension(local, extension)
                                       : CPLSPrintf("%s.aux.xml", local));
        struct stat facts;
        if (stat(beside, &facts) == 0 && S_ISREG(facts.st_mode))
            CPLCopyFile(CPLFormFilename(file->folder, CPLGetFilename(beside), NULL), beside);
        CPLFree(beside);
    }
    return shown;
}

void hd_close_dataset(gdal_file *file) {
    if (file->dataset) GDALClose(file->dataset);
    if (*file->folder) VSIRmdirRecursive(file->folder);
    free(file->text.items);
    *file = (gdal_file){0};
}

hd_status hd_open_dataset(const char *path, unsigned kind, gdal_file *file, hd_error *error) {
    struct stat facts;
    if (stat(path, &facts) != 0) return FAIL(error, HD_ERROR_FILE, "%s: %s", path, strerror(errno));
    if (!S_ISREG(facts.st_mode) && !(S_ISDIR(facts.st_mode) && kind == GDAL_OF_VECTOR))
        return FAIL(error, HD_ERROR_FILE, "%s: not a plain file", path);
    if (S_ISREG(facts.st_mode) && facts.st_size == 0)
        return FAIL(error, HD_ERROR_FORMAT, "%s: the file is empty", path);

    // A leading dot keeps GDAL from taking any name for a URL or a virtual file system.
    bool zipped = kind == GDAL_OF_VECTOR && hd_has_extension(path, ".zip");
    char *local =
        CPLStrdup(CPLSPrintf("%s%s%s", zipped ? "/vsizip/" : "", *path == '/' ? "/." : "./", path));
    if (file->text.items) {
        char *shown = stand_in(local, file);
        CPLFree(local);
        local = shown;
    }
    GDALAllRegister();
    char **vector_drivers = kind == GDAL_OF_VECTOR ? list_vector_drivers() : NULL;
    static const char *const options[] = {"@WRITE_GFS=NO", "@DOWNLOAD_SCHEMA=NO", NULL};
    CPLErrorReset();
    file->dataset =
        GDALOpenEx(local, kind | GDAL_OF_READONLY,
                   kind == GDAL_OF_VECTOR ? (const char *const *)vector_drivers : raster_drivers,
                   options, NULL);
    hd_status status = file->dataset ? HD_OK : explain_refusal(path, local, kind, error);
    CSLDestroy(vector_drivers);
    CPLFree(local);
    return status;
}
