/* The robots of the outside data against the numbers that Pinocchio gives, under each instruction
 * set. */
#include "support/reference.h"
#include "support/test.h"

#ifdef OUTSIDE_DATA
START_TEST(every_line_agrees) {
    use_isa(_i);
    check_reference_files(OUTSIDE_DATA "/reference/*.txt", OUTSIDE_DATA);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_line_agrees, 0, ISA_COUNT);
}
#endif
