/* Two ticks' worth of active sets, so that a tick which fails changes nothing. */
#include "hqp/warm_start.h"

static mnp_tick_sets allocate_sets(mnp_arena *arena, int32_t slots, int32_t variables) {
    mnp_tick_sets tick = {.sets = mnp_arena_alloc(arena, slots, sizeof *tick.sets)};
    int32_t *entries = mnp_arena_alloc(arena, (ptrdiff_t)slots * variables, sizeof *entries);
    for (ptrdiff_t i = 0; tick.sets && i < slots; i++)
        tick.sets[i].entries = entries + i * variables;
    return tick;
}

mnp_warm_start mnp_warm_start_allocate(mnp_arena *arena, int32_t slots, int32_t variables) {
    mnp_warm_start self = {.slots = slots};
    self.last = allocate_sets(arena, slots, variables);
    self.next = allocate_sets(arena, slots, variables);
    return self;
}

static void clear(mnp_tick_sets *tick, int32_t slots) {
    for (int32_t i = 0; tick->is_used && i < slots; i++)
        tick->sets[i].count = 0;
    tick->is_used = false;
}

void mnp_warm_start_begin(mnp_warm_start *self) {
    clear(&self->next, self->slots);
}

void mnp_warm_start_commit(mnp_warm_start *self) {
    const mnp_tick_sets spare = self->last;
    self->last = self->next;
    self->next = spare;
}

void mnp_warm_start_forget(mnp_warm_start *self) {
    clear(&self->last, self->slots);
}

void mnp_warm_start_keep(mnp_warm_start *self, int32_t slot, const mnp_qp *qp) {
    mnp_qp_active_set(qp, &self->next.sets[slot]);
    self->latest = &self->next.sets[slot];
    self->next.is_used = true;
}
