// Saved worlds on the disk, in a folder of each test's own.
#define _XOPEN_SOURCE 700

#include "../checks.h"

#include "support/counting_allocator.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static char folder[] = "hulldown-test-XXXXXX";
static world_fixture *land;
static hd_world *world;
static hd_error error;
static allocations counts;

// Gives the number of files in the folder, after removing them if asked to.
static int sweep_folder(bool removing) {
    DIR *listing = opendir(".");
    if (!listing) abort();
    int count = 0;
    for (struct dirent *entry; (entry = readdir(listing));) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) continue;
        if (removing) unlink(entry->d_name);
        count++;
    }
    closedir(listing);
    return count;
}

static void enter_folder(void) {
    if (!mkdtemp(folder) || chdir(folder) != 0) abort();
    land = world_fixture_create(100, 100, 0);
    land->desc.allocator = counting_allocator(&counts);
    world = must_create(&land->desc);
}

static void leave_folder(void) {
    hd_world_destroy(world);
    world_fixture_destroy(land);
    if (!world) return; // the folder was never entered
    sweep_folder(true);
    if (chdir("..") == 0) rmdir(folder);
}

TestSuite(disk, .init = enter_folder, .fini = leave_folder);

static hd_status save_to(const char *path) {
    return hd_world_save(world, &(hd_save_desc){.path = path, .error = &error}, NULL);
}

static hd_status load_from(const char *path, uint32_t *visited) {
    hd_world *loaded;
    const hd_load_desc desc = {
        .path = path, .allocator = land->desc.allocator, .jobs.threads = 1, .error = &error};
    hd_status status = hd_world_load(&desc, &loaded);
    if (visited) *visited = count_visited(loaded);
    hd_world_destroy(loaded);
    return status;
}

static void expect_objects_in(const char *path, uint32_t expected) {
    uint32_t visited;
    cr_assert_eq(load_from(path, &visited), HD_OK, "%s", error.message);
    cr_assert_eq(visited, expected);
}

Test(disk, a_file_has_the_bytes_of_a_save_to_memory) {
    cr_assert_eq(save_to("wörld.hdw"), HD_OK);
    saved file = {malloc(1 << 20), 0};
    FILE *stream = fopen("wörld.hdw", "rb");
    if (!stream || !file.bytes) abort();
    file.size = fread(file.bytes, 1, 1 << 20, stream);
    cr_assert_eq(fclose(stream), 0);
    cr_assert(same_bytes(file, save_world(world)));
    expect_objects_in("wörld.hdw", 300);

    hd_tile *tile;
    cr_assert_eq(hd_tile_save(world->tiles[2], &(hd_save_desc){.path = "./tile"}, NULL), HD_OK);
    cr_assert_eq(hd_tile_load(world, &(hd_load_desc){.path = "tile"}, &tile), HD_OK);
    cr_assert(same_bytes(save_tile(tile), save_tile(world->tiles[2])));
    hd_tile_destroy(tile);
    cr_assert_eq(sweep_folder(false), 2);
}

Test(disk, replacing_a_file_keeps_its_mode_and_a_link_to_it) {
    cr_assert_eq(save_to("old"), HD_OK);
    cr_assert(chmod("old", 0660) == 0 && symlink("old", "link") == 0);
    cr_assert_eq(hd_world_enable(world, 0, false), HD_OK);
    cr_assert_eq(save_to("link"), HD_OK);
    expect_objects_in("old", 299);
    struct stat about;
    cr_assert(stat("old", &about) == 0 && (about.st_mode & 0777) == 0660);
    cr_assert(lstat("link", &about) == 0 && S_ISLNK(about.st_mode));
}

// Saves in a child that may write only so much, and gives how the child ended.
static int save_with_little_room(void (*on_excess)(int)) {
    pid_t child = fork();
    if (child == 0) {
        (void)signal(SIGXFSZ, on_excess);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){9000, 9000});
        _exit(save_to("world") == HD_ERROR_FILE && strstr(error.message, "world: cannot write")
                  ? 0
                  : 1);
    }
    int ending = -1;
    cr_assert_eq(waitpid(child, &ending, 0), child);
    return ending;
}

static void die(int signal) {
    (void)signal;
    kill(getpid(), SIGKILL);
}

Test(disk, a_full_disk_or_a_kill_leaves_the_old_file_whole) {
    cr_assert_eq(save_to("world"), HD_OK);
    cr_assert_eq(hd_world_enable(world, 0, false), HD_OK);
    cr_assert_eq(save_with_little_room(SIG_IGN), 0);
    expect_objects_in("world", 300);
    cr_assert_eq(sweep_folder(false), 1, "a failed save takes its draft away");

    int ending = save_with_little_room(die);
    cr_assert(WIFSIGNALED(ending));
    expect_objects_in("world", 300);
    cr_assert_eq(save_to("world"), HD_OK);
    expect_objects_in("world", 299);
}

Test(disk, a_path_that_cannot_serve_is_named_with_its_cause) {
    expect_refusal(load_from("absent.hdw", NULL), &error, HD_ERROR_FILE,
                   "absent.hdw: cannot open the file: No such");
    expect_refusal(save_to("absent/world"), &error, HD_ERROR_FILE, "absent/world: cannot create");
    cr_assert_eq(mkfifo("pipe", 0600), 0);
    expect_refusal(load_from("pipe", NULL), &error, HD_ERROR_FILE, "not an ordinary file");
    expect_refusal(save_to("pipe"), &error, HD_ERROR_FILE, "not an ordinary file");
    expect_refusal(load_from(".", NULL), &error, HD_ERROR_FILE, "not an ordinary file");
    cr_assert(save_to("short") == HD_OK && truncate("short", 5000) == 0);
    expect_refusal(load_from("short", NULL), &error, HD_ERROR_FORMAT, "short: truncated");
}

Test(disk, each_allocation_may_fail_with_no_leak) {
    size_t held = counts.live_bytes;
    for (int loading = 0; loading < 2; loading++) {
        hd_status status = HD_ERROR_MEMORY;
        for (counts.failing_call = 1; status != HD_OK; counts.failing_call++) {
            counts.calls = 0;
            status = loading ? load_from("world", NULL) : save_to("world");
            REQUIRE(status == (counts.calls < counts.failing_call ? HD_OK : HD_ERROR_MEMORY));
            REQUIRE(counts.live_bytes == held);
        }
    }
    cr_assert_eq(sweep_folder(false), 1);
}
