// The guard gives IEEE 754's defaults under any host, to the caller and to every task.
#include "base/float_state.h"
#include "base/parallel.h"
#include "check.h"
#include "host_floats.h"

#include <float.h>
#include <math.h>

enum {
    TASKS = 64
};

// The widest type that the library's calls compute in.
#if defined(__i386__) || defined(_WIN32)
typedef long double widest;
#else
typedef double widest;
#endif

// Raises every exception, and tells each setting from its default.
static bool has_defaults(void) {
    volatile double zero = 0, one = 1, small = DBL_MIN, large = DBL_MAX;
    volatile double subnormal = small / 3, above = one + 0x1.8p-53, below = one + 0x1p-54;
    volatile widest third = (widest)one / 3, nothing = (widest)zero / zero;
    return isnan(zero / zero) && isinf(one / zero) && isinf(large * 2) && subnormal * 0x1p60 > 0 &&
           above > 1 && below == 1 && third == (widest)1 / 3 && !(nothing < 1);
}

static void note_defaults(void *data, uint32_t index) {
    ((bool *)data)[index] = has_defaults();
}

// A job system whose threads have the host's settings, and which leaves them set.
static void run_as_host(void *context, hd_task *task, void *data, uint32_t count) {
    host_floats_set(*(int *)context);
    uint64_t before = host_floats_read();
    for (uint32_t i = 0; i < count; i++) task(data, i);
    CHECK(host_floats_read() == before, "the state has changed");
}

static void check_loop(int settings, hd_jobs jobs) {
    bool defaults[TASKS] = {0};
    host_floats_set(settings);
    uint64_t before = host_floats_read();
    hd_float_state host = hd_float_enter();
    hd_parallel_for(&jobs, note_defaults, defaults, TASKS);
    CHECK(has_defaults(), "the caller lacks them");
    CHECK(hd_float_leave(host, HD_ERROR_LIMIT) == HD_ERROR_LIMIT, "the status is lost");
    CHECK(host_floats_read() == before, "the state has changed");
    host_floats_set(0);
    for (int i = 0; i < TASKS; i++) CHECK(defaults[i], "task %d, under settings %d", i, settings);
}

static void check_that_flags_are_kept(void) {
    host_floats_set(HOST_ROUNDING);
    CHECK(feraiseexcept(FE_DIVBYZERO | FE_OVERFLOW) == 0, "the flags cannot be set");
    uint64_t before = host_floats_read();
    hd_float_state host = hd_float_enter();
    CHECK(has_defaults(), "the caller lacks them");
    hd_float_leave(host, HD_OK);
    CHECK(host_floats_read() == before, "the state has changed");
}

int main(void) {
    for (int settings = HOST_SETTINGS; settings-- > 0;) {
        check_loop(settings, (hd_jobs){.threads = 1});
        check_loop(settings, (hd_jobs){.threads = 3});
        check_loop(settings, (hd_jobs){run_as_host, &settings, 0});
    }
    check_that_flags_are_kept();
    return 0;
}
