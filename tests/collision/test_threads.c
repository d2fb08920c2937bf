/* Solvers in several threads share one scene. The preset of ThreadSanitizer has no Qhull, so this
 * also shows that a scene of primitives needs none. */
#include "collision/fixture.h"

#include <pthread.h>

enum { THREADS = 3 };

typedef struct {
    const world *w;
    manip_status status;
    double path[256 * 7], command[7];
} job;

static void *plan_and_step(void *user) {
    job *self = user;
    const double start[7] = {0.3, 0.9, 0, 1.1, 0, 1}, goal[7] = {-0.9, 0.9, 0, 1.1, 0, 1};
    manip_controller_options options;
    manip_controller *controller = NULL;
    manip_planner *planner = NULL;
    manip_state *state = NULL;
    int32_t count = 0;
    manip_controller_options_init(&options, sizeof options);
    options.scene = self->w->scene;
    manip_planner_create(self->w->scene, NULL, &planner, NULL);
    manip_controller_create(self->w->model, &options, &controller, NULL);
    manip_state_create(self->w->model, NULL, &state, NULL);
    manip_state_set(state, start, goal);
    self->status = manip_planner_solve(planner, start, goal, self->path, &count, NULL);
    self->status |= manip_controller_step(controller, state, self->command);
    manip_state_free(state);
    manip_controller_free(controller);
    manip_planner_free(planner);
    return NULL;
}

START_TEST(solvers_share_a_scene) {
    static job jobs[THREADS];
    pthread_t threads[THREADS];
    world w = arm_world(MANIP_BASE_FIXED);
    assert_ok(manip_scene_add_box(w.scene, AT(0.65, 0, 0.4), XYZ(0.6, 0.02, 0.8), NULL, NULL));
    for (int i = 0; i < THREADS; i++) {
        jobs[i].w = &w;
        ck_assert_int_eq(pthread_create(threads + i, NULL, plan_and_step, jobs + i), 0);
    }
    for (int i = 0; i < THREADS; i++) {
        ck_assert_int_eq(pthread_join(threads[i], NULL), 0);
        ck_assert_int_ge(jobs[i].status, 0);
        assert_close(jobs[i].path, jobs->path, COUNT(jobs->path), 0);
        assert_close(jobs[i].command, jobs->command, 7, 0);
    }
    free_world(&w);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, solvers_share_a_scene);
}
