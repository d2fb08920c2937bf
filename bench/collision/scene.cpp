#include "collision/scene.hpp"

Scene::Scene(const World &world) {
    manip_model *made_model = nullptr;
    manip_state *made_state = nullptr;
    manip_scene *made_scene = nullptr;
    manip_scene_options options;
    manip_error error;
    must(manip_scene_options_init(&options, sizeof options));
    options.srdf = world.srdf.c_str();
    if (manip_model_load(world.urdf.c_str(), nullptr, &made_model, &error) < 0 ||
        manip_state_create(made_model, nullptr, &made_state, &error) < 0 ||
        manip_scene_create(made_model, &options, &made_scene, &error) < 0)
        throw std::runtime_error(error.message);
    model.reset(made_model, manip_model_free);
    state.reset(made_state, manip_state_free);
    scene.reset(made_scene, manip_scene_free);
    nq = manip_model_nq(made_model);
    for (const Obstacle &obstacle : world.obstacles)
        add(obstacle);
}

int32_t Scene::add(const Obstacle &obstacle) const {
    const double *pose = obstacle.pose.data(), *size = obstacle.size.data();
    int32_t index = 0;
    must(obstacle.is_cylinder
             ? manip_scene_add_cylinder(scene.get(), pose, size[0], size[1], &index, nullptr)
             : manip_scene_add_box(scene.get(), pose, size, &index, nullptr));
    return index;
}

Obstacle box_at(std::array<double, 3> center, std::array<double, 3> size) {
    return {{1, 0, 0, center[0], 0, 1, 0, center[1], 0, 0, 1, center[2], 0, 0, 0, 1}, size};
}

World lone_panda() {
    return {EXAMPLE_ROBOTS "panda_description/urdf/panda.urdf",
            EXAMPLE_ROBOTS "panda_description/srdf/panda.srdf",
            {}};
}

World panda_at_shelf() {
    World world = lone_panda();
    for (double side : {-1, 1}) {
        world.obstacles.push_back(box_at({0.7, 0, 0.76 + 0.19 * side}, {0.4, 0.6, 0.02}));
        world.obstacles.push_back(box_at({0.7, 0.3 * side, 0.76}, {0.4, 0.02, 0.4}));
    }
    world.obstacles.push_back(box_at({0.9, 0, 0.76}, {0.02, 0.6, 0.4}));
    for (double y : {-0.2, 0.0, 0.2}) {
        world.obstacles.push_back(box_at({0.82, y, 0.65}, {0.03, 0.14, 0}));
        world.obstacles.back().is_cylinder = true;
    }
    return world;
}

Samples draw_configurations(const Scene &s, bool only_free) {
    Samples q(configurations_per_call * s.nq);
    uint64_t seed = 0;
    for (size_t at = 0; at < q.numbers.size();) {
        int32_t collides = 0;
        must(manip_configuration_random(s.model.get(), seed++, &q.numbers[at]));
        must(manip_scene_check(s.scene.get(), &q.numbers[at], 1, 0, &collides));
        at += only_free && collides ? 0 : s.nq;
    }
    return q;
}
