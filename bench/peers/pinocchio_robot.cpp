#include "peers/pinocchio_robot.hpp"
#include "peers/peers.hpp"
#include "peers/tree.hpp"

#include <console_bridge/console.h>
#include <pinocchio/parsers/urdf.hpp>

namespace {

pinocchio::Model load(const Robot &robot, bool mimic) {
    pinocchio::Model model;
    const bool verbose = false;
    console_bridge::noOutputHandler(); // the H1-2's materials have no names
    if (robot.base == Base::fixed)
        return pinocchio::urdf::buildModel(robot.path, model, verbose, mimic);
    pinocchio::JointModel root = pinocchio::JointModelFreeFlyer();
    if (robot.base == Base::planar)
        root = pinocchio::JointModelPlanar();
    return pinocchio::urdf::buildModel(robot.path, root, model, verbose, mimic);
}

int base_nv(const Robot &robot) {
    return robot.base == Base::floating ? 6 : robot.base == Base::planar ? 3 : 0;
}

const pinocchio::JointModel &joint_of(const pinocchio::Model &model, const std::string &name) {
    return model.joints.at(model.getJointId(name));
}

// Pinocchio keeps an angle without limits as its cosine and sine.
Eigen::VectorXd configuration(const pinocchio::Model &model, const Robot &robot, const double *q) {
    Eigen::VectorXd result(model.nq);
    if (robot.base == Base::floating)
        std::copy_n(q, 7, result.data());
    if (robot.base == Base::planar)
        result.head<4>() << q[0], q[1], std::cos(q[2]), std::sin(q[2]);
    for (int i = base_nv(robot); i < robot.nv; i++) {
        const auto &joint = joint_of(model, robot.coordinates[i]);
        double value = q[i + robot.nq - robot.nv];
        if (joint.nq() == 2)
            result.segment<2>(joint.idx_q()) << std::cos(value), std::sin(value);
        else
            result[joint.idx_q()] = value;
    }
    return result;
}

Placement placement_of(const pinocchio::SE3 &pose) {
    return {pose.rotation(), pose.translation()};
}

} // namespace

PinocchioRobot::PinocchioRobot(const Robot &robot)
    : robot(robot), model(load(robot, true)), data(model),
      frame(model.getFrameId(robot.frame, pinocchio::BODY)) {
    if (model.nv != robot.nv)
        throw std::runtime_error("Pinocchio finds another number of coordinates in " + robot.name);
    for (int sample = 0; sample < sample_count; sample++) {
        Eigen::MatrixXd T = basis(sample);
        q.push_back(configuration(model, robot, robot.q[sample]));
        v.emplace_back(T * vector_of(robot.v, sample));
        a.emplace_back(T * vector_of(robot.a, sample)); // lacks Ṫ v on a planar base
        tau.emplace_back(T * vector_of(robot.tau, sample));
    }
}

Eigen::MatrixXd PinocchioRobot::basis(int sample) const {
    Eigen::MatrixXd T = Eigen::MatrixXd::Zero(robot.nv, robot.nv);
    for (int i = 0; i < robot.nv; i++)
        T(i < base_nv(robot) ? i : joint_of(model, robot.coordinates[i]).idx_v(), i) = 1;
    if (robot.base == Base::planar)
        T.topLeftCorner<2, 2>() = Eigen::Rotation2Dd(-robot.q[sample][2]).matrix();
    return T;
}

Numbers PinocchioRobot::vector(int sample, const Eigen::VectorXd &vector) const {
    return jacobian(sample, vector.transpose());
}

Numbers PinocchioRobot::jacobian(int sample, const Eigen::MatrixXd &jacobian) const {
    return row_major(jacobian * basis(sample));
}

Numbers PinocchioRobot::square(int sample, const Eigen::MatrixXd &matrix) const {
    return jacobian(sample, basis(sample).transpose() * matrix);
}

Tree tree_of(const Robot &robot) {
    pinocchio::Model model = load(robot, false);
    const pinocchio::Frame &frame = model.frames.at(model.getFrameId(robot.frame, pinocchio::BODY));
    Tree tree{{}, static_cast<int>(frame.parentJoint) - 1, placement_of(frame.placement)};
    for (size_t i = 1; i < model.joints.size(); i++) {
        auto name = std::find(robot.coordinates.begin(), robot.coordinates.end(), model.names[i]);
        Eigen::MatrixXd motion = model.joints[i].createData().S().matrix();
        const pinocchio::Inertia &inertia = model.inertias[i];
        tree.bodies.push_back({
            static_cast<int>(model.parents[i]) - 1,
            motion.cols() == 1 ? static_cast<int>(name - robot.coordinates.begin()) : -1,
            placement_of(model.jointPlacements[i]),
            motion.col(0).tail<3>(),
            inertia.mass(),
            inertia.lever(),
            inertia.inertia().matrix(),
        });
    }
    return tree;
}

Contenders pinocchio_load(const Robot &robot) {
    auto nv = std::make_shared<double>();
    return {contender(
        "pinocchio", "buildModel", [&robot, nv](int) { *nv = load(robot, true).nv; },
        [nv](int) { return Numbers{*nv}; })};
}
