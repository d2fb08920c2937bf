// A robot in Pinocchio, with its inputs in Pinocchio's order and conventions.
#pragma once

#include <pinocchio/multibody.hpp>

#include "peers/algebra.hpp"

struct PinocchioRobot {
    explicit PinocchioRobot(const Robot &robot);

    // The orthogonal T for which Pinocchio's v is T times libmanip's.
    Eigen::MatrixXd basis(int sample) const;

    // Pinocchio's results in libmanip's conventions.
    Numbers vector(int sample, const Eigen::VectorXd &vector) const;
    Numbers jacobian(int sample, const Eigen::MatrixXd &jacobian) const;
    Numbers square(int sample, const Eigen::MatrixXd &matrix) const;

    // Its articulated-body algorithm and its sparse factor take no mimic joint.
    bool has_mimics() const {
        return !model.mimicking_joints.empty();
    }

    const Robot &robot;
    pinocchio::Model model;
    pinocchio::Data data;
    pinocchio::FrameIndex frame;
    std::vector<Eigen::VectorXd> q, v, a, tau;
};
