/* Making a scene from the shapes that a model's file gives its links. */
#include "base/options.h"
#include "base/ranges.h"
#include "collision/meshes.h"
#include "collision/obstacles.h"
#include "collision/scene_queries.h"
#include "formats/srdf.h"
#include "model/builder.h"

#include <manip/configuration.h>

#include <stdlib.h>

enum { PAIR_SAMPLES = 256 };

static const manip_scene_options defaults = {.size = sizeof defaults};
static const mnp_struct_type options_type = {"manip_scene_options", &defaults, "i2 d2"};

manip_status manip_scene_options_init(manip_scene_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status check_description(const manip_builder *description, manip_error *error) {
    for (int32_t i = 0; i < description->count.shapes; i++)
        if (description->shapes[i].type == MNP_SHAPE_MALFORMED)
            return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "%s",
                            mnp_text(description, description->shapes[i].label.name));
    if (description->count.shapes > MNP_MAX_LINK_SHAPES)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "the robot has %d collision shapes, more than the limit of %d",
                        description->count.shapes, MNP_MAX_LINK_SHAPES);
    return MANIP_OK;
}

static manip_status read_convex(const manip_scene *scene, const mnp_link_shape *given,
                                mnp_convex *convex, manip_error *error) {
    const manip_builder *description = scene->model->description;
    const double *size = given->size;
    if (given->type != MNP_SHAPE_MESH) {
        *convex = given->type == MNP_SHAPE_BOX        ? mnp_box_shape(size)
                  : given->type == MNP_SHAPE_CYLINDER ? mnp_cylinder_shape(size[0], size[1])
                                                      : mnp_capsule_shape(size[0], size[1]);
        return MANIP_OK;
    }
    mnp_hull *hull = NULL;
    manip_error cause;
    manip_status status = mnp_load_hull(scene, mnp_text(description, given->label.name),
                                        mnp_text(description, given->folder), size, &hull, &cause);
    if (status < 0)
        return MNP_FAIL(error, status, "link '%.40s': %s",
                        mnp_text(description, description->links[given->link].label.name),
                        cause.message);
    *convex = mnp_hull_shape(hull);
    return MANIP_OK;
}

static manip_status read_shapes(manip_scene *scene, manip_error *error) {
    const manip_model *model = scene->model;
    const manip_builder *description = model->description;
    for (int32_t body = MNP_WORLD; body < model->tree.count; body++) {
        const int32_t first = scene->link_count;
        for (int32_t i = 0; i < description->count.shapes; i++) {
            const mnp_link_shape *given = description->shapes + i;
            mnp_scene_shape *shape = scene->shapes + scene->link_count;
            const int32_t frame = model->frame_of_link[given->link];
            if (model->frames[frame].body != body)
                continue;
            MNP_TRY(read_convex(scene, given, &shape->convex, error));
            shape->frame = frame;
            mnp_place_shape(scene, shape, &given->origin);
            scene->link_count++;
        }
        scene->body_part_count += scene->link_count > first;
    }
    return MANIP_OK;
}

/* About the middle of the box round the shapes' balls. */
static mnp_ball enclose_shapes(const mnp_scene_shape *shapes, int32_t count) {
    mnp_ball ball = {.inner = -1e30};
    for (int k = 0; k < 3; k++) {
        double low = INFINITY, high = -INFINITY;
        for (int32_t i = 0; i < count; i++) {
            const mnp_ball *own = &shapes[i].cover.bound;
            low = mnp_lesser(low, own->center[k] - own->outer);
            high = mnp_greater(high, own->center[k] + own->outer);
        }
        ball.center[k] = (low + high) / 2;
    }
    for (int32_t i = 0; i < count; i++) {
        const mnp_ball *own = &shapes[i].cover.bound;
        ball.outer = mnp_greater(ball.outer, mnp_distance3(own->center, ball.center) + own->outer);
    }
    return ball;
}

static void list_body_parts(manip_scene *scene) {
    for (int32_t first = 0, end = 0; first < scene->link_count; first = end) {
        const int32_t body = scene->shapes[first].body;
        while (end < scene->link_count && scene->shapes[end].body == body)
            end++;
        scene->parts[scene->part_count++] = (mnp_part){
            body, first, end - first, enclose_shapes(scene->shapes + first, end - first)};
    }
}

static void allocate(manip_scene *scene, mnp_arena *arena) {
    const ptrdiff_t links = scene->link_count;
    scene->parts = mnp_arena_alloc(arena, mnp_max_parts(scene), sizeof *scene->parts);
    scene->link_pairs = mnp_arena_alloc(arena, links * links, sizeof *scene->link_pairs);
    scene->pairs = mnp_arena_alloc(arena, mnp_max_pairs(scene), sizeof *scene->pairs);
    scene->queries = mnp_scene_queries_allocate(scene, arena);
}

/* A link that the model lacks is passed over, as one SRDF often serves several variants. */
static void apply_rule(void *user, const char *link, const char *other, bool allowed) {
    manip_scene *scene = user;
    const int32_t frame = manip_model_find_frame(scene->model, link);
    const int32_t other_frame = other ? manip_model_find_frame(scene->model, other) : -1;
    if (frame >= 0 && (!other || other_frame >= 0))
        mnp_allow_links(scene, frame, other_frame, allowed);
}

static void note_room(manip_scene *scene, const mnp_pose *poses, int32_t a, int32_t b) {
    mnp_link_pair *pair = mnp_find_link_pair(scene, a, b);
    if (!pair->is_checked || pair->room >= MNP_AMPLE_ROOM)
        return;
    const mnp_shape_couple couple = mnp_couple_of(scene, a, poses + a, b, poses + b);
    const mnp_distance_question question = {MNP_AMPLE_ROOM, pair->room, 1};
    const double distance = mnp_separate(&couple, couple.pose.position, question).lower;
    pair->room = fmaxf(pair->room, (float)mnp_lesser(distance, MNP_AMPLE_ROOM));
}

/* Finds the room of each pair, and drops those that never part. `poses` is by shape. */
static void sample_pairs(manip_scene *scene, manip_state *state, double *q, mnp_pose *poses) {
    const int32_t count = scene->link_count;
    for (uint64_t sample = 0; sample < PAIR_SAMPLES; sample++) {
        manip_configuration_random(scene->model, sample, q);
        if (manip_state_set(state, q, NULL) < 0)
            continue;
        for (int32_t a = 0; a < count; a++) {
            poses[a] = mnp_body_pose(state, scene->shapes[a].body);
            for (int32_t b = 0; b < a; b++)
                note_room(scene, poses, a, b);
        }
    }
    for (int32_t a = 0; a < count; a++)
        for (int32_t b = 0; b < a; b++) {
            mnp_link_pair *pair = mnp_find_link_pair(scene, a, b);
            pair->is_checked &= pair->room > MNP_TOUCHING;
            pair->room = pair->is_checked ? pair->room : MNP_AMPLE_ROOM;
        }
}

static manip_status choose_pairs(manip_scene *scene, const char *srdf, manip_error *error) {
    const manip_builder *description = scene->model->description;
    const int32_t *frames = scene->model->frame_of_link;
    mnp_choose_link_pairs(scene);
    for (int32_t i = 0; i < description->count.exclusions; i++) {
        const int32_t *links = description->exclusions[i].links;
        mnp_allow_links(scene, frames[links[0]], frames[links[1]], true);
    }
    if (srdf)
        MNP_TRY(mnp_read_srdf(srdf, apply_rule, scene, error));
    manip_state *state = NULL;
    double *q = malloc(((size_t)scene->model->nq + 1) * sizeof *q);
    mnp_pose *poses = malloc(((size_t)scene->link_count + 1) * sizeof *poses);
    manip_status status = q && poses ? manip_state_create(scene->model, NULL, &state, error)
                                     : MNP_OUT_OF_MEMORY(error);
    if (status >= 0) {
        sample_pairs(scene, state, q, poses);
        mnp_list_pairs(scene);
    }
    manip_state_free(state);
    free(poses);
    free(q);
    return status;
}

static manip_status set_up(manip_scene *scene, const manip_scene_options *options,
                           manip_error *error) {
    if (options->search_path && !(scene->search_path = strdup(options->search_path)))
        return MNP_OUT_OF_MEMORY(error);
    if (!mnp_reserve_shapes(scene, scene->model->description->count.shapes, 0))
        return MNP_OUT_OF_MEMORY(error);
    MNP_TRY(read_shapes(scene, error));
    mnp_arena arena = {0};
    allocate(scene, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_OUT_OF_MEMORY(error);
    allocate(scene, &arena);
    scene->memory = arena.base;
    list_body_parts(scene);
    return choose_pairs(scene, options->srdf, error);
}

manip_status manip_scene_create(const manip_model *model, const manip_scene_options *options,
                                manip_scene **scene, manip_error *error) {
    if (!model || !scene)
        return MNP_IS_NULL(error, model ? "the place for the scene" : "the model");
    manip_scene_options own;
    MNP_TRY(mnp_options_read(&options_type, options, &own, error));
    MNP_TRY(mnp_check_range("reserved", own.reserved, 0, 0, error));
    MNP_TRY(check_description(model->description, error));
    manip_scene *self = calloc(1, sizeof *self);
    if (!self)
        return MNP_OUT_OF_MEMORY(error);
    atomic_init(&self->references, 1);
    self->model = mnp_model_retain(model);
    self->k = model->kernels;
    manip_status status = set_up(self, &own, error);
    if (status < 0)
        manip_scene_free(self);
    else
        *scene = self;
    return status;
}
