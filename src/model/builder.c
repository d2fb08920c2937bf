/* A builder's memory, and finding its parts by name. */
#include "model/builder.h"

#include "base/memory.h"

#include <stdlib.h>

enum { MAX_TEXT = 1 << 28, MAX_EXCLUSIONS = 1 << 20 };

/* FNV-1a. The table's address seeds it, so that no file can be written to collide. */
static uint32_t hash(const int32_t *slots, const char *name) {
    uint64_t state = 0xCBF29CE484222325U ^ (uintptr_t)slots;
    for (; *name; name++)
        state = (state ^ (unsigned char)*name) * 0x100000001B3U;
    return (uint32_t)(((state ^ state >> 32) * 0x9E3779B97F4A7C15U) >> 32);
}

/* The slot of `name` in one of the two tables, or the empty one where it would go. */
static int32_t *find_slot(const manip_builder *builder, int32_t *slots, const char *name) {
    for (uint32_t i = hash(slots, name);; i++) {
        int32_t *slot = &slots[i & builder->slot_mask];
        if (!*slot)
            return slot;
        int32_t held = slots == builder->link_slots ? builder->links[*slot - 1].label.name
                                                    : builder->joints[*slot - 1].label.name;
        if (held && strcmp(mnp_text(builder, held), name) == 0)
            return slot;
    }
}

static void enter(const manip_builder *builder, int32_t *slots, int32_t name, int32_t index) {
    if (name)
        *find_slot(builder, slots, mnp_text(builder, name)) = index + 1;
}

int32_t mnp_find_link(const manip_builder *builder, const char *name) {
    return *find_slot(builder, builder->link_slots, name) - 1;
}

int32_t mnp_find_joint(const manip_builder *builder, const char *name) {
    return *find_slot(builder, builder->joint_slots, name) - 1;
}

static void allocate(manip_builder *self, mnp_arena *arena) {
    self->links = mnp_arena_alloc(arena, self->capacity.links, sizeof *self->links);
    self->joints = mnp_arena_alloc(arena, self->capacity.joints, sizeof *self->joints);
    self->terms = mnp_arena_alloc(arena, self->capacity.terms, sizeof *self->terms);
    self->fluids = mnp_arena_alloc(arena, self->capacity.fluids, sizeof *self->fluids);
    self->shapes = mnp_arena_alloc(arena, self->capacity.shapes, sizeof *self->shapes);
    self->loops = mnp_arena_alloc(arena, self->capacity.loops, sizeof *self->loops);
    self->exclusions = mnp_arena_alloc(arena, self->capacity.exclusions, sizeof *self->exclusions);
    self->text = mnp_arena_alloc(arena, self->capacity.text, 1);
    self->link_slots = mnp_arena_alloc(arena, self->slot_mask + 1, sizeof(int32_t));
    self->joint_slots = mnp_arena_alloc(arena, self->slot_mask + 1, sizeof(int32_t));
}

/* Gives `self` empty arrays of its capacity, and leaves the old ones to the caller. */
static bool allocate_lists(manip_builder *self) {
    self->slot_mask = 15;
    while (self->slot_mask < 2U * (uint32_t)self->capacity.links ||
           self->slot_mask < 2U * (uint32_t)self->capacity.joints)
        self->slot_mask = 2 * self->slot_mask + 1;
    mnp_arena arena = {0};
    allocate(self, &arena);
    if (!mnp_arena_commit(&arena))
        return false;
    allocate(self, &arena);
    self->memory = arena.base;
    return true;
}

/* Makes `to` equal `from` in memory of its own, except that they share the warnings. */
static bool relocate(const manip_builder *from, mnp_counts capacity, manip_builder *to) {
    *to = *from;
    to->capacity = capacity;
    if (!allocate_lists(to))
        return false;
    memcpy(to->links, from->links, (size_t)from->count.links * sizeof *to->links);
    memcpy(to->joints, from->joints, (size_t)from->count.joints * sizeof *to->joints);
    memcpy(to->terms, from->terms, (size_t)from->count.terms * sizeof *to->terms);
    memcpy(to->fluids, from->fluids, (size_t)from->count.fluids * sizeof *to->fluids);
    memcpy(to->shapes, from->shapes, (size_t)from->count.shapes * sizeof *to->shapes);
    memcpy(to->loops, from->loops, (size_t)from->count.loops * sizeof *to->loops);
    memcpy(to->exclusions, from->exclusions,
           (size_t)from->count.exclusions * sizeof *to->exclusions);
    memcpy(to->text, from->text, (size_t)from->count.text);
    for (int32_t i = 0; i < to->count.links; i++)
        enter(to, to->link_slots, to->links[i].label.name, i);
    for (int32_t i = 0; i < to->count.joints; i++)
        enter(to, to->joint_slots, to->joints[i].label.name, i);
    return true;
}

/* Joints grow with links, so that a file which lists all links first moves them no more often. */
static mnp_counts with_headroom(mnp_counts need) {
    int32_t parts = 2 * (need.links > need.joints ? need.links : need.joints);
    parts = parts < MNP_MAX_PARTS ? parts : MNP_MAX_PARTS;
    return (mnp_counts){parts,
                        parts,
                        2 * need.terms + parts,
                        2 * need.fluids,
                        2 * need.shapes + 16,
                        2 * need.loops,
                        2 * need.exclusions,
                        2 * need.text + 16 * parts};
}

manip_status mnp_builder_reserve(manip_builder *builder, mnp_counts more, manip_error *error) {
    const mnp_counts *count = &builder->count, *available = &builder->capacity;
    if (more.links > MNP_MAX_PARTS - count->links || more.joints > MNP_MAX_PARTS - count->joints)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "more than the limit of 65536 links or joints");
    if (more.terms > MNP_MAX_TERMS - count->terms || more.text > MAX_TEXT - count->text)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "more than the limit of %d terms in couplings or 256 MiB of names",
                        MNP_MAX_TERMS);
    if (more.loops > MNP_MAX_PARTS - count->loops ||
        more.exclusions > MAX_EXCLUSIONS - count->exclusions)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "more than the limit of 65536 loops or %d pairs of links that may touch",
                        MAX_EXCLUSIONS);
    mnp_counts need = {count->links + more.links,           count->joints + more.joints,
                       count->terms + more.terms,           count->fluids + more.fluids,
                       count->shapes + more.shapes,         count->loops + more.loops,
                       count->exclusions + more.exclusions, count->text + more.text};
    if (need.links <= available->links && need.joints <= available->joints &&
        need.terms <= available->terms && need.fluids <= available->fluids &&
        need.shapes <= available->shapes && need.loops <= available->loops &&
        need.exclusions <= available->exclusions && need.text <= available->text)
        return MANIP_OK;
    manip_builder larger;
    if (!relocate(builder, with_headroom(need), &larger))
        return MNP_OUT_OF_MEMORY(error);
    free(builder->memory);
    *builder = larger;
    return MANIP_OK;
}

manip_status manip_builder_create(manip_builder **builder, manip_error *error) {
    if (!builder)
        return MNP_IS_NULL(error, "the place for the builder");
    manip_builder *self = calloc(1, sizeof *self);
    if (!self)
        return MNP_OUT_OF_MEMORY(error);
    self->count.text = 1;
    self->capacity = with_headroom((mnp_counts){.links = 8, .text = 1});
    self->gravity[2] = -9.81;
    if (!allocate_lists(self)) {
        free(self);
        return MNP_OUT_OF_MEMORY(error);
    }
    *builder = self;
    return MANIP_OK;
}

manip_status mnp_builder_copy(const manip_builder *builder, manip_builder **copy,
                              manip_error *error) {
    manip_builder *self = malloc(sizeof *self);
    if (!self || !relocate(builder, builder->count, self)) {
        free(self);
        return MNP_OUT_OF_MEMORY(error);
    }
    self->warnings = (mnp_warnings){0};
    mnp_warnings_append(&self->warnings, &builder->warnings);
    if (self->warnings.out_of_memory) {
        manip_builder_free(self);
        return MNP_OUT_OF_MEMORY(error);
    }
    *copy = self;
    return MANIP_OK;
}

void manip_builder_free(manip_builder *builder) {
    if (!builder)
        return;
    free(builder->warnings.items);
    free(builder->memory);
    free(builder);
}

int32_t mnp_push_text(manip_builder *builder, const char *first, const char *second) {
    int32_t offset = builder->count.text;
    char *end = stpcpy(stpcpy(builder->text + offset, first), second);
    builder->count.text = (int32_t)(end + 1 - builder->text);
    return offset;
}

int32_t mnp_push_link(manip_builder *builder, int32_t name) {
    int32_t link = builder->count.links++;
    builder->links[link] =
        (mnp_link){.label = {name, builder->file, builder->line}, .joint = -1, .fluid = -1};
    enter(builder, builder->link_slots, name, link);
    return link;
}

mnp_link_joint *mnp_push_joint(manip_builder *builder, int32_t name, int32_t type, int32_t parent,
                               int32_t child) {
    int32_t joint = builder->count.joints++;
    builder->joints[joint] = (mnp_link_joint){
        .label = {name, builder->file, builder->line},
        .type = type,
        .parent = parent,
        .child = child,
        .origin = MNP_IDENTITY_POSE,
        .axis = {0, 0, 1},
        .lower = -INFINITY,
        .upper = INFINITY,
        .velocity = INFINITY,
        .effort = INFINITY,
        .friction = {.driving_efficiency = 1, .driven_efficiency = 1},
        .command_limits = MNP_NO_COMMAND_LIMITS,
        .dependent = type == MANIP_JOINT_FIXED,
        .rank = -1,
    };
    builder->links[child].joint = joint;
    enter(builder, builder->joint_slots, name, joint);
    return &builder->joints[joint];
}

manip_status mnp_add_shape(manip_builder *builder, mnp_link_shape shape, const char *name,
                           manip_error *error) {
    const mnp_counts more = {.shapes = 1, .text = name ? (int32_t)strlen(name) + 1 : 0};
    MNP_TRY(mnp_builder_reserve(builder, more, error));
    shape.label =
        (mnp_label){name ? mnp_push_text(builder, name, "") : 0, builder->file, builder->line};
    shape.folder = builder->folder;
    builder->shapes[builder->count.shapes++] = shape;
    return MANIP_OK;
}

manip_status mnp_add_loop(manip_builder *builder, const mnp_loop *loop, manip_error *error) {
    MNP_TRY(mnp_builder_reserve(builder, (mnp_counts){.loops = 1}, error));
    builder->loops[builder->count.loops++] = *loop;
    return MANIP_OK;
}

manip_status mnp_add_exclusion(manip_builder *builder, mnp_exclusion exclusion,
                               manip_error *error) {
    MNP_TRY(mnp_builder_reserve(builder, (mnp_counts){.exclusions = 1}, error));
    builder->exclusions[builder->count.exclusions++] = exclusion;
    return MANIP_OK;
}
