/* The memory of contact in a scene, and the stages of its substep. */
#include "sim/scene_contact.h"

void mnp_scene_contact_allocate(manip_simulator *self, mnp_arena *arena) {
    const int32_t nv = self->model->nv, objects = self->options.objects;
    const ptrdiff_t contacts = self->options.contacts;
    const int32_t shapes = self->scene->link_count + MNP_MAX_HELD + self->options.points + objects;
    self->objects = mnp_arena_alloc(arena, objects, sizeof *self->objects);
    self->last.objects = mnp_arena_alloc(arena, objects, sizeof *self->last.objects);
    self->next.objects = mnp_arena_alloc(arena, objects, sizeof *self->next.objects);
    self->last.contacts = mnp_arena_alloc(arena, contacts, sizeof *self->last.contacts);
    self->next.contacts = mnp_arena_alloc(arena, contacts, sizeof *self->next.contacts);

    mnp_contact_workspace work = {0};
    work.colliders = mnp_arena_alloc(arena, shapes, sizeof *work.colliders);
    work.previous = mnp_arena_alloc(arena, contacts, sizeof *work.previous);
    work.rows = mnp_arena_alloc(arena, contacts, sizeof *work.rows);
    work.objects = mnp_arena_alloc(arena, objects, sizeof *work.objects);
    work.jacobians = mnp_arena_numbers(arena, 3 * contacts * mnp_contact_row_length(self));
    work.responses = mnp_arena_numbers(arena, 3 * contacts * mnp_contact_row_length(self));
    work.shape_jacobian = mnp_arena_matrix(arena, 6, nv);
    work.load_response = mnp_arena_numbers(arena, nv * nv);
    work.velocity_change = mnp_arena_numbers(arena, nv);
    self->touching = mnp_arena_alloc(arena, 1, sizeof work);
    if (self->touching)
        *self->touching = work;
}

void mnp_scene_contact_begin(manip_simulator *self) {
    const mnp_simulator_memory *last = &self->last;
    memcpy(self->next.objects, last->objects, (size_t)self->object_count * sizeof *last->objects);
    memcpy(self->next.contacts, last->contacts,
           (size_t)last->contact_count * sizeof *last->contacts);
    self->next.contact_count = last->contact_count;
}

manip_status mnp_scene_substep(manip_simulator *self, manip_state *state) {
    mnp_object_dynamics *dynamics = self->touching->objects;
    for (int32_t i = 0; i < self->object_count; i++)
        dynamics[i] = mnp_object_dynamics_at(&self->objects[i], &self->next.objects[i],
                                             mnp_state_gravity(state));
    MNP_TRY(mnp_detect_contacts(self, state));
    MNP_TRY(mnp_solve_contacts(self, state));
    for (int32_t i = 0; i < self->object_count; i++)
        if (mnp_object_shape(self, i))
            MNP_TRY(mnp_object_advance(&self->objects[i], &dynamics[i], self->substep,
                                       &self->next.objects[i]));
    return MANIP_OK;
}
