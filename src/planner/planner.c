/* The planner's options and memory. */
#include "planner/planner.h"

#include "base/options.h"
#include "base/ranges.h"

#include <stdlib.h>

static const manip_planner_options defaults = {
    .size = sizeof defaults, .waypoints = 256, .iterations = 1000000, .shortcuts = 200};
static const mnp_struct_type options_type = {"manip_planner_options", &defaults, "i6 d6"};

static const manip_planner_report no_search = {.size = sizeof no_search, .goal = -1};
static const mnp_struct_type report_type = {"manip_planner_report", &no_search, "i4 d2"};

/* Of inverse kinematics, for each solution that is tried. */
enum { IK_ITERATIONS = 500 };

manip_status manip_planner_options_init(manip_planner_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status read_options(const manip_model *model, const manip_planner_options *given,
                                 manip_planner_options *options, manip_error *error) {
    MNP_TRY(mnp_options_read(&options_type, given, options, error));
    const mnp_range ranges[] = {{"waypoints", options->waypoints, 2, MNP_MAX_PATH_POINTS},
                                {"iterations", options->iterations, 0, INT32_MAX},
                                {"shortcuts", options->shortcuts, 0, INT32_MAX},
                                {"differential", options->differential, 0, 1},
                                {"reserved", options->reserved, 0, 0},
                                {"clearance", options->clearance, 0, MNP_LARGEST},
                                {"self_clearance", options->self_clearance, 0, MNP_LARGEST}};
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    MNP_TRY(mnp_check_entries("lower", options->lower, model->nv, -INFINITY, MNP_LARGEST, error));
    MNP_TRY(mnp_check_entries("upper", options->upper, model->nv, -MNP_LARGEST, INFINITY, error));
    if (options->differential && model->base != MANIP_BASE_PLANAR)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the option differential needs a planar base");
    for (int i = 1; options->differential && options->held && i < 3; i++)
        if (!options->held[i] != !options->held[0])
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "hold all of a differential drive, or none");
    return MANIP_OK;
}

static void allocate(manip_planner *self, mnp_arena *arena) {
    const ptrdiff_t n = self->n, nq = self->model->nq;
    double **points[] = {&self->lower,    &self->upper,     &self->low,    &self->high,
                         &self->near_low, &self->near_high, &self->sample, &self->from,
                         &self->to,       &self->slack,     &self->start,  &self->q};
    mnp_arena_vectors(arena, nq, points, MNP_COUNT(points));
    self->corners = mnp_arena_numbers(arena, 2 * n);
    self->held = mnp_arena_alloc(arena, n, sizeof *self->held);
    self->wraps = mnp_arena_alloc(arena, n, sizeof *self->wraps);
    self->goals.points = mnp_arena_numbers(arena, MNP_MAX_GOALS * n);
    self->goal_indices = mnp_arena_alloc(arena, MNP_MAX_GOALS, sizeof *self->goal_indices);
    self->poses = mnp_arena_numbers(arena, MNP_MAX_GOALS * nq);
    self->path.points = mnp_arena_numbers(arena, MNP_MAX_PATH_POINTS * n);
    self->draft.points = mnp_arena_numbers(arena, 2 * nq * MNP_MAX_PATH_POINTS);
    for (int side = 0; side < 2; side++)
        mnp_search_tree_allocate(self->trees + side, self->n, arena);
    mnp_motion_check_allocate(&self->check, self->scene, arena);
    mnp_pair_search_allocate(&self->search, self->scene, 1, arena);
}

static manip_status describe_coordinates(manip_planner *self, manip_error *error) {
    const manip_planner_options *options = &self->options;
    for (int32_t i = 0; i < self->n; i++) {
        const mnp_coordinate *own = self->model->coordinates + i;
        self->lower[i] = options->lower ? fmax(own->lower, options->lower[i]) : own->lower;
        self->upper[i] = options->upper ? fmin(own->upper, options->upper[i]) : own->upper;
        self->held[i] = own->joint == MNP_ROOT || (options->held && options->held[i]);
        self->wraps[i] = mnp_coordinate_is_periodic(self->model, i) && isinf(self->lower[i]) &&
                         isinf(self->upper[i]);
        if (self->lower[i] > self->upper[i])
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "the options lower and upper leave joint '%s' no range", own->name);
    }
    self->options.lower = self->options.upper = NULL;
    self->options.held = NULL;
    return MANIP_OK;
}

static manip_status set_up(manip_planner *self, manip_error *error) {
    mnp_arena arena = {0};
    allocate(self, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a planner");
    allocate(self, &arena);
    self->memory = arena.base;
    MNP_TRY(describe_coordinates(self, error));
    MNP_TRY(manip_state_create(self->model, NULL, &self->state, error));
    manip_ik_options ik;
    manip_ik_options_init(&ik, sizeof ik);
    ik.tasks = 1;
    ik.iterations = IK_ITERATIONS;
    ik.scene = self->scene;
    return manip_ik_create(self->model, &ik, &self->ik, error);
}

manip_status manip_planner_create(const manip_scene *scene, const manip_planner_options *options,
                                  manip_planner **planner, manip_error *error) {
    if (!scene || !planner)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the scene or the place for the planner is NULL");
    manip_planner_options own;
    MNP_TRY(read_options(scene->model, options, &own, error));
    manip_planner *self = malloc(sizeof *self);
    if (!self)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a planner");
    *self = (manip_planner){
        .model = scene->model, .options = own, .n = scene->model->nv, .report = no_search};
    mnp_scene_share(scene, scene->model, &self->scene, error);
    manip_status status = set_up(self, error);
    if (status < 0)
        manip_planner_free(self);
    else
        *planner = self;
    return status;
}

void manip_planner_free(manip_planner *planner) {
    if (!planner)
        return;
    manip_ik_free(planner->ik);
    manip_state_free(planner->state);
    manip_scene_free(planner->scene);
    free(planner->memory);
    free(planner);
}

manip_status manip_planner_describe(const manip_planner *planner, manip_planner_report *report) {
    return planner ? mnp_report_write(&report_type, &planner->report, report)
                   : MANIP_ERROR_ARGUMENT;
}
