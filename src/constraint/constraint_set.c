/* Making, sharing and changing constraint sets. */
#include "constraint/constraint_set.h"

#include "base/options.h"
#include "base/ranges.h"
#include "math/pose.h"
#include "model/builder.h"

#include <stdlib.h>

enum { MAX_ROWS = 1024, MAX_ITERATIONS = 100000 };

static const manip_constraint_set_options set_defaults = {
    .size = sizeof set_defaults, .iterations = 100, .tolerance = 1e-12, .rank_tolerance = 1e-6};
static const mnp_struct_type set_type = {"manip_constraint_set_options", &set_defaults, "i2 d4"};

static const manip_constraint_options constraint_defaults = {
    .size = sizeof constraint_defaults,
    .frame = -1,
    .reference = MANIP_WORLD,
    .axes = MANIP_CONSTRAINT_POINT,
    .offset = {[0] = 1, [5] = 1, [10] = 1, [15] = 1},
    .anchor = {[0] = 1, [5] = 1, [10] = 1, [15] = 1}};
static const mnp_struct_type constraint_type = {"manip_constraint_options", &constraint_defaults,
                                                "i4 d32"};

manip_status manip_constraint_set_options_init(manip_constraint_set_options *options,
                                               uint32_t size) {
    return mnp_options_init(&set_type, options, size);
}

manip_status manip_constraint_options_init(manip_constraint_options *options, uint32_t size) {
    return mnp_options_init(&constraint_type, options, size);
}

static void allocate_rows(mnp_arena *arena, int32_t m, int32_t nv, mnp_constraint_rows *rows) {
    rows->A = mnp_arena_matrix(arena, m, nv);
    rows->bias = mnp_arena_numbers(arena, m);
    rows->error = mnp_arena_numbers(arena, m);
}

static void allocate_scratch(manip_constraint_set *set, mnp_arena *arena) {
    int32_t nv = set->nv, larger = set->m > nv ? set->m : nv + 1;
    set->first = mnp_arena_matrix(arena, larger, larger);
    set->second = mnp_arena_matrix(arena, larger, larger);
    set->actuation = mnp_actuation_allocate(arena, set->kernels, set->m, nv, set->units);
    set->live = mnp_arena_alloc(arena, set->m, sizeof(int32_t));
    set->kept_scales = mnp_arena_numbers(arena, set->m);
    set->shortfall = mnp_arena_numbers(arena, set->m);
    set->rhs = mnp_arena_numbers(arena, larger);
    set->row_work = mnp_arena_numbers(arena, larger);
    set->pivot_tolerances = mnp_arena_numbers(arena, larger);
    set->multipliers = mnp_arena_numbers(arena, larger);
    set->force = mnp_arena_numbers(arena, nv);
    set->motion = mnp_arena_numbers(arena, nv);
    set->joint_work = mnp_arena_numbers(arena, nv);
    set->actuator_force = mnp_arena_numbers(arena, nv);
    set->q = mnp_arena_numbers(arena, set->model->nq);
    set->trial_q = mnp_arena_numbers(arena, set->model->nq);
}

static void allocate(manip_constraint_set *set, mnp_arena *arena) {
    int32_t m = set->m, nv = set->nv;
    set->units = mnp_arena_numbers(arena, nv);
    allocate_rows(arena, m, nv, &set->rows);
    set->A_rate = mnp_arena_matrix(arena, m, nv);
    set->row_scales = mnp_arena_numbers(arena, m);
    set->J = mnp_arena_matrix(arena, 6, nv);
    set->J_rate = mnp_arena_matrix(arena, 6, nv);
    set->selection = mnp_arena_matrix(arena, 6, 6);
    set->selection_rate = mnp_arena_matrix(arena, 6, 6);
    set->callback_A = mnp_arena_numbers(arena, (ptrdiff_t)m * nv);
    set->callback_rate = mnp_arena_numbers(arena, (ptrdiff_t)m * nv);
    set->scaled = mnp_arena_matrix(arena, m, nv);
    set->space = mnp_row_space_allocate(arena, set->kernels, m, nv);
    set->range = mnp_row_space_allocate(arena, set->kernels, nv, m);
    allocate_rows(arena, m, nv, &set->independent);
    allocate_scratch(set, arena);
}

/* A motor carries no link, so its own scale says nothing about how far the robot moves. */
static bool is_motor(const manip_model *model, int32_t joint) {
    if (!model->map.coupled)
        return false;
    for (int32_t i = 0; i < model->frame_count; i++)
        if (model->frames[i].body == joint)
            return false;
    return joint + 1 == model->tree.count || model->tree.joints[joint + 1].parent != joint;
}

/* A coordinate's unit turns its joints by one radian, or slides them by the robot's size. */
static void find_units(const manip_model *model, double *units) {
    const mnp_map *map = &model->map;
    for (int32_t i = 0; i < model->tree.count; i++) {
        if (is_motor(model, i))
            continue;
        double length = model->tree.joints[i].prismatic ? model->reach : 1;
        for (int32_t at = map->starts[i]; at < map->starts[i + 1]; at++) {
            double *sum = &units[map->entries[at].coordinate];
            *sum = hypot(*sum, map->entries[at].ratio / length);
        }
    }
    for (int32_t j = 0; j < model->nv; j++)
        units[j] = units[j] > 0 ? 1 / units[j] : 1;
    if (model->tree.floating)
        mnp_set3(units, model->reach, model->reach, model->reach);
}

/* Gives `set` a workspace for `rows` rows, or leaves it as it was. */
static bool resize(manip_constraint_set *set, int32_t rows) {
    manip_constraint_set resized = *set;
    resized.m = rows;
    mnp_arena arena = {0};
    allocate(&resized, &arena);
    if (!mnp_arena_commit(&arena))
        return false;
    allocate(&resized, &arena);
    resized.memory = arena.base;
    find_units(set->model, resized.units);
    free(set->memory);
    *set = resized;
    return true;
}

static void release(mnp_constraint_list *list) {
    if (atomic_fetch_sub(&list->references, 1) > 1)
        return;
    manip_model_free(list->model);
    free(list->items);
    free(list);
}

void manip_constraint_set_free(manip_constraint_set *set) {
    if (!set)
        return;
    manip_state_free(set->trial);
    release(set->list);
    free(set->memory);
    free(set);
}

static manip_status out_of_memory(manip_error *error) {
    return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a constraint set");
}

/* Makes a handle that takes over one reference to `list`, also when it fails. */
static manip_status open_handle(mnp_constraint_list *list, int32_t rows,
                                manip_constraint_set **result, manip_error *error) {
    manip_constraint_set *set = calloc(1, sizeof *set);
    if (!set) {
        release(list);
        return out_of_memory(error);
    }
    set->list = list;
    set->model = list->model;
    set->kernels = list->model->kernels;
    set->nv = list->model->nv;
    manip_status status = resize(set, rows)
                              ? manip_state_create(set->model, NULL, &set->trial, error)
                              : out_of_memory(error);
    if (status < 0)
        manip_constraint_set_free(set);
    else
        *result = set;
    return status;
}

static manip_status check_options(const manip_constraint_set_options *options, manip_error *error) {
    const mnp_range ranges[] = {
        {"iterations", options->iterations, 1, MAX_ITERATIONS},
        {"tolerance", options->tolerance, 1e-30, MNP_LARGEST},
        {"rank_tolerance", options->rank_tolerance, 1e-14, 0.5},
        {"stiffness", options->stiffness, 0, MNP_LARGEST},
        {"damping", options->damping, 0, MNP_LARGEST},
    };
    return mnp_check_ranges(ranges, MNP_COUNT(ranges), error);
}

manip_status manip_constraint_set_create(const manip_model *model,
                                         const manip_constraint_set_options *options,
                                         manip_constraint_set **set, manip_error *error) {
    if (!model || !set)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the model or the place for the set is NULL");
    manip_constraint_set_options settings;
    MNP_TRY(mnp_options_read(&set_type, options, &settings, error));
    MNP_TRY(check_options(&settings, error));
    mnp_constraint_list *list = calloc(1, sizeof *list);
    if (!list)
        return out_of_memory(error);
    atomic_init(&list->references, 1);
    list->model = mnp_model_retain(model);
    list->options = settings;
    list->expected_rank = -1;
    return open_handle(list, 0, set, error);
}

manip_status mnp_constraint_set_share(const manip_constraint_set *set, const manip_model *model,
                                      manip_constraint_set **own, manip_error *error) {
    if (!set)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the constraint set is NULL");
    if (set->model != model)
        return MNP_FAIL(error, MANIP_ERROR_OTHER_MODEL,
                        "the constraint set was made from another model");
    atomic_fetch_add(&set->list->references, 1);
    return open_handle(set->list, set->m, own, error);
}

/* Adds all `count` constraints or none. `index` gets that of the first. */
static manip_status append(manip_constraint_set *set, const mnp_constraint *added, int32_t count,
                           int32_t *index, manip_error *error) {
    mnp_constraint_list *list = set->list;
    if (atomic_load(&list->references) > 1)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the set is in use by a solver: add all constraints before passing it on");
    mnp_constraint *items =
        realloc(list->items, ((size_t)list->count + (size_t)count + 1) * sizeof *items);
    if (!items)
        return out_of_memory(error);
    list->items = items;
    int32_t rows = set->m;
    for (int32_t i = 0; i < count; i++) {
        if (added[i].rows > MAX_ROWS - rows)
            return MNP_FAIL(error, MANIP_ERROR_CAPACITY, "a constraint set holds at most %d rows",
                            MAX_ROWS);
        mnp_constraint *item = &items[list->count + i];
        *item = added[i];
        item->first = rows;
        item->enabled = true;
        rows += item->rows;
    }
    if (!resize(set, rows))
        return out_of_memory(error);
    if (index)
        *index = list->count;
    list->count += count;
    return MANIP_OK;
}

static manip_status check_frames(const manip_model *model, const manip_constraint_options *options,
                                 manip_error *error) {
    if (options->frame < 0 || options->frame >= model->frame_count)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the constraint's frame, %d, is not in the model", options->frame);
    if (options->reference != MANIP_WORLD &&
        (options->reference < 0 || options->reference >= model->frame_count))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the constraint's reference, %d, is not in the model", options->reference);
    if (options->frame == options->reference)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "frame '%s' is its own reference",
                        model->frames[options->frame].name);
    if (options->axes == 0 || options->axes & ~(uint32_t)MANIP_CONSTRAINT_WELD)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the constraint's axes, %u, must lie between 1 and 63", options->axes);
    return MANIP_OK;
}

static manip_status read_pose(const double *matrix, const char *name, mnp_pose *pose,
                              manip_error *error) {
    manip_status status = mnp_pose_read(matrix, pose);
    if (status < 0)
        mnp_describe(error, "the constraint's %s is not a finite, rigid, row-major pose", name);
    return status;
}

manip_status manip_constraint_set_add(manip_constraint_set *set,
                                      const manip_constraint_options *options, int32_t *constraint,
                                      manip_error *error) {
    if (!set)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the constraint set is NULL");
    manip_constraint_options given;
    mnp_constraint item = {.holonomic = true};
    manip_status status;
    if ((status = mnp_options_read(&constraint_type, options, &given, error)) < 0 ||
        (status = check_frames(set->model, &given, error)) < 0 ||
        (status = read_pose(given.offset, "offset", &item.offset, error)) < 0 ||
        (status = read_pose(given.anchor, "anchor", &item.anchor, error)) < 0)
        return status;
    item.frame = given.frame;
    item.reference = given.reference;
    item.axes = given.axes;
    item.rows = __builtin_popcount(given.axes);
    return append(set, &item, 1, constraint, error);
}

manip_status manip_constraint_set_add_loops(manip_constraint_set *set, int32_t *count,
                                            manip_error *error) {
    if (!set)
        return MNP_IS_NULL(error, "the constraint set");
    const manip_builder *description = set->model->description;
    const int32_t *frames = set->model->frame_of_link, loops = description->count.loops;
    mnp_constraint *items = calloc((size_t)loops + 1, sizeof *items);
    if (!items)
        return out_of_memory(error);
    for (int32_t i = 0; i < loops; i++) {
        const mnp_loop *loop = &description->loops[i];
        items[i] = (mnp_constraint){.holonomic = true,
                                    .frame = frames[loop->links[0]],
                                    .reference = frames[loop->links[1]],
                                    .axes = loop->axes,
                                    .rows = __builtin_popcount(loop->axes),
                                    .offset = loop->poses[0],
                                    .anchor = loop->poses[1]};
    }
    const manip_status status = append(set, items, loops, NULL, error);
    free(items);
    if (status >= 0 && count)
        *count = loops;
    return status;
}

manip_status manip_constraint_set_add_callback(manip_constraint_set *set,
                                               manip_constraint_callback callback, void *user,
                                               int32_t rows, int32_t holonomic, int32_t *constraint,
                                               manip_error *error) {
    if (!set || !callback)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the constraint set or the callback is NULL");
    if (rows < 1)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "a callback cannot give %d rows", rows);
    mnp_constraint item = {
        .rows = rows, .holonomic = holonomic != 0, .callback = callback, .user = user};
    return append(set, &item, 1, constraint, error);
}

int32_t manip_constraint_set_rows(const manip_constraint_set *set) {
    return set ? set->m : MANIP_ERROR_ARGUMENT;
}

static mnp_constraint *find(manip_constraint_set *set, int32_t index) {
    return set && index >= 0 && index < set->list->count ? &set->list->items[index] : NULL;
}

manip_status manip_constraint_set_enable(manip_constraint_set *set, int32_t constraint,
                                         int32_t enabled) {
    mnp_constraint *item = find(set, constraint);
    if (!item)
        return MANIP_ERROR_ARGUMENT;
    item->enabled = enabled != 0;
    return MANIP_OK;
}

manip_status manip_constraint_set_anchor(manip_constraint_set *set, int32_t constraint,
                                         const double *anchor) {
    mnp_constraint *item = find(set, constraint);
    return item && !item->callback ? mnp_pose_read(anchor, &item->anchor) : MANIP_ERROR_ARGUMENT;
}

manip_status manip_constraint_set_expect_rank(manip_constraint_set *set, int32_t rank) {
    if (!set || rank < -1 || rank > set->m || rank > set->nv)
        return MANIP_ERROR_ARGUMENT;
    set->list->expected_rank = rank;
    return MANIP_OK;
}
