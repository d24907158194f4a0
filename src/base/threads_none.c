// For a platform with no threads of its own, such as WebAssembly.
#include "base/threads.h"

void hd_sleep_briefly(void) {
}
