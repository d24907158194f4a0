// A host that links neither the library nor OpenMP survives unloading a plug-in that used both.
#include "check.h"

#include <dirent.h>
#include <dlfcn.h>
#include <string.h>
#include <time.h>

static int count_threads(void) {
    DIR *tasks = opendir("/proc/self/task");
    CHECK(tasks, "%s", "no list of threads");
    int count = 0;
    for (const struct dirent *task; (task = readdir(tasks));) count += task->d_name[0] != '.';
    closedir(tasks);
    return count;
}

// Gives whether OpenMP's runtime is still there.
static bool run_and_unload(const char *path, uint32_t threads) {
    void *plugin = dlopen(path, RTLD_NOW);
    CHECK(plugin, "%s", dlerror());
    void (*run)(uint32_t);
    void *found = dlsym(plugin, "plugin_run");
    Dl_info runtime;
    CHECK(found && dladdr(dlsym(plugin, "omp_get_max_threads"), &runtime), "%s", "no symbol");
    char *runtime_path = strdup(runtime.dli_fname);
    memcpy(&run, &found, sizeof run);
    run(threads);
    dlclose(plugin);
    nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
    CHECK(!dlopen(path, RTLD_NOW | RTLD_NOLOAD), "%s", "the plug-in is still loaded");
    void *kept = dlopen(runtime_path, RTLD_NOW | RTLD_NOLOAD);
    if (kept) dlclose(kept);
    free(runtime_path);
    return kept != NULL;
}

int main(int argc, char **argv) {
    CHECK(argc == 2, "%s", "name the plug-in");
    int before = count_threads(); // an emulator has some of its own
    for (int i = 0; i < 2; i++) run_and_unload(argv[1], 0);
    CHECK(count_threads() == before, "the defaults left %d threads", count_threads() - before);
    for (int i = 0; i < 2; i++) {
        CHECK(run_and_unload(argv[1], 2), "%s", "OpenMP was unloaded under its threads");
    }
}
