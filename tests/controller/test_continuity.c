/* The command stays continuous through singularities and into limits, on the project's own arm. */
#include "controller/continuity_runs.h"

/* With its third joint locked, the arm cannot steer round its wrist singularity. A straight
 * elbow may bend to either side, so the wrist turns freely to serve both. */
static void load_six_joints(rig *r) {
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    assert_ok(manip_builder_load(ARM7, &builder, NULL));
    assert_ok(manip_builder_lock(builder, "joint3", 0, NULL));
    for (int i = 0; i < 2; i++)
        assert_ok(manip_builder_set_limits(builder, i ? "joint6" : "joint5", -INFINITY, INFINITY, 3,
                                           25, NULL));
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    manip_builder_free(builder);
    rig_adopt(r, model, "tool");
    memcpy(r->q, (double[]){0, 0.5, 1.4, 0, 1.24, 0}, 6 * sizeof *r->q);
    rig_set(r);
}

START_TEST(the_arm_passes_its_wrist_singularity) {
    check_wrist_singularity(load_six_joints, _i);
}
END_TEST

START_TEST(the_arm_rests_before_an_unreachable_target_and_recovers) {
    check_unreachable_target(load_six_joints, _i);
}
END_TEST

START_TEST(the_command_is_continuous_into_limits_and_the_singularity) {
    check_continuity(load_six_joints, _i);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_arm_passes_its_wrist_singularity, 0, 6);
    tcase_add_loop_test(tests, the_arm_rests_before_an_unreachable_target_and_recovers, 0, 6);
    tcase_add_loop_test(tests, the_command_is_continuous_into_limits_and_the_singularity, 0, 3);
}
