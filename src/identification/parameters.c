/* Which parameters a model has, their names and their values. */
#include "identification/regressor.h"

#include "base/status.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const body_suffixes[MNP_BODY_PARAMETERS] = {
    "mass", "moment_x", "moment_y", "moment_z", "ixx", "ixy", "ixz", "iyy", "iyz", "izz"};
static const char *const joint_suffixes[MNP_JOINT_PARAMETERS] = {"armature", "coulomb", "viscous",
                                                                 "offset"};
enum { SUFFIX_SIZE = sizeof ".moment_x" };

/* Each moving body has at most one link whose parent is on another body, or that has none. */
static bool starts_body(const manip_model *model, int32_t frame) {
    int32_t parent = model->frames[frame].parent;
    return mnp_frame_moves(model, frame) &&
           (parent < 0 || model->frames[parent].body != model->frames[frame].body);
}

bool mnp_has_parameters(const manip_model *model, int32_t joint) {
    return model->base != MANIP_BASE_PLANAR || joint >= 3;
}

/* Counts the bodies and the joints, and returns the bytes that their parameters' names take. */
static ptrdiff_t count_parts(manip_regressor *self, const manip_model *model) {
    size_t text = 0;
    for (int32_t frame = 0; frame < model->frame_count; frame++)
        if (starts_body(model, frame)) {
            self->body_count++;
            text += MNP_BODY_PARAMETERS * (strlen(model->frames[frame].name) + SUFFIX_SIZE);
        }
    for (int32_t joint = 0; joint < model->tree.count; joint++)
        if (mnp_has_parameters(model, joint)) {
            self->joint_count++;
            text += MNP_JOINT_PARAMETERS * (strlen(model->joint_info[joint].name) + SUFFIX_SIZE);
        }
    self->count = mnp_joint_parameters(self, self->joint_count);
    return (ptrdiff_t)text;
}

static void allocate(manip_regressor *self, int32_t nv, ptrdiff_t text, mnp_arena *arena) {
    self->links = mnp_arena_alloc(arena, self->body_count, sizeof *self->links);
    self->joints = mnp_arena_alloc(arena, self->joint_count, sizeof *self->joints);
    self->values = mnp_arena_alloc(arena, self->count, sizeof *self->values);
    self->names = (const char **)mnp_arena_alloc(arena, self->count, sizeof *self->names);
    self->text = mnp_arena_alloc(arena, text, 1);
    self->J = mnp_arena_matrix(arena, 6, nv);
}

static char *write_names(const char *owner, const char *const *suffixes, int count, char *text,
                         const char **names) {
    size_t size = strlen(owner) + SUFFIX_SIZE;
    for (int i = 0; i < count; i++, text += size) {
        snprintf(text, size, "%s.%s", owner, suffixes[i]);
        names[i] = text;
    }
    return text;
}

static char *list_bodies(manip_regressor *self, char *text) {
    const manip_model *model = self->model;
    for (int32_t frame = 0, n = 0; frame < model->frame_count; frame++) {
        if (!starts_body(model, frame))
            continue;
        const mnp_frame *link = &model->frames[frame];
        mnp_pose body_in_link = mnp_pose_inverse(&link->offset);
        mnp_inertia inertia = mnp_inertia_move(
            &body_in_link,
            link->body < 0 ? &model->tree.root_inertia : &model->tree.joints[link->body].inertia);
        int32_t first = MNP_BODY_PARAMETERS * n;
        memcpy(self->values + first, &inertia, sizeof inertia);
        text =
            write_names(link->name, body_suffixes, MNP_BODY_PARAMETERS, text, self->names + first);
        self->links[n++] = frame;
    }
    return text;
}

static void list_joints(manip_regressor *self, char *text) {
    const manip_model *model = self->model;
    for (int32_t joint = 0, n = 0; joint < model->tree.count; joint++) {
        if (!mnp_has_parameters(model, joint))
            continue;
        const mnp_joint_info *info = &model->joint_info[joint];
        int32_t first = mnp_joint_parameters(self, n);
        self->values[first + MNP_ARMATURE] = model->tree.joints[joint].armature;
        self->values[first + MNP_COULOMB] = info->friction.coulomb;
        self->values[first + MNP_VISCOUS] = info->friction.viscous;
        self->values[first + MNP_OFFSET] = info->friction.offset;
        text = write_names(info->name, joint_suffixes, MNP_JOINT_PARAMETERS, text,
                           self->names + first);
        self->joints[n++] = joint;
    }
}

manip_status manip_regressor_create(const manip_model *model, manip_regressor **regressor,
                                    manip_error *error) {
    if (!model || !regressor)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the model or the regressor's place is NULL");
    manip_regressor shape = {0};
    ptrdiff_t text = count_parts(&shape, model);
    mnp_arena arena = {0};
    mnp_arena_alloc(&arena, 1, sizeof shape);
    allocate(&shape, model->nv, text, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for the regressor");
    manip_regressor *self = mnp_arena_alloc(&arena, 1, sizeof shape);
    *self = shape;
    allocate(self, model->nv, text, &arena);
    self->model = mnp_model_retain(model);
    list_joints(self, list_bodies(self, self->text));
    *regressor = self;
    return MANIP_OK;
}

void manip_regressor_free(manip_regressor *regressor) {
    if (regressor)
        manip_model_free(regressor->model);
    free(regressor);
}

int32_t manip_regressor_count(const manip_regressor *regressor) {
    return regressor ? regressor->count : MANIP_ERROR_ARGUMENT;
}

const char *manip_regressor_name(const manip_regressor *regressor, int32_t index) {
    return regressor && index >= 0 && index < regressor->count ? regressor->names[index] : NULL;
}

manip_status manip_regressor_parameters(const manip_regressor *regressor, double *parameters) {
    if (!regressor || !parameters)
        return MANIP_ERROR_ARGUMENT;
    mnp_copy(regressor->values, regressor->count, parameters);
    return MANIP_OK;
}

static bool follows(const mnp_map *map, int32_t joint, int32_t coordinate) {
    for (int32_t e = map->starts[joint]; e < map->starts[joint + 1]; e++)
        if (map->entries[e].coordinate == coordinate)
            return true;
    return false;
}

bool mnp_parameter_acts_on(const manip_regressor *regressor, int32_t index, int32_t coordinate) {
    const manip_model *model = regressor->model;
    int32_t past = index - mnp_joint_parameters(regressor, 0);
    if (past >= 0)
        return follows(&model->map, regressor->joints[past / MNP_JOINT_PARAMETERS], coordinate);
    int32_t body = model->frames[regressor->links[index / MNP_BODY_PARAMETERS]].body;
    for (; body >= 0; body = model->tree.joints[body].parent)
        if (follows(&model->map, body, coordinate))
            return true;
    return model->coordinates[coordinate].joint == MNP_ROOT;
}

manip_status mnp_check_kinds(const manip_regressor *regressor, uint32_t kinds, manip_error *error) {
    if (kinds & ~(uint32_t)MANIP_PARAMETERS_ALL)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "kinds has bits that are no MANIP_PARAMETERS_");
    if (regressor->count > MNP_MAX_PARAMETERS)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "the model has %d parameters, and the most is %d: lock some joints",
                        regressor->count, MNP_MAX_PARAMETERS);
    return MANIP_OK;
}
