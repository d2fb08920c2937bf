/* A rectangle's cone against the forces at its corners, and the support polygon's geometry. */
#include "support/test.h"

#include "controller/wrench_cone.h"
#include "geometry/polygon.h"
#include "math/qp.h"

#include <stdlib.h>

/* Whether the edges of square pyramids at the four corners can sum to `wrench`. */
static bool corners_can_exert(double friction, const double *half, const double *wrench) {
    const mnp_kernels *k = mnp_kernels_choose();
    double lower[16] = {0}, upper[16], x[16] = {0};
    mnp_arena arena = {0};
    mnp_qp qp;
    mnp_matrix A;
    for (int pass = 0; pass < 2; pass++) {
        ck_assert(pass == 0 || mnp_arena_commit(&arena));
        qp = mnp_qp_allocate(&arena, k, 16, 6);
        A = mnp_arena_matrix(&arena, 6, 16);
    }
    for (int j = 0; j < 16; j++) {
        const double m = friction / sqrt(2);
        const double corner[] = {j & 1 ? half[0] : -half[0], j & 2 ? half[1] : -half[1], 0};
        double edge[6] = {j & 4 ? m : -m, j & 8 ? m : -m, 1};
        mnp_cross(corner, edge, edge + 3);
        for (int i = 0; i < 6; i++)
            mnp_row(&A, i)[j] = edge[i];
        upper[j] = INFINITY;
    }
    const mnp_qp_constraints constraints = {
        16, lower, upper, A, wrench, wrench, .tolerance = 1e-12};
    const bool can = mnp_qp_project(&qp, NULL, &constraints, x) >= 0;
    free(arena.base);
    return can;
}

START_TEST(a_rectangle_exerts_what_its_corners_can) {
    int inside = 0;
    for (int trial = 0; trial < 3000; trial++) {
        const double half[] = {random_between(0.02, 0.2), random_between(0.02, 0.2)};
        const mnp_wrench_cone cone = mnp_wrench_cone_make(
            random_between(0.1, 1.5), (const double[]){half[0] / 0.9, half[1] / 0.9});
        double f[6];
        for (int i = 0; i < 6; i++)
            f[i] = i == 2 ? 1
                          : random_between(-0.75, 0.75) * cone.scales[i] *
                                (1 + (i == 5 || trial % 4 == 0));
        const bool holds = mnp_wrench_cone_excess(&cone, f) <= 0;
        ck_assert_int_eq(holds, corners_can_exert(cone.friction, half, f));
        inside += holds;
        mnp_wrench_cone_clip(&cone, 0.9, f);
        ck_assert(f[2] == 0.9 && corners_can_exert(cone.friction, half, f));
    }
    ck_assert(inside > 300 && inside < 2700);
}
END_TEST

/* The margin is the least, over all directions, of how far the points reach beyond x. Points on a
 * grid repeat, and lie in lines. */
START_TEST(a_polygon_has_the_margin_of_its_points) {
    for (int trial = 0; trial < 300; trial++) {
        const int count = 1 + random_below(12);
        double points[12][2] = {{0}}, x[2], least = INFINITY;
        for (int i = 0; i < 2 * count; i++)
            points[i / 2][i % 2] = trial % 2 ? random_between(-1, 1) : 0.7 * (random_below(3) - 1);
        random_fill(x, 2, 1);
        for (int step = 0; step < 20000; step++) {
            const double c = cos(step * M_PI / 1e4), s = sin(step * M_PI / 1e4);
            double reach = -INFINITY;
            for (int i = 0; i < count; i++)
                reach = fmax(reach, c * (points[i][0] - x[0]) + s * (points[i][1] - x[1]));
            least = fmin(least, reach);
        }
        const int32_t corners = mnp_wrap_polygon(points, count);
        ck_assert_double_eq_tol(mnp_polygon_margin(points[0], corners, x), least, 5e-4);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_rectangle_exerts_what_its_corners_can);
    tcase_add_test(tests, a_polygon_has_the_margin_of_its_points);
}
