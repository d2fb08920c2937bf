/** @file
 * Configurations: neutral and random ones, integration of a velocity, and the difference of two.
 *
 * All calls take O(nv) and are real-time safe. An output may be the same array as an input.
 */
#ifndef MANIP_CONFIGURATION_H
#define MANIP_CONFIGURATION_H

#include <manip/model.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Writes `q` (nq): each coordinate at 0 or the limit nearest to it, the base at its origin. */
MANIP_API manip_status manip_configuration_neutral(const manip_model *model, double *q);

/**
 * Writes a `q` (nq) that is uniform within the limits and depends on `seed` alone; consecutive
 * seeds give unrelated results. Without limits an angle lies within ±π and a length within ±1 m;
 * with one, it spans as much from that limit. A floating base's orientation is uniform too.
 */
MANIP_API manip_status manip_configuration_random(const manip_model *model, uint64_t seed,
                                                  double *q);

/**
 * Writes the configuration `result` (nq) that `q` (nq) reaches at the constant velocity `v` (nv) in
 * `time` seconds. A floating base moves along a screw, and its quaternion comes out of unit length,
 * with the sign that continues that of `q`. Limits play no part.
 */
MANIP_API manip_status manip_configuration_integrate(const manip_model *model, const double *q,
                                                     const double *v, double time, double *result);

/**
 * Writes the velocity `v` (nv) that leads from `from` (nq) to `to` (nq) in one second. A floating
 * base turns the short way. A joint's angle is a plain number, so whole turns count.
 */
MANIP_API manip_status manip_configuration_difference(const manip_model *model, const double *from,
                                                      const double *to, double *v);

#ifdef __cplusplus
}
#endif

#endif
