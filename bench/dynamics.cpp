// The core jobs, on two arms, a quadruped and a humanoid.
#include "harness/query.hpp"
#include "peers/peers.hpp"

#include <Eigen/Core>

namespace {

// A row-major matrix of libmanip is its own transpose in Eigen.
template <int Rows, int Columns = Eigen::Dynamic>
using Transposed = Eigen::Map<const Eigen::Matrix<double, Rows, Columns>>;

// torque = Jᵀ (Λ task_acceleration + μ + p) + Nᵀ tau
Contenders opspace_tick(const Subject &s) {
    const int n = s.nv;
    auto tick = [&s, n, J = Numbers(6 * n), M = Numbers(n * n), inverse = Numbers(n * 6),
                 N = Numbers(n * n)](manip_state *state, int i, double *torque) mutable {
        double inertia[36], force[6];
        must(manip_frame_jacobian(state, s.tool, MANIP_IN_WORLD, J.data()));
        must(manip_mass_matrix(state, M.data()));
        manip_status status = manip_opspace_dynamics(state, &s.tool, 1, MANIP_IN_WORLD, inertia,
                                                     force, inverse.data(), N.data());
        // The same products by the same means as on Pinocchio's side.
        Eigen::Map<Eigen::Matrix<double, 6, 1>> wrench(force);
        Eigen::Map<Eigen::VectorXd> result(torque, n);
        wrench.noalias() += Transposed<6, 6>(inertia) * Transposed<6, 1>(s.task_acceleration[i]);
        result.noalias() = Transposed<Eigen::Dynamic, 6>(J.data(), n, 6).lazyProduct(wrench);
        result.noalias() +=
            Transposed<Eigen::Dynamic>(N.data(), n, n) * Transposed<Eigen::Dynamic, 1>(s.tau[i], n);
        return status;
    };
    return state_query(s, true, "manip_opspace_dynamics", n, tick);
}

} // namespace

Contenders libmanip_dynamics(const Subject &s, const std::string &operation) {
    if (operation == "opspace_tick")
        return opspace_tick(s);
    if (operation == "jacobian")
        return state_query(s, false, "manip_frame_jacobian", 6 * s.nv,
                           [&s](manip_state *state, int, double *J) {
                               return manip_frame_jacobian(state, s.tool, MANIP_IN_WORLD, J);
                           });
    if (operation == "inverse_dynamics")
        return state_query(s, true, "manip_inverse_dynamics", s.nv,
                           [&s](manip_state *state, int i, double *tau) {
                               return manip_inverse_dynamics(state, s.a[i], tau);
                           });
    if (operation == "mass_matrix")
        return state_query(
            s, false, "manip_mass_matrix", s.nv * s.nv,
            [](manip_state *state, int, double *M) { return manip_mass_matrix(state, M); });
    return state_query(s, true, "manip_forward_dynamics", s.nv,
                       [&s](manip_state *state, int i, double *a) {
                           return manip_forward_dynamics(state, s.tau[i], a);
                       });
}

BENCHMARK(dynamics) {
    for (Role role : {Role::arm, Role::six_joint_arm, Role::quadruped, Role::humanoid}) {
        const Subject &s = subject(role);
        for (const char *job : {"jacobian", "inverse_dynamics", "mass_matrix", "forward_dynamics"})
            if (bench.wants(s.name, job))
                bench.compare(s.name, job,
                              {libmanip_dynamics(s, job), pinocchio_dynamics(s, job),
                               mujoco_dynamics(s, job), kdl_dynamics(s, job)});
    }
}

// MuJoCo's couplings are soft, and KDL has none.
BENCHMARK(mimic_joints) {
    for (Role role : {Role::panda, Role::pr2, Role::humanoid_with_hands}) {
        const Subject &s = subject(role);
        for (const char *job : {"jacobian", "inverse_dynamics", "mass_matrix", "forward_dynamics"})
            if (bench.wants(s.name, job))
                bench.compare(s.name, job, {libmanip_dynamics(s, job), pinocchio_dynamics(s, job)},
                              1e-7);
        if (bench.wants(s.name, "opspace_tick_with_mimics"))
            bench.compare(s.name, "opspace_tick_with_mimics",
                          {opspace_tick(s), pinocchio_opspace_tick(s)}, 1e-7);
    }
}

BENCHMARK(opspace_tick) {
    for (const Subject *s :
         {&subject(Role::arm), &subject(Role::six_joint_arm), &subject(Role::quadruped),
          &subject(Role::humanoid), &mobile_panda_without_mimic()})
        if (bench.wants(s->name, "opspace_tick"))
            bench.compare(s->name, "opspace_tick", {opspace_tick(*s), pinocchio_opspace_tick(*s)},
                          1e-8);
}
