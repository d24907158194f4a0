#include "scratch.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static char folder[4096], warned[4096];
static hd_scene scene;
static hd_scene_desc last_desc;
static hd_scene_cameras cameras;
static hd_error error;

void enter_scratch(void) {
    const char *temporary = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/hulldown-XXXXXX", temporary ? temporary : "/tmp");
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
}

static int remove_entry(const char *path, const struct stat *facts, int type, struct FTW *walk) {
    (void)facts, (void)type, (void)walk;
    return remove(path);
}

void leave_scratch(void) {
    hd_scene_free_cameras(&cameras);
    hd_scene_free(&scene);
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *put_bytes(const char *name, const void *bytes, size_t size) {
    FILE *file = fopen(name, "wb");
    cr_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
    return name;
}

const char *put(const char *name, const char *text) {
    return put_bytes(name, text, strlen(text));
}

static void keep_warning(void *context, const char *message) {
    (void)context;
    size_t used = strlen(warned);
    snprintf(warned + used, sizeof warned - used, "%s\n", message);
}

static hd_status try_load(hd_scene_desc desc) {
    hd_scene_free(&scene);
    warned[0] = error.message[0] = 0;
    desc.warn = keep_warning;
    desc.error = &error;
    last_desc = desc;
    return hd_scene_load(&desc, &scene);
}

void cut_short(const char *name, double part) {
    struct stat facts;
    cr_assert(stat(name, &facts) == 0 &&
              truncate(name, (off_t)(part * (double)facts.st_size)) == 0);
}

hd_scene *load(hd_scene_desc desc) {
    cr_assert_eq(try_load(desc), HD_OK, "%s", error.message);
    return &scene;
}

const char *refusal(hd_scene_desc desc) {
    cr_expect_neq(try_load(desc), HD_OK);
    cr_expect_null(scene.store);
    return error.message;
}

const hd_scene_cameras *read_cameras(const char *path, const char *text) {
    hd_scene_free_cameras(&cameras);
    warned[0] = 0;
    hd_status status = path ? hd_scene_read_cameras(&last_desc, &scene, path, &cameras)
                            : hd_scene_parse_cameras(&last_desc, &scene, &text, 1, &cameras);
    if (status == HD_OK) return &cameras;
    keep_warning(NULL, error.message);
    return NULL;
}

const char *warnings(void) {
    return warned;
}

void expect_box(const hd_scene *scene, uint32_t object, hd_box expected, double error) {
    cr_assert_lt(object, hd_scene_object_count(scene));
    hd_box bounds = hd_scene_object_bounds(scene, object);
    for (int axis = 0; axis < 3; axis++) {
        EXPECT_NEAR(bounds.min[axis], expected.min[axis], error);
        EXPECT_NEAR(bounds.max[axis], expected.max[axis], error);
    }
}

const char *real_file(const char *name) {
    static char paths[2][4096];
    static int last;
    const char *data = getenv("HULLDOWN_DATA");
    if (!data || !*data) {
        fprintf(stderr, "skipped %s: HULLDOWN_DATA is not set\n", name);
        leave_scratch();
        cr_skip_test();
    }
    last = !last;
    snprintf(paths[last], sizeof paths[last], "%s/%s", data, name);
    return paths[last];
}
