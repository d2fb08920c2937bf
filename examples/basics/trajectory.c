/* A trajectory times a move to the limits. From rest to rest it is a quintic, whose peak speed is
 * 15/8 of its mean, so a distance d at a speed limit s takes 15 d / (8 s). The plan errs on the
 * safe side, by up to 0.2 %. */
#include <manip/manip.h>

#include <math.h>
#include <stdio.h>

int main(void) {
    const double speed_limits[3] = {0.5, 1, 1};
    manip_trajectory_options options;
    manip_trajectory_options_init(&options, sizeof options);
    options.velocity_limits = speed_limits;
    manip_model *model = NULL;
    manip_trajectory *trajectory = NULL;
    manip_error error;
    if (manip_model_load(ROBOTS "prr.urdf", NULL, &model, &error) < 0 ||
        manip_trajectory_create(model, &options, &trajectory, &error) < 0) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    /* The shoulder's 2 rad take the longest. */
    const double waypoints[2 * 3] = {0, 0, 0, 0.3, 2, -1};
    double duration = 0, peak = 0, q[3], v[3];
    if (manip_trajectory_plan(trajectory, waypoints, 2, NULL) < 0 ||
        manip_trajectory_duration(trajectory, &duration) < 0)
        return 1;
    for (int i = 0; i <= 6; i++) {
        if (manip_trajectory_sample(trajectory, duration * i / 6, q, v, NULL) < 0)
            return 1;
        printf("%.3f s: the shoulder is at %.3f rad, at %.3f rad/s\n", duration * i / 6, q[1],
               v[1]);
        peak = fmax(peak, v[1]);
    }
    const double expected = 15 * waypoints[4] / (8 * speed_limits[1]);
    printf("duration: %.4f s (closed form %.4f)\n", duration, expected);
    printf("peak speed: %.4f rad/s (the limit is %g)\n", peak, speed_limits[1]);

    manip_trajectory_free(trajectory);
    manip_model_free(model);
    return !(duration >= expected && duration <= 1.002 * expected && peak <= speed_limits[1]);
}
