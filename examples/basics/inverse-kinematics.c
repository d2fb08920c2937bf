/* Inverse kinematics finds joint positions for a target. The robot is a vertical slide and two
 * links of 1 m, so trigonometry can check the answer. */
#include <manip/manip.h>

#include <math.h>
#include <stdio.h>

int main(void) {
    manip_model *model = NULL;
    manip_ik *ik = NULL;
    manip_error error;
    manip_status status = manip_model_load(ROBOTS "prr.urdf", NULL, &model, &error);
    manip_ik_task_options tip;
    manip_ik_task_options_init(&tip, sizeof tip);
    tip.frame = manip_model_find_frame(model, "tip");
    tip.axes = 7; /* the position alone */
    int32_t task = 0;
    if (status < 0 || manip_ik_create(model, NULL, &ik, &error) < 0 ||
        manip_ik_add_task(ik, &tip, &task, &error) < 0) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    /* The links alone reach 2 m, so the slide has to rise. */
    const double position[3] = {1.2, 0, 2.5}, start[3] = {0, 0.3, 0.6};
    double target[16], q[3] = {0};
    manip_pose_from_rpy(position, NULL, target);
    manip_ik_set_target(ik, task, target);
    status = manip_ik_solve(ik, start, q, NULL);

    const double x = cos(q[1]) + cos(q[1] + q[2]), z = q[0] + sin(q[1]) + sin(q[1] + q[2]);
    const double miss = hypot(x - position[0], z - position[2]);
    printf("%s: slide %.4f m, shoulder %.4f rad, elbow %.4f rad\n", manip_status_string(status),
           q[0], q[1], q[2]);
    printf("distance from the target: %.2g m (at most 1e-06)\n", miss);

    manip_ik_free(ik);
    manip_model_free(model);
    return !(status == MANIP_OK && miss <= 1e-6);
}
