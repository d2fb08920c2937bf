// Pinocchio's two ways to constrained forward dynamics.
#include "peers/pinocchio_constrained.hpp"
#include "peers/pinocchio_robot.hpp"

#include <pinocchio/algorithm/constrained-dynamics.hpp>
#include <pinocchio/algorithm/contact-dynamics.hpp>
#include <pinocchio/algorithm/crba.hpp>
#include <pinocchio/algorithm/frames.hpp>
#include <pinocchio/algorithm/rnea.hpp>

// Pinocchio marks both: one as old, the other as not yet stable.
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace {

struct Stance {
    Stance(const Robot &robot, const std::vector<std::string> &names)
        : p(robot), J(Eigen::MatrixXd::Zero(3 * names.size(), robot.nv)), bias(3 * names.size()),
          foot_jacobian(6, robot.nv) {
        for (const std::string &name : names) {
            feet.push_back(p.model.getFrameId(name, pinocchio::BODY));
            const pinocchio::Frame &frame = p.model.frames.at(feet.back());
            models.emplace_back(pinocchio::CONTACT_3D, p.model, frame.parentJoint, frame.placement,
                                pinocchio::LOCAL_WORLD_ALIGNED);
            datas.emplace_back(models.back());
        }
        pinocchio::initConstraintDynamics(p.model, p.data, models, datas);
    }

    void by_constraint_models(int i) {
        pinocchio::constraintDynamics(p.model, p.data, p.q[i], p.v[i], p.tau[i], models, datas);
    }

    // J̇ v comes from the accelerations that computing h leaves behind, which include −gravity.
    void by_jacobians(int i) {
        pinocchio::crba(p.model, p.data, p.q[i], pinocchio::Convention::WORLD);
        pinocchio::nonLinearEffects(p.model, p.data, p.q[i], p.v[i]);
        for (size_t k = 0; k < feet.size(); k++) {
            foot_jacobian.setZero();
            pinocchio::getFrameJacobian(p.model, p.data, feet[k], pinocchio::LOCAL_WORLD_ALIGNED,
                                        foot_jacobian);
            J.middleRows<3>(3 * k) = foot_jacobian.topRows<3>();
            const pinocchio::Frame &frame = p.model.frames[feet[k]];
            pinocchio::Motion v = frame.placement.actInv(p.data.v[frame.parentJoint]);
            pinocchio::Motion a = frame.placement.actInv(p.data.a_gf[frame.parentJoint]);
            bias.segment<3>(3 * k) =
                p.data.oMf[feet[k]].rotation() * (a.linear() + v.angular().cross(v.linear())) +
                p.model.gravity.linear();
        }
        pinocchio::forwardDynamics(p.model, p.data, p.tau[i], J, bias);
    }

    Numbers result(int i) const {
        Numbers numbers = p.vector(i, p.data.ddq);
        numbers.insert(numbers.end(), p.data.lambda_c.begin(), p.data.lambda_c.end());
        return numbers;
    }

    PinocchioRobot p;
    std::vector<pinocchio::FrameIndex> feet;
    PINOCCHIO_STD_VECTOR_WITH_EIGEN_ALLOCATOR(pinocchio::RigidConstraintModel) models;
    PINOCCHIO_STD_VECTOR_WITH_EIGEN_ALLOCATOR(pinocchio::RigidConstraintData) datas;
    Eigen::MatrixXd J;
    Eigen::VectorXd bias;
    pinocchio::Data::Matrix6x foot_jacobian;
};

} // namespace

Contenders pinocchio_constrained_dynamics(const Robot &robot,
                                          const std::vector<std::string> &feet) {
    auto first = std::make_shared<Stance>(robot, feet);
    auto second = std::make_shared<Stance>(robot, feet);
    return {contender(
                "pinocchio", "constraintDynamics",
                [first](int i) { first->by_constraint_models(i); },
                [first](int i) { return first->result(i); }),
            contender(
                "pinocchio", "crba, forwardDynamics", [second](int i) { second->by_jacobians(i); },
                [second](int i) { return second->result(i); })};
}
