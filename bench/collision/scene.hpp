// A robot and its scene in libmanip, and the Panda's shelf.
#pragma once

#include "collision/coal.hpp"
#include "harness/bench.hpp"

struct Scene {
    std::shared_ptr<manip_model> model;
    std::shared_ptr<manip_state> state;
    std::shared_ptr<manip_scene> scene;
    int nq;

    explicit Scene(const World &world);
    int32_t add(const Obstacle &obstacle) const;
};

Obstacle box_at(std::array<double, 3> center, std::array<double, 3> size);

// The Panda of example-robot-data: alone, and before a shelf of five boards with three cans in it.
World lone_panda();
World panda_at_shelf();

// Random configurations, or only those that are free.
Samples draw_configurations(const Scene &scene, bool only_free);
