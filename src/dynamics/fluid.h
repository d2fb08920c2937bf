/* What the water adds to each term of the dynamics. Each does nothing on a dry model. */
#ifndef MNP_DYNAMICS_FLUID_H
#define MNP_DYNAMICS_FLUID_H

#include "dynamics/state.h"

/* To inverse dynamics (`a` may be NULL for zero) and to Ṁ y. Both leave inner_rows[2] alone. */
void mnp_fluid_add_forces(manip_state *state, const double *a, double *tau);
void mnp_fluid_add_mass_rate(manip_state *state, const double *y, double *product);

/* To the derivatives of inverse dynamics. The squares and `a` are by lane. */
void mnp_fluid_add_derivative_by_q(manip_state *state, const double *a, mnp_output by_q);
void mnp_fluid_add_derivative_by_v(manip_state *state, mnp_output by_v);

void mnp_fluid_add_buoyancy(manip_state *state, double *g);
void mnp_fluid_add_mass(manip_state *state, mnp_matrix *M);
void mnp_fluid_add_coriolis(manip_state *state, mnp_output C);
/* To the momentum matrix about the kernels' origin. */
void mnp_fluid_add_momentum(manip_state *state, mnp_matrix *A);
double mnp_fluid_kinetic_energy(manip_state *state);
double mnp_fluid_potential_energy(manip_state *state);

#endif
