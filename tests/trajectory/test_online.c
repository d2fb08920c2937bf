/* Online trajectories against closed forms, and what their header promises. */
#include "support/intercept.h"
#include "trajectory/online_audit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* V = 1, A = 2 and J = 8 for each joint, at rest at zero. */
static problem plain(int count) {
    problem move = {.count = count};
    for (int j = 0; j < count; j++) {
        move.V[j] = 1;
        move.A[j] = 2;
        move.J[j] = 8;
        move.lower[j] = -INFINITY;
        move.upper[j] = INFINITY;
    }
    return move;
}

/* Plans `move` and audits it, also for a while after its end. */
static manip_online_trajectory *planned(const problem *move, manip_status expected) {
    manip_online_trajectory *trajectory = create_for(move);
    ck_assert_int_eq(plan(trajectory, move), expected);
    verdict found = audit_plan(trajectory, move, expected, 10);
    ck_assert_msg(is_good(found), "excess %g, miss %g", found.excess, found.miss);
    return trajectory;
}

static double time_for(const problem *move, manip_status expected) {
    manip_online_trajectory *trajectory = planned(move, expected);
    double duration = duration_of(trajectory);
    manip_online_trajectory_free(trajectory);
    return duration;
}

static void assert_state(const manip_online_trajectory *trajectory, double time, int j, double p,
                         double v, double a) {
    motion x = sample_at(trajectory, time);
    assert_close(((double[]){x.p[j], x.v[j], x.a[j]}), ((double[]){p, v, a}), 3, 1e-9);
}

START_TEST(rest_to_rest_takes_the_time_of_the_closed_form) {
    const struct {
        double V, A, J, distance, duration;
    } cases[] = {
        {1, 2, 8, 3, 3.0 / 1 + 1.0 / 2 + 2.0 / 8},       /* d/V + V/A + A/J */
        {1, 9, 4, -3, 3 + 2 * sqrt(1.0 / 4)},            /* d/V + 2 √(V/J) */
        {9, 2, 8, 3, 0.25 + sqrt(0.0625 + 4 * 3.0 / 2)}, /* A/J + √((A/J)² + 4 d/A) */
        {9, 9, 4, 1, 2},                                 /* ∛(32 d/J) */
        {1, 2, INFINITY, 3, 3.5},
        {INFINITY, 2, INFINITY, 8, 4},
        {INFINITY, INFINITY, 4, 27, 6},
        {1, 2, 8, 0, 0},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        problem move = plain(1);
        move.V[0] = cases[i].V;
        move.A[0] = cases[i].A;
        move.J[0] = cases[i].J;
        move.target.p[0] = cases[i].distance;
        ck_assert_double_eq_tol(time_for(&move, MANIP_OK), cases[i].duration, 1e-12);
    }
}
END_TEST

/* At 1 m/s with 0.1 m to go, joint 0 cannot dawdle for long. With A = 1 it must turn round, and
 * T − A T²/4 = 0.1 ends the gap. */
START_TEST(a_duration_in_a_gap_is_put_off_to_its_end) {
    problem move = plain(2);
    move.A[0] = 1;
    move.J[0] = move.J[1] = INFINITY;
    move.start.v[0] = move.target.v[0] = 1;
    move.target.p[0] = 0.1;
    ck_assert_double_eq_tol(time_for(&move, MANIP_OK), 0.1, 1e-12);
    move.target.p[1] = 0.5; /* takes 1 s */
    ck_assert_double_eq_tol(time_for(&move, MANIP_OK), 2 + 2 * sqrt(0.9), 1e-12);
}
END_TEST

START_TEST(all_joints_arrive_together) {
    problem move = plain(3);
    move.start = (motion){.v = {0.5, 0.3, -0.2}, .a = {0, 1, 0}};
    move.target = (motion){.p = {3, 0.5, -1}};
    manip_online_trajectory *trajectory = planned(&move, MANIP_OK);
    motion x = sample_at(trajectory, 0.99 * duration_of(trajectory));
    for (int j = 0; j < 3; j++)
        ck_assert_double_gt(fabs(x.v[j]), 1e-3);
    manip_online_trajectory_free(trajectory);
}
END_TEST

static double distance_from_diagonal(const manip_online_trajectory *trajectory, double slope) {
    double worst = 0;
    for (int i = 0; i <= 100; i++) {
        motion x = sample_at(trajectory, duration_of(trajectory) * i / 100);
        raise_to(&worst, fabs(x.p[1] - slope * x.p[0]));
    }
    return worst;
}

START_TEST(parallel_states_give_a_line) {
    problem move = plain(2);
    move.start = (motion){.v = {-0.6, 0.3}, .a = {1, -0.5}};
    move.target = (motion){.p = {2, -1}, .v = {0.4, -0.2}};
    move.any_position = _i;
    manip_online_trajectory *trajectory = planned(&move, MANIP_OK);
    ck_assert_double_le(distance_from_diagonal(trajectory, -0.5), 1e-14);
    manip_online_trajectory_free(trajectory);
}
END_TEST

/* Joint 0 is slow and joint 1 is weak: the line has the limits of both. */
START_TEST(a_line_that_costs_time_is_an_option) {
    problem move = plain(2);
    move.V[1] = 10;
    move.A[1] = 1;
    move.target = (motion){.p = {3, 3}};
    move.straight = _i;
    manip_online_trajectory *trajectory = planned(&move, MANIP_OK);
    ck_assert_double_eq_tol(duration_of(trajectory), move.straight ? 4.125 : 3.75, 1e-12);
    ck_assert(move.straight == (distance_from_diagonal(trajectory, 1) < 1e-14));
    manip_online_trajectory_free(trajectory);
}
END_TEST

/* Joint 0 has only a rounding error to go, which must not set the scale of a line. */
START_TEST(a_rounding_error_leads_no_line) {
    problem move = plain(2);
    move.start.p[0] = 1;
    move.target = (motion){.p = {nextafter(1, 2), 0}, .v = {1e-20, 0.5}};
    ck_assert_double_gt(time_for(&move, MANIP_OK), 0.5);
}
END_TEST

/* Joint 2 rests, and has the longest ramps. */
START_TEST(a_stop_keeps_to_the_line) {
    problem move = plain(3);
    move.start = (motion){.v = {0.6, 0.3, 0}};
    move.J[2] = 0.01;
    move.any_position = true;
    manip_online_trajectory *trajectory = planned(&move, MANIP_OK);
    ck_assert_double_le(distance_from_diagonal(trajectory, 0.5), 1e-14);
    manip_online_trajectory_free(trajectory);
}
END_TEST

START_TEST(no_target_is_a_stop) {
    problem move = plain(2);
    move.start = (motion){.p = {5, 0}, .v = {1, -0.1}};
    manip_online_trajectory *trajectory = create_for(&move);
    assert_ok(manip_online_trajectory_plan(trajectory, move.start.p, move.start.v, NULL, NULL, NULL,
                                           NULL));
    ck_assert_double_eq_tol(duration_of(trajectory), 0.75, 1e-12);
    assert_state(trajectory, 2, 0, 5.375, 0, 0);
    assert_state(trajectory, 2, 1, -0.0375, 0, 0);
    assert_state(trajectory, -1, 0, 5, 1, 0);
    manip_online_trajectory_free(trajectory);
}
END_TEST

/* The ramp from a = 1 takes 1/8 s, and adds 1/16 m/s. */
START_TEST(after_a_moving_target_it_coasts) {
    problem move = plain(1);
    move.target = (motion){.p = {1}, .v = {0.5}, .a = {1}};
    manip_online_trajectory *trajectory = planned(&move, MANIP_OK);
    assert_state(trajectory, duration_of(trajectory) + 2.125, 0,
                 1 + 0.5 / 8 + 1.0 / 192 + 2 * 0.5625, 0.5625, 0);
    manip_online_trajectory_free(trajectory);
}
END_TEST

START_TEST(a_velocity_target_ends_at_the_position_limit) {
    problem move = plain(2);
    move.upper[0] = _i ? 0.01 : 2;
    move.target = (motion){.v = {0.5, -0.25}};
    move.any_position = true;
    manip_online_trajectory *trajectory =
        planned(&move, _i ? MANIP_LIMITED | MANIP_UNREACHED : MANIP_OK);
    assert_state(trajectory, 10, 0, move.upper[0], 0, 0);
    ck_assert_double_eq(sample_at(trajectory, 10).v[1], -0.25);
    manip_online_trajectory_free(trajectory);
}
END_TEST

/* From 1 m/s the fastest stop takes 0.375 m. Braking that does not ease off turns round after
 * 1/4 − 1/48 + 9/64 = 0.36979 m. */
START_TEST(a_limit_nearer_than_the_stop_can_be_kept) {
    const double turn = 0.25 - 1.0 / 48 + 9.0 / 64;
    problem move = plain(1);
    move.start.v[0] = 1;
    move.any_position = _i;
    move.upper[0] = move.target.p[0] = turn + 1e-6;
    time_for(&move, MANIP_LIMITED);
    move.upper[0] = move.target.p[0] = turn - 1e-6;
    manip_online_trajectory *trajectory = planned(&move, MANIP_LIMITED | MANIP_OUTSIDE_LIMIT);
    assert_state(trajectory, 0.25 + 0.375 - 1e-3, 0, turn - 1e-6, 2e-3, -2);
    manip_online_trajectory_free(trajectory);
}
END_TEST

/* From 3 m/s: a ramp of 1/4 s, 3/4 s at −A, and a ramp of 1/4 s to the limit. */
START_TEST(a_start_beyond_the_limits_brakes) {
    problem move = plain(1);
    move.start.v[0] = 3;
    move.target.p[0] = 10;
    manip_online_trajectory *trajectory = planned(&move, MANIP_OUTSIDE_LIMIT);
    assert_state(trajectory, 1.25, 0, 2.5, 1, 0);
    move.start = (motion){.a = {-4}};
    ck_assert_int_eq(plan(trajectory, &move), MANIP_OUTSIDE_LIMIT);
    assert_state(trajectory, 0.25, 0, -0.125 + 1.0 / 48, -0.75, -2);
    move.start = (motion){.p = {12}};
    move.upper[0] = 11;
    ck_assert_double_eq_tol(time_for(&move, MANIP_OUTSIDE_LIMIT), 2.75, 1e-12);
    manip_online_trajectory_free(trajectory);
}
END_TEST

START_TEST(a_target_beyond_the_limits_is_brought_within_them) {
    problem move = plain(4);
    move.upper[0] = move.upper[3] = 1;
    move.target = (motion){.p = {2, 0, 0, 1 - 0.125}, .v = {0, 3, -0.9375, 1}, .a = {0, 0, 2}};
    manip_online_trajectory *trajectory = planned(&move, MANIP_UNREACHED);
    double duration = duration_of(trajectory);
    assert_state(trajectory, duration, 0, 1, 0, 0);
    assert_state(trajectory, duration, 1, 0, 1, 0);
    assert_state(trajectory, duration, 2, 0, -0.9375, 1);
    /* The stop from 0.5 m/s takes 0.125 m. */
    ck_assert_double_eq_tol(sample_at(trajectory, duration).v[3], 0.5, 1e-5);
    manip_online_trajectory_free(trajectory);
}
END_TEST

START_TEST(a_target_that_must_pass_the_speed_limit_is_met_and_reported) {
    problem move = plain(1);
    move.target = (motion){.p = {2}, .v = {1}, .a = {2}};
    manip_online_trajectory *trajectory = create_for(&move);
    ck_assert_int_eq(plan(trajectory, &move), MANIP_OUTSIDE_LIMIT);
    ck_assert(is_good(audit_plan(trajectory, &move, MANIP_OK, 0)));
    ck_assert_double_eq_tol(sample_at(trajectory, 20).v[0], 1, 1e-12);
    move.start = sample_at(trajectory, duration_of(trajectory) - 0.01);
    ck_assert_int_eq(plan(trajectory, &move), MANIP_OUTSIDE_LIMIT);
    ck_assert_double_eq_tol(duration_of(trajectory), 0.01, 1e-12);
    manip_online_trajectory_free(trajectory);
}
END_TEST

START_TEST(new_limits_apply_to_the_next_plan) {
    problem move = plain(1);
    move.target.p[0] = 3;
    manip_online_trajectory *trajectory = planned(&move, MANIP_OK);
    assert_ok(
        manip_online_trajectory_set_limits(trajectory, (double[]){0.5}, NULL, NULL, NULL, NULL));
    assert_state(trajectory, 1.875, 0, 1.5, 1, 0);
    ck_assert_int_eq(manip_online_trajectory_set_limits(trajectory, (double[]){2}, (double[]){-1},
                                                        NULL, NULL, NULL),
                     MANIP_ERROR_ARGUMENT);
    assert_ok(plan(trajectory, &move));
    ck_assert_double_eq_tol(duration_of(trajectory), 6.5, 1e-12);
    move.start.v[0] = NAN;
    ck_assert_int_eq(plan(trajectory, &move), MANIP_ERROR_NOT_FINITE);
    assert_state(trajectory, 3.25, 0, 1.5, 0.5, 0);
    manip_online_trajectory_free(trajectory);
}
END_TEST

START_TEST(bad_options_are_named) {
    const double zero[] = {1, 0}, none[] = {1, INFINITY}, not_a_number[] = {NAN, 1};
    const struct {
        manip_online_trajectory_options options;
        const char *words;
    } cases[] = {
        {{.velocity_limits = zero}, "velocity_limits[1] is 0"},
        {{.jerk_limits = not_a_number}, "jerk_limits[0] is nan"},
        {{.acceleration_limits = none}, "acceleration_limits[1] and jerk_limits[1]"},
        {{.lower = none}, "lower[1] is inf"},
        {{.lower = (double[]){0, 1}, .upper = zero}, "lower[1] is 1, above upper[1]"},
        {{.straight = 2}, "straight"},
    };
    manip_online_trajectory *trajectory = NULL;
    for (int i = 0; i < COUNT(cases); i++) {
        manip_online_trajectory_options options = cases[i].options;
        manip_error error;
        options.size = sizeof options;
        ck_assert_int_lt(manip_online_trajectory_create(2, &options, &trajectory, &error), 0);
        ck_assert_msg(strstr(error.message, cases[i].words), "%s", error.message);
    }
    assert_ok(manip_online_trajectory_create(2, NULL, &trajectory, NULL));
    ck_assert_int_eq(manip_online_trajectory_sample(trajectory, 0, NULL, NULL, NULL),
                     MANIP_ERROR_STATE_NOT_SET);
    manip_online_trajectory_free(trajectory);
}
END_TEST

START_TEST(nothing_allocates_or_locks) {
    manip_online_trajectory *trajectory = NULL;
    assert_ok(manip_online_trajectory_create(MAX_JOINTS, NULL, &trajectory, NULL));
    random_seed(1);
    int failures = 0;
    intercept_start();
    for (int i = 0; i < 2000; i++) {
        problem move = draw_problem();
        if (move.count < MAX_JOINTS)
            continue;
        start_beyond_limits(&move);
        if (chance(0.5))
            draw_position_limits(&move);
        failures += manip_online_trajectory_set_limits(trajectory, move.V, move.A, move.J,
                                                       move.lower, move.upper) < 0;
        failures += plan(trajectory, &move) < 0;
        failures += isnan(sample_at(trajectory, fmin(duration_of(trajectory) / 2, 1e9)).p[0]) != 0;
    }
    assert_real_time(intercept_stop());
    ck_assert_int_eq(failures, 0);
    manip_online_trajectory_free(trajectory);
}
END_TEST

/* The audit must notice a plan for other limits, another start or another target. */
START_TEST(the_audit_finds_faults) {
    problem move = plain(1);
    move.target.p[0] = move.upper[0] = 3;
    manip_online_trajectory *trajectory = planned(&move, MANIP_OK);
    double *numbers[] = {move.V,       move.A,       move.J,        move.upper,
                         move.start.p, move.start.v, move.target.p, move.target.v};
    for (int i = 0; i < COUNT(numbers); i++) {
        *numbers[i] -= 1e-7;
        ck_assert_msg(!is_good(audit_plan(trajectory, &move, MANIP_OK, 0)), "number %d", i);
        *numbers[i] += 1e-7;
    }
    manip_online_trajectory_free(trajectory);
}
END_TEST

#ifdef OUTSIDE_DATA
/* Reads the seven numbers after the next `key`. */
static void read_numbers(char *text, const char *key, double *numbers) {
    text = strchr(strstr(text, key), '[');
    for (int j = 0; j < MAX_JOINTS; j++)
        numbers[j] = strtod(text + 1, &text);
}

START_TEST(the_hard_moves_are_solved) {
    static char text[1 << 18];
    FILE *file = fopen(OUTSIDE_DATA "/planning/hard-online-moves.json", "r");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_lt(fread(text, 1, sizeof text - 1, file), sizeof text - 1);
    ck_assert_int_eq(fclose(file), 0);
    int solved = 0;
    for (char *at = strchr(text, '{'); at; at = strchr(at + 1, '{'), solved++) {
        problem move = plain(MAX_JOINTS);
        read_numbers(at, "current_position", move.start.p);
        read_numbers(at, "current_velocity", move.start.v);
        read_numbers(at, "current_acceleration", move.start.a);
        read_numbers(at, "target_position", move.target.p);
        read_numbers(at, "max_velocity", move.V);
        read_numbers(at, "max_acceleration", move.A);
        read_numbers(at, "max_jerk", move.J);
        time_for(&move, MANIP_OK);
    }
    ck_assert_int_eq(solved, 81);
}
END_TEST
#endif

void add_tests(TCase *tests) {
    tcase_add_test(tests, rest_to_rest_takes_the_time_of_the_closed_form);
    tcase_add_test(tests, a_duration_in_a_gap_is_put_off_to_its_end);
    tcase_add_test(tests, all_joints_arrive_together);
    tcase_add_loop_test(tests, parallel_states_give_a_line, 0, 2);
    tcase_add_loop_test(tests, a_line_that_costs_time_is_an_option, 0, 2);
    tcase_add_test(tests, a_rounding_error_leads_no_line);
    tcase_add_test(tests, a_stop_keeps_to_the_line);
    tcase_add_test(tests, no_target_is_a_stop);
    tcase_add_test(tests, after_a_moving_target_it_coasts);
    tcase_add_loop_test(tests, a_velocity_target_ends_at_the_position_limit, 0, 2);
    tcase_add_loop_test(tests, a_limit_nearer_than_the_stop_can_be_kept, 0, 2);
    tcase_add_test(tests, a_start_beyond_the_limits_brakes);
    tcase_add_test(tests, a_target_beyond_the_limits_is_brought_within_them);
    tcase_add_test(tests, a_target_that_must_pass_the_speed_limit_is_met_and_reported);
    tcase_add_test(tests, new_limits_apply_to_the_next_plan);
    tcase_add_test(tests, bad_options_are_named);
    tcase_add_test(tests, nothing_allocates_or_locks);
    tcase_add_test(tests, the_audit_finds_faults);
#ifdef OUTSIDE_DATA
    tcase_add_test(tests, the_hard_moves_are_solved);
#endif
}
