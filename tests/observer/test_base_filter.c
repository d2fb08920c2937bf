/* The base filter against closed forms, a batch solution and the statistics of its errors. */
#include "observer/planar.h"
#include "support/intercept.h"

#include <lapacke.h>
#include <stdio.h>
#include <string.h>

enum { POSE = MANIP_MEASURED_POSE, POSITION = MANIP_MEASURED_POSITION, YAW = MANIP_MEASURED_YAW };

static const double at_rest[3] = {0}, centimetre[9] = {1e-4, 0, 0, 0, 1e-4, 0, 0, 0, 1e-4};

/* The outcome, or a negative status. */
static int32_t add(manip_base_filter *filter, const double *pose, const double *R, double age,
                   int32_t measured) {
    int32_t outcome = -1;
    manip_status status = manip_base_filter_add_fix(filter, pose, R, age, measured, &outcome);
    return status < 0 ? status : outcome;
}

static void wait_for(manip_base_filter *filter, int steps, double period) {
    double q[3];
    for (int i = 0; i < steps; i++)
        ck_assert_int_ge(manip_base_filter_step(filter, at_rest, period, q, NULL), 0);
}

static manip_base_filter_report report_of(const manip_base_filter *filter) {
    manip_base_filter_report report = {.size = sizeof report};
    assert_ok(manip_base_filter_describe(filter, &report));
    return report;
}

/* Three half turns about the centre (−vy, vx) / ω, in one step or many; and nearly straight. */
START_TEST(odometry_is_exact_on_arcs) {
    const int steps = (int[]){1, 7, 3000}[_i];
    const double twist[3] = {0.6, 0.2, 0.5}, time = 3 * M_PI / 0.5;
    manip_base_filter *filter = filter_with(NULL);
    double q[3], v[3];
    for (int i = 0; i < steps; i++)
        assert_ok(manip_base_filter_step(filter, twist, time / steps, q, v));
    assert_close(q, ((double[]){-0.8, 2.4, 3 * M_PI}), 3, 1e-12);
    assert_close(v, ((double[]){-0.6, -0.2, 0.5}), 3, 1e-11);
    assert_ok(manip_base_filter_reset(filter, NULL, NULL, 0));
    assert_ok(manip_base_filter_step(filter, (double[]){1, 0, 1e-9}, 2, q, v));
    ck_assert_double_eq_tol(q[1], 2e-9, 1e-22);
    manip_base_filter_free(filter);
}
END_TEST

/* Over a straight distance d the yaw's variance is k d, and adds k d³ / 3 sideways. */
START_TEST(covariance_grows_with_the_distance) {
    manip_base_filter_options options = filter_defaults();
    memcpy(options.noise_per_meter, (double[]){0.01, 0.02, 0.03}, sizeof(double[3]));
    memset(options.noise_per_second, 0, sizeof(double[3]));
    manip_base_filter *filter = filter_with(&options);
    const double d = 4, k = 9e-4, speed = _i ? 2 : 0.25;
    double q[3], P[9];
    assert_ok(manip_base_filter_reset(filter, (double[]){0, 0, M_PI / 2}, NULL, 0));
    for (int i = 0; i < 1000; i++)
        assert_ok(
            manip_base_filter_step(filter, (double[]){speed, 0, 0}, d / speed / 1000, q, NULL));
    assert_ok(manip_base_filter_estimate(filter, NULL, P));
    const double expected[9] = {
        4e-4 * d + k * d * d * d / 3, 0, -k * d * d / 2, 0, 1e-4 * d, 0, -k * d * d / 2, 0, k * d};
    assert_close(P, expected, 9, 1e-8);
    manip_base_filter_free(filter);
}
END_TEST

/* A drive with fixes of all kinds at any time, whose yaw passes π. */
enum { STEPS = 60, FIXES = 12, UNKNOWNS = 3 * (STEPS + 1), MAX_ROWS = UNKNOWNS + 3 * FIXES };
#define PERIOD 0.05

typedef struct {
    double time, z[3];
    int32_t measured;
    int arrival; /* after this step */
} fix;

typedef struct {
    manip_base_filter_options options;
    double scale; /* of all noise */
    double twists[STEPS][3], truth[STEPS + 1][3];
    fix fixes[FIXES];
} journey;

static const double start[3] = {1, -2, 2.6}, start_deviation = 0.05;
static const double fix_root[9] = {0.02, 0, 0, 0.01, 0.03, 0, 0.005, -0.01, 0.02}; /* R = L Lᵀ */

static double step_deviation(const journey *j, int k, int i) {
    const double *twist = j->twists[k];
    return sqrt(PERIOD * (pow(j->options.noise_per_meter[i], 2) * hypot(twist[0], twist[1]) +
                          pow(j->options.noise_per_radian[i], 2) * fabs(twist[2]) +
                          pow(j->options.noise_per_second[i], 2)));
}

/* Step k, with `slip` halfway in units of its deviation. */
static void take_step(const journey *j, int k, const double *slip, double *pose) {
    double motion[3];
    for (int i = 0; i < 3; i++)
        motion[i] = slip[i] * step_deviation(j, k, i);
    drive(pose, j->twists[k], PERIOD / 2);
    displace(pose, motion);
    drive(pose, j->twists[k], PERIOD / 2);
}

static void make_fix(const journey *j, int index, bool between_steps, fix *made) {
    const int k = random_below(STEPS);
    const double part = between_steps ? random_between(0, PERIOD) : 0;
    const double n[3] = {random_normal(), random_normal(), random_normal()};
    *made = (fix){.time = k * PERIOD + part + 1e-12,
                  .measured = (int32_t[]){POSE, POSE, POSITION, YAW}[index % 4],
                  .arrival = k + random_below(STEPS - k)};
    memcpy(made->z, j->truth[k], sizeof made->z);
    drive(made->z, j->twists[k], part);
    for (int i = 0; i < 9; i++)
        made->z[i / 3] += j->scale * fix_root[i] * n[i % 3];
    made->z[2] = wrapped(made->z[2]);
}

static journey make_journey(double scale, bool between_steps) {
    journey j = {.options = filter_defaults(), .scale = scale};
    for (int i = 0; i < 3; i++) {
        j.options.noise_per_meter[i] *= scale * (1 + i);
        j.options.noise_per_radian[i] *= scale;
        j.options.noise_per_second[i] *= scale * 10;
        j.truth[0][i] = start[i] + scale * start_deviation * random_normal();
    }
    for (int k = 0; k < STEPS; k++) {
        memcpy(j.twists[k], (double[]){0.8, 0.3 * sin(0.2 * k), 0.5 + cos(0.1 * k)},
               sizeof j.twists[k]);
        memcpy(j.truth[k + 1], j.truth[k], sizeof j.truth[k]);
        take_step(&j, k, (double[]){random_normal(), random_normal(), random_normal()},
                  j.truth[k + 1]);
    }
    for (int i = 0; i < FIXES; i++)
        make_fix(&j, i, between_steps, &j.fixes[i]);
    return j;
}

static void fix_covariance(const journey *j, double *R) {
    memset(R, 0, sizeof(double[9]));
    for (int i = 0; i < 27; i++)
        R[i / 3] += pow(j->scale, 2) * fix_root[i / 9 * 3 + i % 3] * fix_root[i % 9];
}

/* Returns the number of outliers. */
static int run_filter(const journey *j, double *pose, double *P) {
    manip_base_filter *filter = filter_with(&j->options);
    const double variance = pow(j->scale * start_deviation, 2);
    double R[9], q[3];
    int outliers = 0;
    fix_covariance(j, R);
    assert_ok(manip_base_filter_reset(
        filter, start, (double[]){variance, 0, 0, 0, variance, 0, 0, 0, variance}, 0));
    for (int k = 0; k < STEPS; k++) {
        manip_base_filter_step(filter, j->twists[k], PERIOD, q, NULL);
        for (const fix *f = j->fixes; f < j->fixes + FIXES; f++)
            if (f->arrival == k)
                outliers += add(filter, f->z, R, (k + 1) * PERIOD - f->time, f->measured) !=
                            MANIP_FIX_TAKEN;
    }
    assert_ok(manip_base_filter_estimate(filter, pose, P));
    manip_base_filter_free(filter);
    return outliers;
}

/* The unknowns u are the start's error and every step's slip, in deviations. Writes the whitened
 * residuals of them and of the fixes, with the last pose after them, and returns their number. */
static int batch_residuals(const journey *j, const double *u, double *r) {
    double poses[STEPS + 1][3], R[9];
    for (int i = 0; i < 3; i++)
        poses[0][i] = start[i] + j->scale * start_deviation * u[i];
    for (int k = 0; k < STEPS; k++)
        take_step(j, k, u + 3 * (k + 1), memcpy(poses[k + 1], poses[k], sizeof poses[k]));
    memcpy(r, u, sizeof(double[UNKNOWNS]));
    int rows = UNKNOWNS;
    for (const fix *f = j->fixes; f < j->fixes + FIXES; f++) {
        const double *x = poses[lround(f->time / PERIOD)];
        const double e[3] = {x[0] - f->z[0], x[1] - f->z[1], wrapped(x[2] - f->z[2])};
        fix_covariance(j, R);
        if (f->measured == YAW) {
            r[rows++] = e[2] / sqrt(R[8]);
            continue;
        }
        const int count = f->measured == POSITION ? 2 : 3;
        for (int i = 0; i < count; i++) {
            r[rows + i] = e[i] / j->scale;
            for (int m = 0; m < i; m++)
                r[rows + i] -= fix_root[3 * i + m] * r[rows + m];
            r[rows + i] /= fix_root[4 * i];
        }
        rows += count;
    }
    memcpy(r + rows, poses[STEPS], sizeof poses[0]);
    return rows;
}

/* Gauss-Newton on the whole drive, by finite differences. With the residuals' Jacobian J and the
 * last pose's D, that pose has the covariance D (JᵀJ)⁻¹ Dᵀ. */
static void solve_batch(const journey *j, double *pose, double *P) {
    static double J[UNKNOWNS][MAX_ROWS + 3], normal[UNKNOWNS][UNKNOWNS], sides[4][UNKNOWNS];
    double u[UNKNOWNS] = {0}, r[MAX_ROWS + 3];
    int rows = batch_residuals(j, u, r);
    for (int iteration = 0; iteration < 3; iteration++) {
        for (int a = 0; a < UNKNOWNS; a++) {
            u[a] += 0.01;
            batch_residuals(j, u, J[a]);
            u[a] -= 0.01;
            sides[3][a] = 0;
            for (int i = 0; i < rows + 3; i++)
                J[a][i] = (J[a][i] - r[i]) / 0.01;
            for (int i = 0; i < rows; i++)
                sides[3][a] += J[a][i] * r[i];
            for (int i = 0; i < 3; i++)
                sides[i][a] = J[a][rows + i];
        }
        memset(normal, 0, sizeof normal);
        for (int a = 0; a < UNKNOWNS * UNKNOWNS; a++)
            for (int i = 0; i < rows; i++)
                normal[a / UNKNOWNS][a % UNKNOWNS] += J[a / UNKNOWNS][i] * J[a % UNKNOWNS][i];
        assert_ok(LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', UNKNOWNS, 4, normal[0], UNKNOWNS, sides[0],
                                UNKNOWNS));
        for (int a = 0; a < UNKNOWNS; a++)
            u[a] -= sides[3][a];
        batch_residuals(j, u, r);
    }
    memcpy(pose, r + rows, sizeof(double[3]));
    memset(P, 0, sizeof(double[9]));
    for (int i = 0; i < 9; i++)
        for (int a = 0; a < UNKNOWNS; a++)
            P[i] += J[a][rows + i / 3] * sides[i % 3][a];
}

/* The two linearise at other points, so the noise is small here. */
START_TEST(late_fixes_give_the_batch_solution) {
    random_seed((uint64_t)_i + 1);
    journey j = make_journey(0.01, false);
    j.options.gate = INFINITY;
    double pose[3], P[9], best[3], best_P[9], worst_pose = 0, worst_P = 0;
    ck_assert_int_eq(run_filter(&j, pose, P), 0);
    solve_batch(&j, best, best_P);
    for (int i = 0; i < 9; i++) {
        double row = sqrt(best_P[i / 3 * 4]), column = sqrt(best_P[i % 3 * 4]);
        worst_pose = fmax(worst_pose, fabs(pose[i / 3] - best[i / 3]) / row);
        worst_P = fmax(worst_P, fabs(P[i] - best_P[i]) / (row * column));
        ck_assert(isfinite(pose[i / 3] + P[i] + best[i / 3] + row));
    }
    printf("from the batch solution: %.2g deviations, and %.2g of the covariance\n", worst_pose,
           worst_P);
    ck_assert_double_le(worst_pose, 0.01);
    ck_assert_double_le(worst_P, 0.01);
}
END_TEST

/* Also for the verdicts: one fix is wild, and in every other drive the base is carried off. */
START_TEST(the_order_of_arrival_does_not_matter) {
    random_seed((uint64_t)_i + 10);
    journey j = make_journey(1, true);
    j.options.relocalization_time = 0.2;
    j.fixes[0].z[1] += 3;
    for (fix *f = j.fixes; _i % 2 && f < j.fixes + FIXES; f++)
        f->z[0] += f->time > 0.5 ? 2 : 0;
    double late[12], on_time[12];
    ck_assert_int_ge(run_filter(&j, late, late + 3), 1);
    for (fix *f = j.fixes; f < j.fixes + FIXES; f++)
        f->arrival = (int)(f->time / PERIOD);
    run_filter(&j, on_time, on_time + 3);
    assert_close(late, on_time, 12, 1e-12);
}
END_TEST

/* eᵀ P⁻¹ e is chi-square with 3 degrees of freedom: a mean of 3, and 5 % above 7.815. The bounds
 * are 3.3 standard errors, which a consistent filter misses once in a thousand. */
START_TEST(the_covariance_is_consistent) {
    enum { RUNS = 2000 };
    random_seed(3);
    double mean = 0, beyond = 0, outliers = 0;
    for (int run = 0; run < RUNS; run++) {
        journey j = make_journey(1, false);
        double e[3], weighted[3], P[9];
        outliers += run_filter(&j, e, P);
        for (int i = 0; i < 3; i++)
            weighted[i] = e[i] -= j.truth[STEPS][i];
        assert_ok(LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', 3, 1, P, 3, weighted, 3));
        double squared = e[0] * weighted[0] + e[1] * weighted[1] + e[2] * weighted[2];
        mean += squared / RUNS;
        beyond += (squared > 7.815) / (double)RUNS;
    }
    printf("chi-square: mean %.3f, %.2f %% beyond 7.815; %.3f %% of the fixes refused\n", mean,
           100 * beyond, 100 * outliers / (RUNS * FIXES));
    ck_assert_double_eq_tol(mean, 3, 3.3 * sqrt(6.0 / RUNS));
    ck_assert_double_eq_tol(beyond, 0.05, 3.3 * sqrt(0.05 * 0.95 / RUNS));
    ck_assert_double_le(outliers / (RUNS * FIXES), 0.002);
}
END_TEST

/* Fixes at 10 Hz of a base at rest: good ones, then for `steps` those of `wrong`. */
static manip_base_filter *mislead(const double *wrong, int steps, int wild_every) {
    manip_base_filter *filter = filter_with(NULL);
    for (int k = -10; k < steps; k++) {
        const double wild[3] = {random_between(5, 50), random_between(-50, 50), 0};
        wait_for(filter, 1, 0.1);
        add(filter,
            k < 0                              ? at_rest
            : k % wild_every == wild_every - 1 ? wild
                                               : wrong,
            centimetre, 0, POSE);
    }
    return filter;
}

START_TEST(outliers_must_agree_and_last) {
    const double elsewhere[3] = {1, -2, 3};
    const struct {
        int steps, wild_every, relocalizations;
    } cases[] = {{10, 99, 0}, {12, 99, 1}, {200, 1, 0}, {14, 4, 1}};
    random_seed(4);
    manip_base_filter *filter = mislead(elsewhere, cases[_i].steps, cases[_i].wild_every);
    double pose[3];
    assert_ok(manip_base_filter_estimate(filter, pose, NULL));
    assert_close(pose, cases[_i].relocalizations ? elsewhere : at_rest, 3, 1e-12);
    ck_assert_int_eq(report_of(filter).relocalizations, cases[_i].relocalizations);
    if (!cases[_i].relocalizations)
        ck_assert_double_eq_tol(report_of(filter).fix_age, 0.1 * cases[_i].steps, 1e-9);
    manip_base_filter_free(filter);
}
END_TEST

/* A second source beside one that is 1 m off. If it measures the position, it holds the estimate,
 * though it is the slower. A compass has no say in that. */
START_TEST(a_second_source_vetoes_only_what_it_measures) {
    manip_base_filter *filter = filter_with(NULL);
    int relocalized = 0;
    for (int k = 0; k < 50; k++) {
        wait_for(filter, 1, 0.1);
        relocalized +=
            add(filter, (double[]){1, 0, 2}, centimetre, 0, POSITION) == MANIP_FIX_RELOCALIZED;
        if (k % 5 == 0)
            ck_assert_int_eq(add(filter, at_rest, centimetre, 0, _i ? YAW : POSE), MANIP_FIX_TAKEN);
    }
    double pose[3];
    assert_ok(manip_base_filter_estimate(filter, pose, NULL));
    assert_close(pose, ((double[]){_i, 0, 0}), 3, 1e-12);
    ck_assert_int_eq(relocalized, _i);
    manip_base_filter_free(filter);
}
END_TEST

/* A small error decays as (1 + w t) exp(−w t), and a large one within the limits. Neither
 * overshoots. */
START_TEST(a_correction_is_critically_damped) {
    const double size = (double[]){1e-3, 0.08, 2, 2}[_i], h = 0.001, w = 4;
    manip_base_filter_options options = filter_defaults();
    if (_i == 3) /* only the acceleration limits it, so it must brake in time */
        options.correction_speed[0] = options.correction_speed[1] = 10;
    manip_base_filter *filter = filter_with(&options);
    assert_ok(
        manip_base_filter_reset(filter, NULL, (double[]){1e8, 0, 0, 0, 1e8, 0, 0, 0, 1e8}, 0));
    add(filter, (double[]){0.6 * size, 0.8 * size, size}, centimetre, 0, POSE);
    double q[3], most = 0, apart = 0;
    manip_status flags = 0;
    for (int k = 1; k <= 25000; k++) {
        flags |= manip_base_filter_step(filter, at_rest, h, q, NULL);
        most = fmax(most, fmax(hypot(q[0], q[1]), q[2]));
        apart = fmax(apart, fabs(1 - q[1] / (0.8 * size) - (1 + w * k * h) * exp(-w * k * h)));
    }
    ck_assert_int_eq(flags, _i ? MANIP_LIMITED : MANIP_OK);
    ck_assert_double_le(most, size * (1 + 1e-9));
    ck_assert(_i || apart < 0.002);
    assert_close(q, ((double[]){0.6 * size, 0.8 * size, size}), 3, 1e-6);
    manip_base_filter_free(filter);
}
END_TEST

START_TEST(a_correction_settles_at_any_period) {
    manip_base_filter *filter = mislead((double[]){0.5, 0.5, -3}, 12, 99);
    double q[3], v[3];
    wait_for(filter, 1000, (double[]){0.05, 0.5, 100}[_i]);
    assert_ok(manip_base_filter_step(filter, at_rest, 0, q, v));
    assert_close(q, ((double[]){0.5, 0.5, -3}), 3, 1e-9);
    assert_close(v, at_rest, 3, 1e-9);
    manip_base_filter_free(filter);
}
END_TEST

/* Two relocalisations take the estimate to a yaw of 5 before q has moved. */
START_TEST(q_turns_the_short_way) {
    manip_base_filter_options options = filter_defaults();
    options.relocalization_time = 0;
    manip_base_filter *filter = filter_with(&options);
    for (int i = 0; i < 6; i++)
        add(filter, (double[]){0, 0, i < 3 ? 2.5 : 5}, centimetre, 0, POSE);
    double q[3];
    wait_for(filter, 400, 0.1);
    assert_ok(manip_base_filter_step(filter, at_rest, 0, q, NULL));
    ck_assert_int_eq(report_of(filter).relocalizations, 2);
    ck_assert_double_eq_tol(q[2], 5 - 2 * M_PI, 1e-9);
    manip_base_filter_free(filter);
}
END_TEST

/* Over five turns, with late and noisy fixes that wrap, wild ones, and a base that is carried off.
 */
START_TEST(q_and_v_are_smooth_and_agree) {
    const double h = 0.001, twist[3] = {0.5, 0, 1};
    manip_base_filter *filter = filter_with(NULL);
    double truth[3] = {0}, seen[3] = {0}, q[3] = {0}, v[3] = {0.5, 0, 1}, c[3] = {0};
    double mismatch = 0, speed = 0, acceleration = 0;
    int failures = 0;
    random_seed(5);
    intercept_start();
    for (int k = 1; k <= 32000; k++) {
        double last[9] = {q[0], q[1], q[2], v[0], v[1], v[2], c[0], c[1], c[2]};
        drive(truth, twist, h);
        if (k == 10000)
            displace(truth, (double[]){0.5, -0.3, 0.4});
        failures += manip_base_filter_step(filter, twist, h, q, v) < 0;
        if (k % 100 == 90)
            failures += add(filter, seen, centimetre, 0.09, POSE) < 0;
        for (int i = 0; k % 100 == 0 && i < 3; i++)
            seen[i] = truth[i] + (k % 1700 ? 0.01 : 1) * random_normal();
        seen[2] = wrapped(seen[2]);
        turned(q[2], twist, c);
        for (int i = 0; i < 3; i++) {
            c[i] = v[i] - c[i];
            mismatch = fmax(mismatch, fabs((q[i] - last[i]) / h - (v[i] + last[3 + i]) / 2));
        }
        speed = fmax(speed, fmax(hypot(c[0], c[1]), fabs(c[2])));
        acceleration = fmax(acceleration,
                            fmax(hypot(c[0] - last[6], c[1] - last[7]), fabs(c[2] - last[8])) / h);
    }
    assert_real_time(intercept_stop());
    printf("v and the differences of q are apart by %.2g\n", mismatch);
    ck_assert_int_eq(failures, 0);
    ck_assert_double_le(mismatch, 1e-4);
    ck_assert_double_eq_tol(speed, 0.1, 1e-9);
    ck_assert_double_eq_tol(acceleration, 0.2, 1e-9);
    ck_assert_int_eq(report_of(filter).relocalizations, 1);
    for (int i = 0; i < 3; i++)
        ck_assert_double_eq_tol(q[i], truth[i], 0.02);
    manip_base_filter_free(filter);
}
END_TEST

START_TEST(fixes_beyond_the_memory_change_nothing) {
    manip_base_filter_options options = filter_defaults();
    options.history = 8;
    options.max_fixes = 2;
    manip_base_filter *filter = filter_with(&options);
    ck_assert_int_eq(add(filter, at_rest, centimetre, 0.01, POSE), MANIP_FIX_TOO_OLD);
    wait_for(filter, 21, 0.125);
    ck_assert_int_eq(add(filter, at_rest, centimetre, 1.01, POSE), MANIP_FIX_TOO_OLD);
    ck_assert_int_eq(add(filter, at_rest, centimetre, 1, POSE), MANIP_FIX_TAKEN);
    for (int i = 1; i <= 3; i++)
        ck_assert_int_eq(add(filter, at_rest, centimetre, 0.2 * i, POSE), MANIP_FIX_TAKEN);
    double before[12], after[12];
    assert_ok(manip_base_filter_estimate(filter, before, before + 3));
    ck_assert_int_eq(add(filter, (double[]){0.01, 0, 0}, centimetre, 0.7, POSE), MANIP_FIX_TOO_OLD);
    assert_ok(manip_base_filter_estimate(filter, after, after + 3));
    ck_assert_mem_eq(before, after, sizeof before);
    ck_assert_double_eq_tol(report_of(filter).fix_age, 0.2, 1e-12);
    manip_base_filter_free(filter);
}
END_TEST

START_TEST(what_is_no_covariance_is_refused) {
    const double bad[][9] = {{1, 0, 0, 0, -1, 0, 0, 0, 1},
                             {1, 2, 0, 2, 1, 0, 0, 0, 1},
                             {1, 0.5, 0, 0, 1, 0, 0, 0, 1},
                             {0, 0.1, 0, 0.1, 1, 0, 0, 0, 1}};
    const double no_yaw[9] = {1, 0, 0, 0, 1, 0, 0, 0, 0}, line[9] = {1, 1, 0, 1, 1, 0, 0, 0, 1};
    manip_base_filter *filter = filter_with(NULL);
    for (int i = 0; i < COUNT(bad); i++) {
        ck_assert_int_eq(add(filter, at_rest, bad[i], 0, POSE), MANIP_ERROR_ARGUMENT);
        ck_assert_int_eq(manip_base_filter_reset(filter, NULL, bad[i], 0), MANIP_ERROR_ARGUMENT);
    }
    assert_ok(manip_base_filter_reset(filter, NULL, no_yaw, 0));
    assert_ok(manip_base_filter_reset(filter, NULL, line, 0));
    ck_assert_int_eq(add(filter, at_rest, line, 0, POSE), MANIP_ERROR_SINGULAR);
    ck_assert_int_eq(add(filter, at_rest, no_yaw, 0, POSE), MANIP_ERROR_SINGULAR);
    ck_assert_int_eq(add(filter, at_rest, no_yaw, 0, POSITION), MANIP_FIX_TAKEN);
    manip_base_filter_free(filter);
}
END_TEST

START_TEST(only_what_is_measured_is_read) {
    const double no_yaw[9] = {1, 0, NAN, 0, 1, NAN, NAN, NAN, INFINITY};
    const double only_yaw[9] = {-1, NAN, 0, 0, INFINITY, 0, 7, 0, 1};
    manip_base_filter *filter = filter_with(NULL);
    assert_ok(manip_base_filter_reset(filter, NULL, (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1}, 0));
    ck_assert_int_eq(add(filter, (double[]){1, 2, NAN}, no_yaw, 0, POSITION), MANIP_FIX_TAKEN);
    ck_assert_int_eq(add(filter, (double[]){NAN, NAN, 3}, only_yaw, 0, YAW), MANIP_FIX_TAKEN);
    ck_assert_int_eq(add(filter, (double[]){1, NAN, 0}, no_yaw, 0, POSITION),
                     MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(add(filter, at_rest, no_yaw, 0, POSE), MANIP_ERROR_NOT_FINITE);
    const int32_t masks[] = {3, MANIP_AXES_POSITION, MANIP_AXES_ORIENTATION, MANIP_AXES_ALL};
    for (int i = 0; i < COUNT(masks); i++)
        ck_assert_int_eq(add(filter, at_rest, centimetre, 0, masks[i]), MANIP_ERROR_ARGUMENT);
    double pose[3];
    assert_ok(manip_base_filter_estimate(filter, pose, NULL));
    assert_close(pose, ((double[]){0.5, 1, 1.5}), 3, 1e-12);
    manip_base_filter_free(filter);
}
END_TEST

START_TEST(clocks_may_differ_a_little) {
    manip_base_filter *filter = filter_with(NULL);
    double q[3];
    wait_for(filter, 1, 1);
    ck_assert_int_eq(add(filter, at_rest, centimetre, -0.2, POSE), MANIP_FIX_TOO_NEW);
    ck_assert_double_eq(report_of(filter).fix_age, 1);
    ck_assert_int_eq(add(filter, at_rest, centimetre, -0.01, POSE), MANIP_FIX_TAKEN);
    ck_assert_double_eq(report_of(filter).fix_age, 0);
    assert_ok(manip_base_filter_reset(filter, NULL, NULL, -0.01));
    ck_assert_int_eq(manip_base_filter_reset(filter, NULL, NULL, -0.2), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_base_filter_step(filter, at_rest, -1, q, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_base_filter_step(filter, at_rest, 2e3, q, NULL), MANIP_ERROR_CAPACITY);
    manip_base_filter_free(filter);
}
END_TEST

/* The pose is that of the middle of a step, and the ring of steps has wrapped. */
START_TEST(a_late_reset_is_carried_forward) {
    manip_base_filter_options options = filter_defaults();
    options.history = 8;
    manip_base_filter *filter = filter_with(&options);
    double truth[3] = {1, -2, 2.6}, q[3];
    assert_ok(manip_base_filter_reset(filter, start, centimetre, 0.5));
    assert_ok(manip_base_filter_step(filter, at_rest, 0, q, NULL));
    assert_close(q, start, 3, 0);
    for (int k = 0; k < 20; k++) {
        const double twist[3] = {1, 0.1 * k, 2 - 0.2 * k};
        assert_ok(manip_base_filter_step(filter, twist, 0.1, q, NULL));
        drive(truth, twist, k < 16 ? 0 : k == 16 ? 0.05 : 0.1);
    }
    ck_assert_int_eq(manip_base_filter_reset(filter, start, NULL, 0.9), MANIP_ERROR_CAPACITY);
    assert_ok(manip_base_filter_reset(filter, start, centimetre, 0.35));
    assert_ok(manip_base_filter_step(filter, at_rest, 0, q, NULL));
    assert_close(q, truth, 3, 1e-12);
    ck_assert_double_eq_tol(report_of(filter).fix_age, 0.35, 1e-12);
    ck_assert_int_eq(add(filter, start, centimetre, 0.36, POSE), MANIP_FIX_TOO_OLD);
    ck_assert_int_eq(add(filter, start, centimetre, 0.34, POSE), MANIP_FIX_TAKEN);
    manip_base_filter_free(filter);
}
END_TEST

/* A step of any length, in the middle of a correction, ends where short ones do. Beyond 8 s it may
 * fall short. */
START_TEST(a_long_step_does_not_overshoot) {
    const double gap = (double[]){0.06, 0.2, 1, 5, 1000}[_i % 5], size = _i < 5 ? 0.05 : 2;
    double q[2][3];
    for (int k = 0; k < 2; k++) {
        manip_base_filter *filter = filter_with(NULL);
        assert_ok(
            manip_base_filter_reset(filter, NULL, (double[]){1e8, 0, 0, 0, 1e8, 0, 0, 0, 1e8}, 0));
        add(filter, (double[]){size, 0, size}, centimetre, 0, POSE);
        wait_for(filter, 400, 0.001);
        wait_for(filter, k ? 1000 : 1, k ? fmin(gap, 8) / 1000 : gap);
        assert_ok(manip_base_filter_step(filter, at_rest, 0, q[k], NULL));
        manip_base_filter_free(filter);
    }
    ck_assert_double_le(fmax(q[0][0], q[0][2]), size * 1.001);
    assert_close(q[0], q[1], 3, 0.002);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, odometry_is_exact_on_arcs, 0, 3);
    tcase_add_loop_test(tests, covariance_grows_with_the_distance, 0, 2);
    tcase_add_loop_test(tests, late_fixes_give_the_batch_solution, 0, 3);
    tcase_add_loop_test(tests, the_order_of_arrival_does_not_matter, 0, 20);
    tcase_add_test(tests, the_covariance_is_consistent);
    tcase_add_loop_test(tests, outliers_must_agree_and_last, 0, 4);
    tcase_add_loop_test(tests, a_second_source_vetoes_only_what_it_measures, 0, 2);
    tcase_add_loop_test(tests, a_correction_is_critically_damped, 0, 4);
    tcase_add_loop_test(tests, a_correction_settles_at_any_period, 0, 3);
    tcase_add_test(tests, q_turns_the_short_way);
    tcase_add_test(tests, q_and_v_are_smooth_and_agree);
    tcase_add_test(tests, fixes_beyond_the_memory_change_nothing);
    tcase_add_test(tests, what_is_no_covariance_is_refused);
    tcase_add_test(tests, only_what_is_measured_is_read);
    tcase_add_test(tests, clocks_may_differ_a_little);
    tcase_add_test(tests, a_late_reset_is_carried_forward);
    tcase_add_loop_test(tests, a_long_step_does_not_overshoot, 0, 10);
}
