/* Whether the ends of a path are free, and what clearances they leave it. */
#include "planner/planner.h"

/* An end is to keep this much more than the path, so that the path can leave it. */
#define END_FRACTION 0.9

void mnp_reset_clearances(manip_planner *self) {
    self->clearances.general[0] = mnp_greater(self->options.clearance, MNP_MIN_CLEARANCE);
    self->clearances.general[1] = mnp_greater(self->options.self_clearance, MNP_MIN_CLEARANCE);
    self->clearances.count = 0;
}

double mnp_least_clearance(const manip_planner *self, bool is_own) {
    const mnp_clearances *all = &self->clearances;
    double least = all->general[is_own];
    for (int32_t i = 0; i < all->count; i++)
        if ((self->scene->shapes[all->exceptions[i].b].frame != MANIP_WORLD) == is_own)
            least = mnp_lesser(least, all->exceptions[i].clearance);
    return least;
}

manip_status mnp_clearance_flags(const manip_planner *self) {
    const bool is_less = mnp_least_clearance(self, false) < self->options.clearance ||
                         mnp_least_clearance(self, true) < self->options.self_clearance;
    return is_less ? MANIP_LIMITED : MANIP_OK;
}

/* A part that is fixed to the world need only be free. */
static double room(const mnp_pair_search *search, const mnp_near_pair *pair) {
    const bool are_own = pair->parts[1] >= 0;
    const double clearance = are_own || mnp_part_can_move(search->scene, pair->parts[0])
                                 ? mnp_clearance_of(search->user, search->scene, pair->shapes[0],
                                                    pair->shapes[1], are_own)
                                 : 0;
    return pair->closest.distance - 2 * MNP_TOUCHING - clearance / END_FRACTION;
}

static double range(const mnp_pair_search *search, int32_t part, int32_t other_part,
                    int32_t obstacle) {
    const mnp_clearances *clearances = search->user;
    (void)part, (void)obstacle;
    return search->limit + 2 * MNP_TOUCHING + clearances->general[other_part >= 0] / END_FRACTION;
}

/* Without room for one more exception, all pairs of its kind keep less. The relative margin
 * outlasts rounding at any distance. */
static void lower_clearance(mnp_clearances *self, const mnp_near_pair *pair) {
    const double clearance =
        END_FRACTION * ((1 - 1e-12) * pair->closest.distance - 3 * MNP_TOUCHING);
    if (self->count == MNP_MAX_EXCEPTIONS) {
        self->general[pair->parts[1] >= 0] = clearance;
        return;
    }
    self->exceptions[self->count].a = pair->shapes[0];
    self->exceptions[self->count].b = pair->shapes[1];
    self->exceptions[self->count++].clearance = clearance;
}

/* Each round settles one pair, so that it is not found again. */
manip_status mnp_check_end(manip_planner *self, const double *q, const char *name,
                           manip_error *error) {
    mnp_pair_search *search = &self->search;
    const mnp_near_pair *pair = search->pairs;
    mnp_clearances lowered = self->clearances;
    if (manip_state_set(self->state, q, NULL) < 0)
        return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE, "%s is out of range", name);
    search->user = &lowered;
    search->score = room;
    search->range = range;
    mnp_place_parts(search, self->state);
    mnp_find_near_pairs(search, 0);
    while (search->count > 0 && pair->closest.distance > 4 * MNP_TOUCHING) {
        lower_clearance(&lowered, pair);
        mnp_find_near_pairs(search, 0);
    }
    search->user = NULL;
    if (search->count > 0)
        return MNP_FAIL(error, MANIP_ERROR_INFEASIBLE, "at %s, %s collides with %s, %.3g m deep",
                        name, mnp_shape_name(self->scene, pair->shapes[0]).message,
                        mnp_shape_name(self->scene, pair->shapes[1]).message,
                        fmax(-pair->closest.distance, 0));
    self->clearances = lowered;
    return MANIP_OK;
}
