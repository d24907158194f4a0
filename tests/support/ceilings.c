// Shows in ctest's summary, as a skipped test, that this run leaves some ceilings unjudged.
#include "support/ceilings.h"

int main(void) {
    return judges_sums() ? 0 : 77;
}
