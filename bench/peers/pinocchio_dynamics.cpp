// Pinocchio fills one triangle of a symmetric matrix; the other is mirrored outside the timing.
#include "peers/peers.hpp"
#include "peers/pinocchio_robot.hpp"

#include <pinocchio/algorithm/aba.hpp>
#include <pinocchio/algorithm/crba.hpp>
#include <pinocchio/algorithm/frames.hpp>
#include <pinocchio/algorithm/rnea.hpp>

namespace {

using Peer = std::shared_ptr<PinocchioRobot>;
using pinocchio::Convention;

Contender pose(const Peer &p) {
    auto call = [p](int i) {
        pinocchio::forwardKinematics(p->model, p->data, p->q[i]);
        pinocchio::updateFramePlacement(p->model, p->data, p->frame);
    };
    return contender("pinocchio", "forwardKinematics", call,
                     [p](int) { return row_major(p->data.oMf[p->frame].toHomogeneousMatrix()); });
}

Contender jacobian(const Peer &p) {
    auto J = std::make_shared<pinocchio::Data::Matrix6x>(6, p->model.nv);
    J->setZero();
    auto call = [p, J](int i) {
        pinocchio::computeFrameJacobian(p->model, p->data, p->q[i], p->frame,
                                        pinocchio::LOCAL_WORLD_ALIGNED, *J);
    };
    return contender("pinocchio", "computeFrameJacobian", call,
                     [p, J](int i) { return p->jacobian(i, *J); });
}

// This visits only the frame's ancestors, and leaves the pose behind.
Contender pose_by_jacobian(const Peer &p) {
    Contender route = jacobian(p);
    route.result = [p, run = route.result](int i) {
        run(i);
        return row_major(p->data.oMf[p->frame].toHomogeneousMatrix());
    };
    return route;
}

Contender inverse_dynamics(const Peer &p) {
    return contender(
        "pinocchio", "rnea",
        [p](int i) { pinocchio::rnea(p->model, p->data, p->q[i], p->v[i], p->a[i]); },
        [p](int i) { return p->vector(i, p->data.tau); });
}

template <Convention convention> Contender mass_matrix(const Peer &p, const char *route) {
    return contender(
        "pinocchio", route, [p](int i) { pinocchio::crba(p->model, p->data, p->q[i], convention); },
        [p](int i) { return p->square(i, p->data.M.selfadjointView<Eigen::Upper>()); });
}

template <Convention convention> Contender forward_dynamics(const Peer &p, const char *route) {
    return contender(
        "pinocchio", route,
        [p](int i) { pinocchio::aba(p->model, p->data, p->q[i], p->v[i], p->tau[i], convention); },
        [p](int i) { return p->vector(i, p->data.ddq); });
}

template <Convention convention>
Contender dense_forward_dynamics(const Peer &p, const char *route) {
    auto factor = std::make_shared<Eigen::LLT<Eigen::MatrixXd, Eigen::Upper>>(p->model.nv);
    auto call = [p, factor](int i) {
        factor->compute(pinocchio::crba(p->model, p->data, p->q[i], convention));
        p->data.ddq = p->tau[i] - pinocchio::nonLinearEffects(p->model, p->data, p->q[i], p->v[i]);
        factor->solveInPlace(p->data.ddq);
    };
    return contender("pinocchio", route, call, [p](int i) { return p->vector(i, p->data.ddq); });
}

} // namespace

Contenders pinocchio_dynamics(const Robot &robot, const std::string &operation) {
    Peer p = std::make_shared<PinocchioRobot>(robot);
    if (operation == "pose")
        return {pose(p), pose_by_jacobian(p)};
    if (operation == "jacobian")
        return {jacobian(p)};
    if (operation == "inverse_dynamics")
        return {inverse_dynamics(p)};
    if (operation == "mass_matrix")
        return {mass_matrix<Convention::LOCAL>(p, "crba, local"),
                mass_matrix<Convention::WORLD>(p, "crba, world")};
    if (operation == "forward_dynamics" && p->has_mimics())
        return {dense_forward_dynamics<Convention::LOCAL>(p, "crba, local, dense factor"),
                dense_forward_dynamics<Convention::WORLD>(p, "crba, world, dense factor")};
    if (operation == "forward_dynamics")
        return {forward_dynamics<Convention::LOCAL>(p, "aba, local"),
                forward_dynamics<Convention::WORLD>(p, "aba, world")};
    return {};
}
