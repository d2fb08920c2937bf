// The robots of the benchmark, and how their targets move.
#pragma once

#include "harness/bench.hpp"
#include "whole-body/problem.hpp"

constexpr int ticks_per_lap = 500;

// The target swings about its start along x, y, z and in yaw, each with a phase of its own.
struct Sway {
    int cycles_per_lap;
    std::array<double, 4> amplitudes; // m, rad
};

struct Case {
    Subject subject;
    Problem problem;
    Sway gentle, violent; // within the limits, and beyond what friction and efforts allow
};

Case panda_case();
Case anymal_case();
Case talos_case();

// `start` is a pose.
Target target_at(const std::array<double, 16> &start, const Sway &sway, int tick);
