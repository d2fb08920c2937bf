/* A planner takes a base round a post. Only x and y move, and the mount is a disc, so the shortest
 * way is two tangents and the arc between them. */
#include <manip/manip.h>

#include <math.h>
#include <stdio.h>

int main(void) {
    const manip_model_options mobile = {.size = sizeof mobile, .base = MANIP_BASE_PLANAR};
    manip_planner_options options;
    manip_planner_options_init(&options, sizeof options);
    options.held = (const int32_t[10]){0, 0, 1, 1, 1, 1, 1, 1, 1, 1};
    manip_model *model = NULL;
    manip_scene *scene = NULL;
    manip_planner *planner = NULL;
    manip_error error;
    static double path[256][10];
    const double start[10] = {-1}, goal[10] = {1};
    int32_t count = 0;
    if (manip_model_load(ROBOTS "arm7.urdf", &mobile, &model, &error) < 0 ||
        manip_scene_create(model, NULL, &scene, &error) < 0 ||
        manip_scene_add_cylinder(scene, NULL, 0.42, 1, NULL, &error) < 0 ||
        manip_planner_create(scene, &options, &planner, &error) < 0 ||
        manip_planner_solve(planner, start, goal, path[0], &count, &error) < 0) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    manip_planner_report report = {.size = sizeof report};
    manip_planner_describe(planner, &report);
    for (int32_t i = 0; i < count; i++)
        printf("waypoint %d: x %.3f m, y %.3f m\n", i, path[i][0], path[i][1]);
    const double radius = 0.42 + 0.08;
    const double shortest = 2 * sqrt(1 - radius * radius) + 2 * radius * asin(radius);
    printf("length: %.4f m (the shortest is %.4f)\n", report.length, shortest);

    manip_planner_free(planner);
    manip_scene_free(scene);
    manip_model_free(model);
    return !(report.length >= shortest && report.length <= 1.05 * shortest);
}
