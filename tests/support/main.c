#include "support/test.h"

#include <stdio.h>

int main(void) {
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 600);
    add_tests(tests);
    Suite *suite = suite_create("manip");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int run = srunner_ntests_run(runner);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    if (run == 0)
        fputs("error: no test case ran\n", stderr);
    return run == 0 || failed > 0;
}
