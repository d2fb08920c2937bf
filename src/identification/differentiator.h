/* Velocities and accelerations of a sampled motion, without lag.
 *
 * A polynomial is fitted to a sliding window, and its derivatives are read at the window's centre.
 * Nothing but the window is kept. */
#ifndef MNP_IDENTIFICATION_DIFFERENTIATOR_H
#define MNP_IDENTIFICATION_DIFFERENTIATOR_H

#include "base/memory.h"
#include "model/model.h"

/* q has nq numbers and the others nv; v and a are NULL where they are not known. */
typedef struct {
    const double *q, *v, *a, *tau;
} mnp_sample;

typedef struct {
    const manip_model *model;
    int32_t half, width; /* the window has 2 half + 1 samples */
    int32_t stride;      /* samples from one centre to the next, for all of which it stands */
    bool held_torques;
    int64_t count;           /* samples of this record so far */
    double *first, *second;  /* width: the weights that give each derivative */
    double *ring;            /* width rows of q, v and tau */
    double *changes;         /* width x nv: the window less its centre */
    double *v, *a, *tau;     /* of the last result */
    double *speed_variances; /* nv: of the noise in its v; zero where v was given */
    double *polynomials;     /* 2 width, for the design */
} mnp_differentiator;

/* The maximum number of samples in one cycle of the cutoff. */
enum { MNP_MAX_CYCLE = 10000 };

/* `cycle` is the number of samples in one cycle of the cutoff. */
mnp_differentiator mnp_differentiator_allocate(mnp_arena *arena, const manip_model *model,
                                               double cycle, bool held_torques);

/* Finds the weights, once the memory exists. */
void mnp_differentiator_design(mnp_differentiator *self, double period);

/* Takes a checked sample without `a`. Once the window is full it returns true, with the whole
 * sample at its centre, which holds until the next call. */
bool mnp_differentiator_push(mnp_differentiator *self, const mnp_sample *sample,
                             mnp_sample *center);

#endif
