/* The project's own robots against the numbers that Pinocchio gives, under each instruction set.
 * tests/crosscheck/make_reference.py writes them. */
#include "support/reference.h"
#include "support/test.h"

START_TEST(every_line_agrees) {
    use_isa(_i);
    check_reference_files(SOURCE_DIR "/tests/data/reference/*.txt", SOURCE_DIR);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_line_agrees, 0, ISA_COUNT);
}
