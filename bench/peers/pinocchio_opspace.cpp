// Pinocchio has no operational-space tick, so this builds one from its terms and Eigen, without
// allocating. Like libmanip it takes the number of joints at run time; unlike it, it does not look
// for singularities.
#include "peers/peers.hpp"
#include "peers/pinocchio_robot.hpp"

#include <pinocchio/algorithm/cholesky.hpp>
#include <pinocchio/algorithm/compute-all-terms.hpp>
#include <pinocchio/algorithm/crba.hpp>
#include <pinocchio/algorithm/frames.hpp>
#include <pinocchio/algorithm/rnea.hpp>

namespace {

using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

struct Route {
    const char *name;
    bool all_terms, sparse, blocked_products;
};

struct Tick {
    Tick(const Robot &robot, Route route)
        : p(robot), route(route), J(6, robot.nv), response(robot.nv, 6), inverse(robot.nv, 6),
          N(robot.nv, robot.nv), dense(robot.nv), torque(robot.nv) {
        J.setZero();
    }

    void compute_terms(int i) {
        if (route.all_terms) {
            pinocchio::computeAllTerms(p.model, p.data, p.q[i], p.v[i]);
        } else {
            pinocchio::crba(p.model, p.data, p.q[i], pinocchio::Convention::WORLD);
            pinocchio::nonLinearEffects(p.model, p.data, p.q[i], p.v[i]);
        }
        pinocchio::getFrameJacobian(p.model, p.data, p.frame, pinocchio::LOCAL_WORLD_ALIGNED, J);
    }

    // J̇ v, from the accelerations that computing h has left behind, which include −gravity.
    Vector6 bias() const {
        const pinocchio::Frame &frame = p.model.frames[p.frame];
        pinocchio::Motion v = frame.placement.actInv(p.data.v[frame.parentJoint]);
        pinocchio::Motion a = frame.placement.actInv(p.data.a_gf[frame.parentJoint]);
        const auto &R = p.data.oMf[p.frame].rotation();
        Vector6 bias;
        bias << R * (a.linear() + v.angular().cross(v.linear())) + p.model.gravity.linear(),
            R * a.angular();
        return bias;
    }

    // M⁻¹ Jᵀ
    void compute_response() {
        response = J.transpose();
        if (route.sparse) {
            pinocchio::cholesky::decompose(p.model, p.data);
            pinocchio::cholesky::solve(p.model, p.data, response);
        } else {
            dense.compute(p.data.M.transpose());
            dense.solveInPlace(response);
        }
    }

    void compute_inverses() {
        Matrix6 inverse_inertia = J.lazyProduct(response);
        Eigen::LLT<Matrix6> factor(inverse_inertia);
        for (int column = 0; column < 6; column++)
            inertia.col(column) = factor.solve(Vector6::Unit(column));
        if (route.blocked_products) {
            inverse.noalias() = response * inertia;
            N.noalias() = -inverse * J;
        } else {
            inverse = response.lazyProduct(inertia);
            N = -inverse.lazyProduct(J);
        }
        N.diagonal().array() += 1;
    }

    void run(int i) {
        compute_terms(i);
        compute_response();
        compute_inverses();
        Eigen::Map<const Vector6> desired(p.robot.task_acceleration[i]);
        Vector6 force = inertia * (desired - bias());
        force.noalias() += inverse.transpose() * p.data.nle;
        torque.noalias() = J.transpose().lazyProduct(force);
        torque.noalias() += N.transpose() * p.tau[i];
    }

    PinocchioRobot p;
    Route route;
    pinocchio::Data::Matrix6x J;
    Eigen::Matrix<double, Eigen::Dynamic, 6> response, inverse;
    Matrix6 inertia;
    Eigen::MatrixXd N;
    Eigen::LLT<Eigen::MatrixXd> dense;
    Eigen::VectorXd torque;
};

} // namespace

Contenders pinocchio_opspace_tick(const Robot &robot) {
    const Route routes[] = {
        {"crba, sparse factor", false, true, false},
        {"crba, sparse factor, blocked", false, true, true},
        {"crba, dense factor", false, false, false},
        {"crba, dense factor, blocked", false, false, true},
        {"computeAllTerms, sparse factor", true, true, false},
        {"computeAllTerms, dense factor, blocked", true, false, true},
    };
    Contenders contenders;
    for (const Route &route : routes) {
        auto tick = std::make_shared<Tick>(robot, route);
        if (tick->p.has_mimics() && (route.sparse || route.all_terms))
            continue;
        contenders.push_back(contender(
            "pinocchio", route.name, [tick](int i) { tick->run(i); },
            [tick](int i) { return tick->p.vector(i, tick->torque); }));
    }
    return contenders;
}
