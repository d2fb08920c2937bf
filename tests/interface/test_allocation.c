/* Bad arguments to control allocation. */
#include "support/faults.h"

enum { ROWS = 2, ACTUATORS = 4 };

static void allocations(void) {
    static const double B[ROWS * ACTUATORS] = {1, -1, 0.5, 0, 0, 0.5, 1, -1};
    static const double lower[ACTUATORS] = {0}, upper[ACTUATORS] = {5, 5, 5, 5};
    static const double weights[ACTUATORS] = {1, 2, 3, 4}, within[ROWS] = {2, 1};
    static const double beyond[ROWS] = {20, -1};
    manip_allocation *allocation = NULL;
    DEFAULTS(manip_allocation_options, options);
    options.weights = options.row_weights = weights;
    CALL(manip_allocation_create, ROWS, ACTUATORS, OPTIONS(options), made(&allocation), message());
    CALL(manip_allocation_set_matrix, handle(allocation), in(B, COUNT(B)));
    CALL(manip_allocation_set_limits, handle(allocation), limits_or_null(lower, ACTUATORS),
         limits_or_null(upper, ACTUATORS));
    for (int i = 0; i < 3; i++)
        CALL(manip_allocation_solve, handle(allocation), in(i == 1 ? beyond : within, ROWS),
             in_or_null(weights, ACTUATORS), out(ACTUATORS), out_or_null(ROWS));
    FREE(manip_allocation_free, allocation);
}

START_TEST(allocation_survives_bad_arguments) {
    try_faults(allocations, NULL);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, allocation_survives_bad_arguments);
}
