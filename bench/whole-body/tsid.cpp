#include "whole-body/tsid.hpp"

#include <tsid/contacts/contact-6d.hpp>
#include <tsid/contacts/contact-point.hpp>
#include <tsid/formulations/inverse-dynamics-formulation-acc-force.hpp>
#include <tsid/robots/robot-wrapper.hpp>
#include <tsid/solvers/solver-HQP-eiquadprog-rt.hxx>
#include <tsid/solvers/solver-HQP-factory.hpp>
#include <tsid/tasks/task-actuation-bounds.hpp>
#include <tsid/tasks/task-com-equality.hpp>
#include <tsid/tasks/task-joint-posVelAcc-bounds.hpp>
#include <tsid/tasks/task-joint-posture.hpp>

namespace {

using namespace tsid;
using Eigen::Vector3d;
using Eigen::VectorXd;
using trajectories::TrajectorySample;
using Solver = std::shared_ptr<solvers::SolverHQPBase>;

constexpr unsigned hard = 0, weighted = 1;
constexpr double max_normal_force = 1e5; // N: never reached

// Beside tasks of weight 1.
constexpr double posture_weight = 1e-3, force_weight = 1e-5;

// With strict priorities the posture is the only cost, and must dwarf the 1e-8 that the solver adds
// to the Hessian's diagonal.
constexpr double strict_posture_weight = 1e5;

robots::RobotWrapper load(const Robot &robot) {
    const std::vector<std::string> no_packages;
    if (robot.base == Base::fixed)
        return {robot.path, no_packages, false};
    return {robot.path, no_packages, pinocchio::JointModelFreeFlyer(), false};
}

template <int variables, int equalities, int inequalities>
Solver if_of_size(const std::array<unsigned, 3> &sizes) {
    if (sizes != std::array<unsigned, 3>{variables, equalities, inequalities})
        return nullptr;
    return Solver(new solvers::SolverHQuadProgRT<variables, equalities, inequalities>("rt"));
}

Solver make_solver(TsidSolver kind, const InverseDynamicsFormulationAccForce &formulation) {
    const std::array<unsigned, 3> sizes{formulation.nVar(), formulation.nEq(), formulation.nIn()};
    if (kind == TsidSolver::fast) {
        Solver solver(solvers::SolverHQPFactory::createNewSolver(
            solvers::SOLVER_HQP_EIQUADPROG_FAST, "fast"));
        solver->resize(sizes[0], sizes[1], sizes[2]);
        return solver;
    }
    for (const Solver &solver : {if_of_size<7, 0, 14>(sizes), if_of_size<30, 18, 44>(sizes),
                                 if_of_size<62, 18, 98>(sizes)})
        if (solver)
            return solver;
    throw std::runtime_error("TSID: no fixed-size solver is compiled for the sizes " +
                             std::to_string(sizes[0]) + ", " + std::to_string(sizes[1]) + ", " +
                             std::to_string(sizes[2]));
}

class TsidPlayer : public Player {
  public:
    TsidPlayer(const Problem &problem, const Lap &lap, Priorities priorities, TsidSolver kind)
        : has_feet(!problem.feet.empty()), strict(priorities == Priorities::strict),
          robot(load(problem.robot)), formulation("formulation", robot),
          frame_task("frame", robot, problem.robot.frame), com_task("com", robot),
          posture_task("posture", robot), torque_limits("torques", robot),
          joint_limits("joints", robot, period, false) {
        find_coordinates(problem.robot);
        for (const Tick &tick : lap)
            inputs.push_back(convert(tick));
        for (const std::string &foot : problem.feet)
            if (problem.half_size[0] > 0)
                add_sole(foot, problem.half_size);
            else
                add_point(foot);
        add_tasks(configuration(problem.posture));
        add_limits();
        solver = make_solver(kind, formulation);
    }

    void step(size_t tick) override {
        Input &input = inputs[tick];
        frame_task.setReference(input.frame);
        if (has_feet)
            com_task.setReference(input.com);
        output = &solver->solve(formulation.computeProblemData(0, input.q, input.v));
        if (output->status != solvers::HQP_STATUS_OPTIMAL)
            throw std::runtime_error("TSID has no solution at tick " + std::to_string(tick));
        formulation.getActuatorForces(*output);
    }

    Numbers acceleration() override {
        Numbers result;
        for (int index : index_in_v)
            result.push_back(formulation.getAccelerations(*output)[index]);
        return result;
    }

    int active_rows() override {
        return static_cast<int>(output->activeSet.size());
    }

  private:
    struct Input {
        VectorXd q, v;
        TrajectorySample frame{12, 6}, com{3};
    };

    bool has_feet, strict;
    robots::RobotWrapper robot;
    InverseDynamicsFormulationAccForce formulation;
    tasks::TaskSE3Equality frame_task;
    tasks::TaskComEquality com_task;
    tasks::TaskJointPosture posture_task;
    tasks::TaskActuationBounds torque_limits;
    tasks::TaskJointPosVelAccBounds joint_limits;
    std::vector<std::shared_ptr<contacts::ContactBase>> feet;
    Solver solver;
    const solvers::HQPOutput *output = nullptr;
    std::vector<int> index_in_v; // of each of libmanip's coordinates
    std::vector<Input> inputs;

    void find_coordinates(const Robot &ours) {
        const pinocchio::Model &model = robot.model();
        if (model.nq != ours.nq || model.nv != ours.nv)
            throw std::runtime_error("TSID finds other coordinates in " + ours.name);
        for (int i = 0; i < ours.nv; i++)
            index_in_v.push_back(i < robot.nv() - robot.na()
                                     ? i
                                     : model.idx_vs.at(model.getJointId(ours.coordinates[i])));
    }

    VectorXd configuration(const Numbers &q) const {
        VectorXd result = VectorXd::Map(q.data(), robot.nq());
        const int shift = robot.nq() - robot.nv();
        for (int i = 0; i < robot.nv(); i++)
            result[index_in_v[i] + shift] = q[i + shift];
        return result;
    }

    Input convert(const Tick &tick) const {
        Input input{configuration(tick.q), VectorXd(robot.nv())};
        for (int i = 0; i < robot.nv(); i++)
            input.v[index_in_v[i]] = tick.v[i];
        const Eigen::Matrix4d pose = Eigen::Matrix4d::Map(tick.target.pose.data()).transpose();
        VectorXd value(12);
        value << pose.col(3).head<3>(), pose.topLeftCorner<3, 3>().reshaped();
        input.frame.setValue(value);
        input.frame.setDerivative(VectorXd::Map(tick.target.twist.data(), 6));
        input.frame.setSecondDerivative(VectorXd::Map(tick.target.acceleration.data(), 6));
        input.com.setValue(value.head(3));
        input.com.setDerivative(input.frame.getDerivative().head(3));
        input.com.setSecondDerivative(input.frame.getSecondDerivative().head(3));
        return input;
    }

    template <class Task> static void set_gains(Task &task, int rows, double kp, double kd) {
        task.Kp(VectorXd::Constant(rows, kp));
        task.Kd(VectorXd::Constant(rows, kd));
    }

    template <class Contact> void add_foot(const std::shared_ptr<Contact> &foot, int rows) {
        set_gains(*foot, rows, 0, 0); // libmanip damps a slip by torques, outside its plan
        foot->setReference(pinocchio::SE3::Identity()); // of no effect without stiffness
        formulation.addRigidContact(*foot, strict ? 0 : force_weight, 1, hard);
        feet.push_back(foot);
    }

    void add_point(const std::string &frame) {
        auto foot = std::make_shared<contacts::ContactPoint>(frame, robot, frame, Vector3d(0, 0, 1),
                                                             friction, 0, max_normal_force);
        foot->useLocalFrame(false);
        add_foot(foot, 3);
    }

    void add_sole(const std::string &frame, const std::array<double, 2> &half_size) {
        Eigen::MatrixXd corners(3, 4);
        for (int i = 0; i < 4; i++)
            corners.col(i) << (i & 1 ? 0.9 : -0.9) * half_size[0],
                (i & 2 ? 0.9 : -0.9) * half_size[1], 0; // as libmanip uses of a sole
        add_foot(std::make_shared<contacts::Contact6d>(frame, robot, frame, corners,
                                                       Vector3d(0, 0, 1), friction, 0,
                                                       max_normal_force),
                 6);
    }

    void add_tasks(const VectorXd &posture) {
        const unsigned level = strict ? hard : weighted;
        set_gains(frame_task, 6, task_stiffness, task_damping);
        if (has_feet) {
            frame_task.setMask((VectorXd(6) << 0, 0, 0, 1, 1, 1).finished());
            set_gains(com_task, 3, task_stiffness, task_damping);
            formulation.addMotionTask(com_task, 1, level);
        }
        formulation.addMotionTask(frame_task, 1, level);
        TrajectorySample rest(robot.na());
        rest.setValue(posture.tail(robot.na()));
        posture_task.setReference(rest);
        set_gains(posture_task, robot.na(), posture_stiffness, posture_damping);
        formulation.addMotionTask(posture_task, strict ? strict_posture_weight : posture_weight,
                                  weighted);
    }

    // Positions and speeds, without the viability bounds: that is the least work for TSID.
    void add_limits() {
        const pinocchio::Model &model = robot.model();
        const int joints = robot.na();
        torque_limits.setBounds(-model.effortLimit.tail(joints), model.effortLimit.tail(joints));
        formulation.addActuationTask(torque_limits, 1, hard);
        joint_limits.setPositionBounds(model.lowerPositionLimit.tail(joints),
                                       model.upperPositionLimit.tail(joints));
        joint_limits.setVelocityBounds(model.velocityLimit.tail(joints));
        joint_limits.setImposeBounds(true, true, false, false);
        formulation.addMotionTask(joint_limits, 1, hard);
    }
};

} // namespace

std::unique_ptr<Player> tsid_player(const Problem &problem, const Lap &lap, Priorities priorities,
                                    TsidSolver solver) {
    return std::make_unique<TsidPlayer>(problem, lap, priorities, solver);
}
