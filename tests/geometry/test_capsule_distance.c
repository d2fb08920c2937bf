/* Distances between capsules, against a search and closed forms. */
#include "support/test.h"

#include "geometry/capsule_distance.h"

enum { GENERAL, PARALLEL, NEARLY_PARALLEL, FIRST_SPHERE, SECOND_SPHERE, SPHERES, FAMILIES };

static double distance_at(const mnp_capsule *a, double s, const mnp_capsule *b, double t) {
    double square = 0;
    for (int i = 0; i < 3; i++) {
        double offset = a->start[i] + s * (a->end[i] - a->start[i]) - b->start[i] -
                        t * (b->end[i] - b->start[i]);
        square += offset * offset;
    }
    return sqrt(square) - a->radius - b->radius;
}

/* The distance is convex in s and t, so ternary searches find its minimum. */
static double search_second(const mnp_capsule *a, double s, const mnp_capsule *b) {
    double low = 0, high = 1;
    while (high - low > 1e-10) {
        double third = (high - low) / 3;
        if (distance_at(a, s, b, low + third) < distance_at(a, s, b, high - third))
            high -= third;
        else
            low += third;
    }
    return distance_at(a, s, b, low);
}

static double search(const mnp_capsule *a, const mnp_capsule *b) {
    double low = 0, high = 1;
    while (high - low > 1e-10) {
        double third = (high - low) / 3;
        if (search_second(a, low + third, b) < search_second(a, high - third, b))
            high -= third;
        else
            low += third;
    }
    return search_second(a, low, b);
}

static void draw(int family, mnp_capsule *a, mnp_capsule *b) {
    mnp_capsule *both[] = {a, b};
    for (int i = 0; i < 2; i++) {
        random_fill(both[i]->start, 3, 1);
        random_fill(both[i]->end, 3, 1);
        both[i]->radius = random_between(0, 0.3);
    }
    double ratio = random_between(-2, 2);
    for (int i = 0; i < 3; i++) {
        if (family == PARALLEL || family == NEARLY_PARALLEL)
            b->end[i] = b->start[i] + ratio * (a->end[i] - a->start[i]);
        if (family == NEARLY_PARALLEL)
            b->end[i] += random_between(-1e-6, 1e-6);
        if (family == FIRST_SPHERE || family == SPHERES)
            a->end[i] = a->start[i];
        if (family == SECOND_SPHERE || family == SPHERES)
            b->end[i] = b->start[i];
    }
}

static double from_axis(const mnp_capsule *capsule, const double *p) {
    mnp_capsule point = {{p[0], p[1], p[2]}, {p[0], p[1], p[2]}, 0};
    return search_second(&point, 0, capsule) + capsule->radius;
}

START_TEST(the_points_are_the_closest_and_lie_on_the_axes) {
    random_seed((uint64_t)_i);
    for (int run = 0; run < 200; run++) {
        mnp_capsule a, b;
        mnp_closest_points found[MNP_MAX_CAPSULE_POINTS];
        draw(_i, &a, &b);
        mnp_capsule_distance(&a, &b, found);
        int count = 1 + mnp_capsule_end_points(&a, &b, found + 1);
        ck_assert_int_eq(count, mnp_is_sphere(&a) || mnp_is_sphere(&b) ? 1 : 5);
        double expected = search(&a, &b), smallest = INFINITY;
        for (int i = 0; i < count; i++)
            smallest = fmin(smallest, found[i].distance);
        ck_assert_double_eq_tol(smallest, expected, 1e-8);
        /* The header's bound, for axes that are at most 2 √3 long. */
        ck_assert_double_eq_tol(found[0].distance, expected, _i == NEARLY_PARALLEL ? 3.5e-7 : 1e-8);
        for (const mnp_closest_points *pair = found; pair < found + count; pair++) {
            double length = pair->distance + a.radius + b.radius;
            double first[3];
            for (int i = 0; i < 3; i++)
                first[i] = pair->points[1][i] + length * pair->normal[i];
            assert_close(first, pair->points[0], 3, 1e-12);
            ck_assert_double_le(from_axis(&a, pair->points[0]), 1e-8);
            ck_assert_double_le(from_axis(&b, pair->points[1]), 1e-8);
        }
    }
}
END_TEST

/* The closest point is at one end or the other, by the sign of the tilt. */
START_TEST(both_ends_of_a_nearly_parallel_rod_are_found) {
    double tilt = _i ? 1e-4 : -1e-4;
    const mnp_capsule rod = {{-1, 0, 1 - tilt}, {1, 0, 1 + tilt}, 0.1};
    const mnp_capsule bar = {{-3, 0, 0}, {3, 0, 0}, 0.2};
    mnp_closest_points found[MNP_MAX_CAPSULE_POINTS];
    mnp_capsule_distance(&rod, &bar, found);
    ck_assert_int_eq(mnp_capsule_end_points(&rod, &bar, found + 1), 4);
    ck_assert_double_eq_tol(found[0].points[0][0], _i ? -1 : 1, 1e-12);
    ck_assert_double_eq_tol(found[1].distance, 0.7 - tilt, 1e-12);
    ck_assert_double_eq_tol(found[2].distance, 0.7 + tilt, 1e-12);
}
END_TEST

START_TEST(crossing_axes_overlap_by_both_radii_and_have_a_unit_normal) {
    const mnp_capsule a = {{-1, 0, 0}, {1, 0, 0}, 0.1};
    const mnp_capsule b = {{0, -1, 0}, {0, 2, 0}, 0.2};
    mnp_closest_points found;
    mnp_capsule_distance(&a, &b, &found);
    ck_assert_double_eq_tol(found.distance, -0.3, 1e-12);
    assert_close(found.normal, ((double[]){0, 0, 1}), 3, 1e-12);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_points_are_the_closest_and_lie_on_the_axes, 0, FAMILIES);
    tcase_add_loop_test(tests, both_ends_of_a_nearly_parallel_rod_are_found, 0, 2);
    tcase_add_test(tests, crossing_axes_overlap_by_both_radii_and_have_a_unit_normal);
}
