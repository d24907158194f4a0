#include "base/error.h"

#include <criterion/criterion.h>
#include <string.h>

Test(error, a_long_message_is_cut_short_and_a_null_error_is_fine) {
    hd_error error;
    cr_expect_eq(HD_FAIL(&error, HD_ERROR_LIMIT, "objects[%d]%1000s", 7, "."), HD_ERROR_LIMIT);
    cr_expect_eq(error.status, HD_ERROR_LIMIT);
    cr_expect_arr_eq(error.message, "objects[7] ", 11);
    cr_expect_eq(strlen(error.message), sizeof error.message - 1);
    hd_report(NULL, HD_ERROR_LIMIT, "unheard");
}

Test(error, each_status_has_a_name_of_its_own) {
    for (int a = HD_OK; a <= HD_ERROR_UNSUPPORTED + 1; a++) {
        for (int b = HD_OK; b < a; b++) {
            cr_expect_str_neq(hd_status_name((hd_status)a), hd_status_name((hd_status)b));
        }
    }
}
