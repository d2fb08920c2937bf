/* Builds joints = G q + offsets from mimics, couplings, locks and the user's order. */
#include "model/coordinate_map.h"

#include "base/memory.h"

#include <stdlib.h>

enum { UNSEEN, OPEN, DONE };

typedef struct {
    const manip_builder *builder;
    const mnp_tree_order *tree_order;
    mnp_coordinate_map *result;
    manip_error *error;
    int32_t *coordinate; /* of each joint that has one */
    int32_t *ranked;     /* the joint at each place of the user's order, plus one */
    int32_t *sorted;     /* the joints, leaders before followers */
    int32_t *stack, *next_term;
    char *mark;
    double *sums; /* by coordinate; zero between rows */
} map_builder;

static void allocate(map_builder *self, mnp_arena *arena) {
    int32_t count = self->builder->count.joints;
    self->coordinate = mnp_arena_alloc(arena, count, sizeof(int32_t));
    self->ranked = mnp_arena_alloc(arena, count, sizeof(int32_t));
    self->sorted = mnp_arena_alloc(arena, count, sizeof(int32_t));
    self->stack = mnp_arena_alloc(arena, count, sizeof(int32_t));
    self->next_term = mnp_arena_alloc(arena, count, sizeof(int32_t));
    self->mark = mnp_arena_alloc(arena, count, 1);
    self->sums = mnp_arena_numbers(arena, count + 6);
}

static bool has_coordinate(const mnp_link_joint *joint) {
    return !joint->dependent && joint->type != MANIP_JOINT_FLOATING;
}

static int32_t number_base(const map_builder *self) {
    for (int32_t j = 0; j < self->builder->count.joints; j++)
        if (self->builder->joints[j].type == MANIP_JOINT_FLOATING &&
            !self->builder->joints[j].dependent)
            return 6;
    if (self->tree_order->base != MANIP_BASE_PLANAR)
        return 0;
    for (int32_t i = 0; i < 3; i++)
        self->coordinate[self->tree_order->base_joint + i] = i;
    return 3;
}

/* The base, then the user's order, then the rest depth-first. */
static manip_status number_coordinates(const map_builder *self) {
    const manip_builder *builder = self->builder;
    int32_t nv = number_base(self);
    for (int32_t j = 0; j < builder->count.joints; j++) {
        const mnp_link_joint *joint = &builder->joints[j];
        if (joint->rank < 0 || !has_coordinate(joint))
            continue;
        if (!mnp_is_of_base(self->tree_order, j))
            self->ranked[joint->rank] = j + 1;
        else if (joint->rank != self->coordinate[j])
            return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION,
                            "%s belongs to the base, which comes first in any order",
                            mnp_joint_subject(builder, j).text);
    }
    for (int32_t i = 0; i < builder->count.joints; i++)
        if (self->ranked[i])
            self->coordinate[self->ranked[i] - 1] = nv++;
    for (int32_t i = 0; i < builder->count.joints; i++) {
        int32_t j = self->tree_order->depth_first[i];
        const mnp_link_joint *joint = &builder->joints[j];
        if (has_coordinate(joint) && joint->rank < 0 && !mnp_is_of_base(self->tree_order, j))
            self->coordinate[j] = nv++;
    }
    self->result->nv = nv;
    if (nv > MNP_MAX_COORDINATES)
        return MNP_FAIL(self->error, MANIP_ERROR_CAPACITY,
                        "the robot has %d coordinates, more than the limit of 2048", nv);
    return MANIP_OK;
}

/* Appends to `sorted` all that `start` depends on, and then `start`. */
static manip_status sort_from(const map_builder *self, int32_t start, int32_t *count) {
    int32_t depth = 0;
    self->stack[depth++] = start;
    while (depth > 0) {
        int32_t j = self->stack[depth - 1];
        const mnp_link_joint *joint = &self->builder->joints[j];
        self->mark[j] = OPEN;
        if (self->next_term[j] == joint->term_count) {
            self->mark[j] = DONE;
            self->sorted[(*count)++] = j;
            depth--;
            continue;
        }
        int32_t leader = self->builder->terms[joint->first_term + self->next_term[j]++].leader;
        if (self->mark[leader] == OPEN)
            return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION,
                            "%s follows itself through a cycle of mimic or coupled joints",
                            mnp_joint_subject(self->builder, j).text);
        if (self->mark[leader] == UNSEEN)
            self->stack[depth++] = leader;
    }
    return MANIP_OK;
}

static manip_status sort_joints(const map_builder *self) {
    manip_status status = MANIP_OK;
    for (int32_t j = 0, count = 0; j < self->builder->count.joints && status >= 0; j++)
        if (self->mark[j] == UNSEEN)
            status = sort_from(self, j, &count);
    return status;
}

/* Gives each row room for all its leaders' entries, or for every coordinate if that is less. */
static manip_status allocate_entries(const map_builder *self) {
    mnp_coordinate_map *result = self->result;
    int32_t total = 0;
    for (int32_t i = 0; i < self->builder->count.joints; i++) {
        const mnp_link_joint *joint = &self->builder->joints[self->sorted[i]];
        int32_t capacity = has_coordinate(joint);
        for (int32_t t = 0; t < joint->term_count && capacity < result->nv; t++)
            capacity += result->rows[self->builder->terms[joint->first_term + t].leader].count;
        capacity = capacity < result->nv ? capacity : result->nv;
        result->rows[self->sorted[i]] = (mnp_map_row){total, capacity, joint->offset};
        total += capacity;
    }
    if (total > MNP_MAX_TERMS)
        return MNP_FAIL(self->error, MANIP_ERROR_CAPACITY,
                        "the couplings multiply out to more than the limit of %d terms",
                        MNP_MAX_TERMS);
    result->entries = calloc((size_t)total + 1, sizeof *result->entries);
    return result->entries ? MANIP_OK : MNP_OUT_OF_MEMORY(self->error);
}

/* Adds up the leaders' rows, then collects the sums that did not cancel. False on overflow. */
static bool multiply_out(const map_builder *self, const mnp_link_joint *joint, mnp_map_row *row) {
    const mnp_term *terms = self->builder->terms + joint->first_term;
    mnp_map_entry *entries = self->result->entries;
    for (int32_t t = 0; t < joint->term_count; t++) {
        const mnp_map_row *leader = &self->result->rows[terms[t].leader];
        row->offset += terms[t].ratio * leader->offset;
        for (int32_t e = leader->first; e < leader->first + leader->count; e++)
            self->sums[entries[e].coordinate] += terms[t].ratio * entries[e].ratio;
    }
    bool sane = mnp_is_sane(row->offset);
    row->count = 0;
    for (int32_t t = 0; t < joint->term_count; t++) {
        const mnp_map_row *leader = &self->result->rows[terms[t].leader];
        for (int32_t e = leader->first; e < leader->first + leader->count; e++) {
            double *sum = &self->sums[entries[e].coordinate];
            sane &= mnp_is_sane(*sum);
            if (*sum != 0)
                entries[row->first + row->count++] = (mnp_map_entry){entries[e].coordinate, *sum};
            *sum = 0;
        }
    }
    return sane;
}

static manip_status fill_rows(const map_builder *self) {
    for (int32_t i = 0; i < self->builder->count.joints; i++) {
        int32_t j = self->sorted[i];
        const mnp_link_joint *joint = &self->builder->joints[j];
        mnp_map_row *row = &self->result->rows[j];
        if (has_coordinate(joint))
            self->result->entries[row->first] = (mnp_map_entry){self->coordinate[j], 1};
        else if (!multiply_out(self, joint, row))
            return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION,
                            "%s follows others with a ratio or offset above 1e15",
                            mnp_joint_subject(self->builder, j).text);
    }
    return MANIP_OK;
}

manip_status mnp_build_coordinate_map(const manip_builder *builder,
                                      const mnp_tree_order *tree_order,
                                      mnp_coordinate_map *coordinate_map, manip_error *error) {
    map_builder self = {
        .builder = builder, .tree_order = tree_order, .result = coordinate_map, .error = error};
    mnp_arena arena = {0};
    allocate(&self, &arena);
    coordinate_map->rows = calloc((size_t)builder->count.joints + 1, sizeof *coordinate_map->rows);
    if (!coordinate_map->rows || !mnp_arena_commit(&arena))
        return MNP_OUT_OF_MEMORY(error);
    allocate(&self, &arena);
    manip_status status = number_coordinates(&self);
    if (status >= 0)
        status = sort_joints(&self);
    if (status >= 0)
        status = allocate_entries(&self);
    if (status >= 0)
        status = fill_rows(&self);
    free(arena.base);
    return status;
}
