/* Compiles a builder into a model: merges fixed links into bodies, turns each joint's axis to z,
 * and lays the tree out for the kernels. */
#include "model/compile.h"

#include "base/memory.h"
#include "base/options.h"
#include "math/pose.h"
#include "model/builder_links.h"
#include "model/coordinate_map.h"

#include <stdlib.h>

static const manip_model_options defaults = {.size = sizeof defaults};
static const mnp_struct_type model_options = {"manip_model_options", &defaults, "i3"};

manip_status manip_model_options_init(manip_model_options *options, uint32_t size) {
    return mnp_options_init(&model_options, options, size);
}

/* Where a link ends up. */
typedef struct {
    int32_t body;
    mnp_pose offset;
    double distance;    /* along the links from the base, with prismatic joints fully extended */
    int32_t frame;      /* its own, or else the nearest above it, or -1 */
    int32_t joint_name; /* of the nearest named joint below that frame's parent */
} placed_link;

typedef struct {
    manip_model *model;
    const manip_builder *builder;
    manip_error *error;
    mnp_tree_order tree_order;
    mnp_coordinate_map coordinate_map;
    int32_t floating_joint; /* or -1 */
    int32_t moving_count, entry_count;
    placed_link *placed;
    int32_t *sources;
    char *base_names;
} compiler;

static const char *floating_name(const compiler *self) {
    return mnp_text(self->builder, self->builder->joints[self->floating_joint].label.name);
}

static manip_status count_parts(compiler *self) {
    const manip_builder *builder = self->builder;
    manip_model *model = self->model;
    for (int32_t j = 0; j < builder->count.joints; j++) {
        self->moving_count += self->coordinate_map.rows[j].count > 0;
        self->entry_count += self->coordinate_map.rows[j].count;
        if (builder->joints[j].type == MANIP_JOINT_FLOATING && !builder->joints[j].dependent &&
            self->floating_joint < 0)
            self->floating_joint = j;
    }
    for (int32_t i = 0; i < builder->count.links; i++)
        model->frame_count += builder->links[i].label.name != 0;
    model->tree.floating = self->floating_joint >= 0;
    model->base = model->tree.floating ? MANIP_BASE_FLOATING : self->tree_order.base;
    model->nv = self->coordinate_map.nv;
    model->nq = model->nv + model->tree.floating;
    if (self->moving_count > MNP_MAX_MOVING_JOINTS)
        return MNP_FAIL(self->error, MANIP_ERROR_CAPACITY,
                        "the robot has %d moving joints, more than the limit of 4096",
                        self->moving_count);
    if (model->tree.floating &&
        mnp_is_taken(builder, floating_name(self), mnp_floating_suffixes, 6))
        return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION,
                        "%s needs its name with _x, _y, _z, _rx, _ry and _rz, but one is taken",
                        mnp_joint_subject(builder, self->floating_joint).text);
    return MANIP_OK;
}

static void allocate(compiler *self, mnp_arena *arena) {
    manip_model *model = self->model;
    int32_t joints = self->moving_count;
    size_t name_size = model->tree.floating ? strlen(floating_name(self)) + sizeof "_rx" : 0;
    model->map.starts = mnp_arena_alloc(arena, joints + 1, sizeof(int32_t));
    model->map.entries = mnp_arena_alloc(arena, self->entry_count, sizeof(mnp_map_entry));
    model->map.offsets = mnp_arena_numbers(arena, joints);
    model->frames = mnp_arena_alloc(arena, model->frame_count, sizeof(mnp_frame));
    model->submerged = mnp_arena_alloc(arena, self->builder->count.fluids, sizeof(mnp_submerged));
    model->tree.joints = mnp_arena_alloc(arena, joints, sizeof(mnp_joint));
    model->joint_info = mnp_arena_alloc(arena, joints, sizeof(mnp_joint_info));
    model->coordinates = mnp_arena_alloc(arena, model->nv, sizeof(mnp_coordinate));
    model->frame_of_link = mnp_arena_alloc(arena, self->builder->count.links, sizeof(int32_t));
    self->base_names = mnp_arena_alloc(arena, 6, name_size);
}

static manip_status allocate_model(compiler *self) {
    mnp_arena arena = {0};
    allocate(self, &arena);
    self->placed = calloc((size_t)self->builder->count.links, sizeof *self->placed);
    self->sources = calloc((size_t)self->moving_count + 1, sizeof *self->sources);
    if (!self->placed || !self->sources || !mnp_arena_commit(&arena))
        return MNP_OUT_OF_MEMORY(self->error);
    allocate(self, &arena);
    self->model->memory = arena.base;
    return MANIP_OK;
}

static mnp_pose motion(const mnp_link_joint *joint, double position) {
    mnp_pose pose = MNP_IDENTITY_POSE;
    double along[3] = {0};
    mnp_add3(along, position, joint->axis, along);
    if (joint->type == MANIP_JOINT_PRISMATIC)
        memcpy(pose.position, along, sizeof along);
    else if (position != 0)
        mnp_rotation_exp(along, pose.rotation);
    return pose;
}

static void add_map_row(const compiler *self, int32_t body, const mnp_map_row *row) {
    mnp_map *map = &self->model->map;
    const mnp_map_entry *entries = self->coordinate_map.entries + row->first;
    memcpy(map->entries + map->starts[body], entries, (size_t)row->count * sizeof *entries);
    map->starts[body + 1] = map->starts[body] + row->count;
    map->offsets[body] = row->offset;
}

static mnp_coordinate make_coordinate(const char *name, int32_t body, const mnp_link_joint *joint) {
    return (mnp_coordinate){name,          body,     joint->lower, joint->upper, joint->velocity,
                            joint->effort, INFINITY, INFINITY,     INFINITY,     joint->passive,
                            false};
}

/* The body's frame is the child link's, turned so that the axis is its z. */
static void add_body(const compiler *self, int32_t source, placed_link *child) {
    manip_model *model = self->model;
    const mnp_link_joint *joint = &self->builder->joints[source];
    const mnp_map_row *row = &self->coordinate_map.rows[source];
    const char *name = mnp_text(self->builder, joint->label.name);
    const mnp_pose turn = mnp_rotation_from_z(joint->axis);
    int32_t body = model->tree.count++;
    model->tree.joints[body] = (mnp_joint){.parent = child->body,
                                           .prismatic = joint->type == MANIP_JOINT_PRISMATIC,
                                           .placement = mnp_compose(&child->offset, &turn),
                                           .armature = joint->armature};
    model->joint_info[body] = (mnp_joint_info){name, joint->friction, joint->spring};
    self->sources[body] = source;
    add_map_row(self, body, row);
    if (joint->dependent)
        model->map.coupled = true;
    else
        model->coordinates[self->coordinate_map.entries[row->first].coordinate] =
            make_coordinate(name, body, joint);
    child->body = body;
    child->offset = mnp_pose_inverse(&turn);
}

static void add_floating_base(const compiler *self, placed_link *child) {
    self->model->tree.root_placement = child->offset;
    child->body = MNP_ROOT;
    child->offset = MNP_IDENTITY_POSE;
    char *name = self->base_names;
    for (int i = 0; i < 6; i++) {
        self->model->coordinates[i] =
            (mnp_coordinate){name,     MNP_ROOT, -INFINITY, INFINITY, INFINITY, INFINITY,
                             INFINITY, INFINITY, INFINITY,  true,     false};
        name = stpcpy(stpcpy(name, floating_name(self)), mnp_floating_suffixes[i]) + 1;
    }
}

static manip_status place_child(const compiler *self, int32_t source) {
    const manip_builder *builder = self->builder;
    const mnp_link_joint *joint = &builder->joints[source];
    const mnp_map_row *row = &self->coordinate_map.rows[source];
    placed_link *child = &self->placed[joint->child];
    child->body = self->placed[joint->parent].body;
    child->offset = mnp_compose(&self->placed[joint->parent].offset, &joint->origin);
    if (joint->dependent && row->count == 0) {
        const mnp_pose moved = motion(joint, row->offset);
        child->offset = mnp_compose(&child->offset, &moved);
    } else if (joint->type == MANIP_JOINT_FLOATING) {
        if (child->body != MNP_WORLD || source != self->floating_joint)
            return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION,
                            "%s is floating, which only one joint, at the root, can be: lock it",
                            mnp_joint_subject(builder, source).text);
        add_floating_base(self, child);
    } else if (child->body == MNP_WORLD) {
        return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION,
                        "%s moves on the world, but the floating joint '%s' must be alone at the "
                        "root: lock one of them",
                        mnp_joint_subject(builder, source).text, floating_name(self));
    } else {
        add_body(self, source, child);
    }
    return MANIP_OK;
}

static manip_status build_tree(const compiler *self) {
    manip_model *model = self->model;
    model->tree.root_placement = MNP_IDENTITY_POSE;
    self->placed[self->tree_order.root].body = model->tree.floating ? MNP_WORLD : MNP_ROOT;
    self->placed[self->tree_order.root].offset = MNP_IDENTITY_POSE;
    for (int32_t i = 0; i < self->builder->count.joints; i++) {
        manip_status status = place_child(self, self->tree_order.depth_first[i]);
        if (status < 0)
            return status;
    }
    model->map.identity = !model->map.coupled;
    for (int32_t i = 0; i < model->tree.count; i++)
        model->map.identity &= model->map.entries[i].coordinate == i + 6 * model->tree.floating;
    return MANIP_OK;
}

static void add_frame(const compiler *self, int32_t index, int32_t frame) {
    manip_model *model = self->model;
    const mnp_link *link = &self->builder->links[index];
    const placed_link *placed = &self->placed[index];
    model->frames[frame] = (mnp_frame){
        .name = mnp_text(self->builder, link->label.name),
        .body = placed->body,
        .parent = -1,
        .offset = placed->offset,
        .inertia = mnp_inertia_make(link->mass, link->center, link->about_center),
        .link = index,
    };
    const mnp_inertia moved = mnp_inertia_move(&placed->offset, &model->frames[frame].inertia);
    if (placed->body >= 0)
        mnp_inertia_add(&model->tree.joints[placed->body].inertia, &moved);
    else if (placed->body == MNP_ROOT)
        mnp_inertia_add(&model->tree.root_inertia, &moved);
    if (link->fluid >= 0) {
        model->submerged[model->submerged_count] = self->builder->fluids[link->fluid];
        model->submerged[model->submerged_count++].frame = frame;
    }
}

static void add_frames(const compiler *self) {
    for (int32_t i = 0, count = 0; i < self->builder->count.links; i++) {
        int32_t frame = self->builder->links[i].label.name ? count++ : -1;
        self->model->frame_of_link[i] = self->placed[i].frame = frame;
        if (frame >= 0)
            add_frame(self, i, frame);
    }
}

/* Links without a name pass their parent frame, and the name of their joint, on to their child. */
static void connect_frames(const compiler *self) {
    for (int32_t i = 0; i < self->builder->count.joints; i++) {
        const mnp_link_joint *joint = &self->builder->joints[self->tree_order.depth_first[i]];
        const placed_link *parent = &self->placed[joint->parent];
        placed_link *child = &self->placed[joint->child];
        int32_t name = joint->label.name ? joint->label.name : parent->joint_name;
        if (child->frame < 0) {
            child->frame = parent->frame;
            child->joint_name = name;
        } else {
            self->model->frames[child->frame].parent = parent->frame;
            self->model->frames[child->frame].joint = name ? mnp_text(self->builder, name) : NULL;
        }
    }
}

/* m: files give a joint that has no limits a range such as ±100 or ±1e6. */
static const double unlimited_travel = 100;

/* How far a joint carries its child; unlimited prismatic travel does not count. */
static double joint_span(const mnp_link_joint *joint) {
    double travel = fmax(fabs(joint->lower), fabs(joint->upper));
    bool extends = joint->type == MANIP_JOINT_PRISMATIC && travel < unlimited_travel;
    return sqrt(mnp_dot3(joint->origin.position, joint->origin.position)) + (extends ? travel : 0);
}

/* The characteristic length: the longest path along the links from a first moving joint to a
 * frame. */
static double characteristic_length(const compiler *self) {
    double reach = 0;
    for (int32_t i = 0; i < self->builder->count.joints; i++) {
        const mnp_link_joint *joint = &self->builder->joints[self->tree_order.depth_first[i]];
        const placed_link *parent = &self->placed[joint->parent];
        bool on_world = parent->body == (self->model->tree.floating ? MNP_WORLD : MNP_ROOT);
        if (on_world || mnp_is_of_base(&self->tree_order, self->tree_order.depth_first[i]))
            continue;
        self->placed[joint->child].distance = parent->distance + joint_span(joint);
        reach = fmax(reach, self->placed[joint->child].distance);
    }
    return reach > 1e-9 ? reach : 1;
}

static manip_status finish(const compiler *self) {
    manip_model *model = self->model;
    add_frames(self);
    connect_frames(self);
    model->reach = characteristic_length(self);
    memcpy(model->gravity, self->builder->gravity, sizeof model->gravity);
    manip_status status = mnp_check_plausibility(model, self->sources, self->error);
    if (status < 0)
        return status;
    model->kernels = mnp_kernels_choose();
    model->lanes = mnp_lanes_create(&model->tree, &model->map, model->nv, model->kernels->width);
    return model->lanes ? MANIP_OK : MNP_OUT_OF_MEMORY(self->error);
}

static manip_status fill(manip_model *model, manip_error *error) {
    compiler self = {
        .model = model, .builder = model->description, .error = error, .floating_joint = -1};
    manip_status status = mnp_find_tree_order(self.builder, &self.tree_order, error);
    if (status >= 0)
        status =
            mnp_build_coordinate_map(self.builder, &self.tree_order, &self.coordinate_map, error);
    if (status >= 0)
        status = count_parts(&self);
    if (status >= 0)
        status = allocate_model(&self);
    if (status >= 0)
        status = build_tree(&self);
    if (status >= 0)
        status = finish(&self);
    free(self.sources);
    free(self.placed);
    free(self.coordinate_map.entries);
    free(self.coordinate_map.rows);
    free(self.tree_order.depth_first);
    return status;
}

static manip_status apply_options(manip_builder *description, const manip_model_options *given,
                                  manip_error *error) {
    manip_model_options options;
    manip_status status = mnp_options_read(&model_options, given, &options, error);
    if (status < 0)
        return status;
    for (int32_t j = 0; j < description->count.joints && options.command_limits; j++)
        description->joints[j].applies_command_limits = true;
    if (options.base == MANIP_BASE_FIXED)
        return MANIP_OK;
    if (options.base != MANIP_BASE_PLANAR && options.base != MANIP_BASE_FLOATING)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the option base has the unknown value %d",
                        options.base);
    return mnp_set_base(description, options.base, error);
}

manip_status mnp_compile(manip_builder *description, const manip_model_options *options,
                         manip_model **model, manip_error *error) {
    manip_model *self = model ? calloc(1, sizeof *self) : NULL;
    if (!self) {
        manip_builder_free(description);
        return model ? MNP_OUT_OF_MEMORY(error) : MNP_IS_NULL(error, "the place for the model");
    }
    atomic_init(&self->references, 1);
    self->description = description;
    manip_status status = apply_options(description, options, error);
    if (status >= 0)
        status = fill(self, error);
    if (status < 0)
        manip_model_free(self);
    else
        *model = self;
    return status;
}

manip_status manip_builder_compile(const manip_builder *builder, const manip_model_options *options,
                                   manip_model **model, manip_error *error) {
    if (!builder)
        return MNP_IS_NULL(error, "the builder");
    manip_builder *copy = NULL;
    manip_status status = mnp_builder_copy(builder, &copy, error);
    return status < 0 ? status : mnp_compile(copy, options, model, error);
}
