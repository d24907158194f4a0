// A file can name a URL in many places: a VRT's sources, a mask beside a GeoTIFF, a schema, a link
// to a coordinate system. So GDAL is told not to fetch, dataset.c gives it only drivers that read
// files, and on Linux it runs on a thread to which the kernel refuses sockets, which covers the
// ways not foreseen.
#include "scene/offline.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <errno.h>
#include <locale.h>
#include <pthread.h>
#include <string.h>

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
    {"GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE"}, // Else a truncated JPEG ends in flat grey.
    {"GML_DOWNLOAD_WFS_SCHEMA", "NO"},
    {"GML_SKIP_RESOLVE_ELEMS", "ALL"},
    {"GTIFF_REPORT_COMPD_CS", "YES"},  // The vertical system may say that heights are in feet.
    {"OSM_USE_CUSTOM_INDEXING", "NO"}, // That needs sorted ids, which editors do not write.
    {"AAIGRID_DATATYPE", "Float64"},   // Else the type is guessed from the first rows.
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
