#include "base/threads.h"

#include <process.h>
#include <string.h>

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

void hd_sleep_briefly(void) {
    if (!SwitchToThread()) Sleep(1);
}

#ifdef _OPENMP
typedef struct errand {
    void (*work)(void *data);
    void *data;
} errand;

static unsigned __stdcall help(void *argument) {
    const errand *job = argument;
    job->work(job->data);
    return 0;
}

uint32_t hd_run_with_helpers(uint32_t helpers, void (*work)(void *data), void *data) {
    errand job = {work, data};
    HANDLE threads[HD_MAX_HELPERS];
    uint32_t started = 0;
    for (; started < helpers && started < HD_MAX_HELPERS; started++) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): the C library gives the handle as a number
        threads[started] = (HANDLE)_beginthreadex(NULL, 0, help, &job, 0, NULL);
        if (!threads[started]) break;
    }
    work(data);
    for (uint32_t i = 0; i < started; i++) {
        WaitForSingleObject(threads[i], INFINITE);
        CloseHandle(threads[i]);
    }
    return started;
}

int64_t hd_process_id(void) {
    return GetCurrentProcessId();
}

bool hd_process_is_fork(void) {
    return false;
}

void hd_keep_loaded(int (*function)(void)) {
    LPCWSTR address;
    memcpy(&address, &function, sizeof address);
    HMODULE library;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                       address, &library);
}
#endif
