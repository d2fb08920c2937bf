// coal's side of the collision jobs: through Pinocchio, on the hulls of the same meshes.
#pragma once

#include "harness/contender.hpp"

#include <array>

struct Obstacle {
    std::array<double, 16> pose;
    std::array<double, 3> size; // a box's edges, or a cylinder's radius and length
    bool is_cylinder = false;
};

struct World {
    std::string urdf, srdf;
    std::vector<Obstacle> obstacles;
};

// Each sample holds this many configurations, side by side.
constexpr int configurations_per_call = 32;

Contenders coal_check(const World &world, const Samples &q);
Contenders coal_distance(const World &world, const Samples &q);
