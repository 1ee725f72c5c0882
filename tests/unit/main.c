/* Runs the tests of the one suite that it is linked with, each in a process of its own. */
#include "tests/unit/suite.h"

int main(void) {
    Suite *suite = suite_create("burin");
    TCase *tests = tcase_create("unit");
    tcase_set_timeout(tests, 0);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return !passed;
}
