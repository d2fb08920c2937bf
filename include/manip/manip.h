/** @file
 * The whole interface of libmanip, and the rules that hold in every header.
 *
 * - Units are SI and radians. Matrices are dense and row-major, a pose is 4x4, and a six-vector has
 *   its linear part first. n stands for the number of joints in a cost.
 * - A pointer may be NULL only where its comment says so, except for `options`, which then are the
 *   defaults, and a manip_error.
 * - Fill an option struct with its manip_X_options_init() first. Before a call that fills a report,
 *   set the report's `size`. Arrays that options point to are copied.
 * - Calls that take a manip_error, and those that free, are not real-time safe. A real-time safe
 *   call does not allocate, lock or make a system call, and its iterations are bounded.
 * - A handle keeps alive the model that it was made from. It belongs to one thread at a time unless
 *   its header says otherwise; any number of threads may share a model.
 * - An `error` that a control law takes or gives is the target less the actual value.
 */
#ifndef MANIP_MANIP_H
#define MANIP_MANIP_H

#include <manip/allocation.h>
#include <manip/batch.h>
#include <manip/builder.h>
#include <manip/calibration.h>
#include <manip/configuration.h>
#include <manip/constraint.h>
#include <manip/controller.h>
#include <manip/derivatives.h>
#include <manip/dynamics.h>
#include <manip/floating.h>
#include <manip/fluid.h>
#include <manip/friction.h>
#include <manip/identification.h>
#include <manip/ik.h>
#include <manip/inverse.h>
#include <manip/joint_control.h>
#include <manip/kinematics.h>
#include <manip/model.h>
#include <manip/observer.h>
#include <manip/odometry.h>
#include <manip/online_trajectory.h>
#include <manip/opspace.h>
#include <manip/planner.h>
#include <manip/pose.h>
#include <manip/quasi_velocity.h>
#include <manip/regressor.h>
#include <manip/rls.h>
#include <manip/scene.h>
#include <manip/servo_constraint.h>
#include <manip/simulator.h>
#include <manip/state.h>
#include <manip/status.h>
#include <manip/trajectory.h>

#endif
