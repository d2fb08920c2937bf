/* A scene's part in the residual: one row for each pair that lacks its clearance. */
#include "ik/ik.h"

#include "base/ranges.h"

/* m: a row aims so far beyond the clearance, so that a descent gets past it and does not only tend
 * to it. */
#define OVERSHOOT 1e-3

static double room(const mnp_pair_search *search, const mnp_near_pair *pair) {
    const manip_ik_options *options = search->user;
    return pair->closest.distance - MNP_TOUCHING -
           mnp_pair_clearance(search, pair, options->clearance, options->self_clearance);
}

static double range(const mnp_pair_search *search, int32_t part, int32_t other_part,
                    int32_t obstacle) {
    const manip_ik_options *options = search->user;
    (void)part, (void)obstacle;
    return search->limit + MNP_TOUCHING +
           (other_part < 0 ? options->clearance : options->self_clearance);
}

void mnp_ik_evaluate_scene(manip_ik *ik, mnp_ik_point *point) {
    mnp_pair_search *search = &ik->search;
    search->user = &ik->options;
    search->score = room;
    search->range = range;
    mnp_place_parts(search, ik->state);
    mnp_find_near_pairs(search, 0);
    point->collides = search->count > 0;
    for (int32_t i = 0; i < search->count; i++)
        point->error[point->row_count++] = (OVERSHOOT - search->pairs[i].score) / ik->length;
}

void mnp_ik_linearise_scene(manip_ik *ik) {
    for (int32_t i = 0; i < ik->search.count; i++) {
        double *row = mnp_row(&ik->J, ik->J.rows++);
        mnp_pair_gradient(&ik->search, ik->state, ik->search.pairs + i, row);
        mnp_scale(1 / ik->length, ik->model->nv, row);
    }
}
