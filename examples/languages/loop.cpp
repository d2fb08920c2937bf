// The control loop from C++: an arm on a mobile base moves its tool half a metre, in simulation.
//
//     c++ loop.cpp $(pkg-config --cflags --libs manip) -o loop && ./loop arm7.urdf
#include <manip/manip.h>

#include <array>
#include <cmath>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

namespace {

manip_error error;

void check(manip_status status) {
    if (status < 0)
        throw std::runtime_error(*error.message ? error.message : manip_status_string(status));
}

// Calls create(arguments..., &handle, &error) and owns the handle.
template <class T, class Create, class... Arguments>
std::unique_ptr<T, void (*)(T *)> own(void (*release)(T *), Create create, Arguments... arguments) {
    T *handle = nullptr;
    check(create(arguments..., &handle, &error));
    return {handle, release};
}

double final_miss(const char *path) {
    manip_model_options model_options;
    check(manip_model_options_init(&model_options, sizeof model_options));
    model_options.base = MANIP_BASE_PLANAR;
    auto model = own(manip_model_free, manip_model_load, path, &model_options);
    auto state = own(manip_state_free, manip_state_create, model.get(), nullptr);
    auto controller = own(manip_controller_free, manip_controller_create, model.get(), nullptr);
    int32_t task = 0;
    check(manip_controller_add_frame_task(controller.get(), "tool", MANIP_AXES_ALL, &task, &error));
    check(manip_controller_set_base_limits(controller.get(), 1, 2, 1, 2));
    auto robot = own(manip_simulator_free, manip_simulator_create_for_controller, controller.get(),
                     nullptr, nullptr);
    int32_t tool = manip_model_find_frame(model.get(), "tool");

    std::vector<double> q = {0, 0, 0, 0, 0.5, 0, 1.4, 0, 1.24, 0}, command(q.size());
    if (manip_model_nq(model.get()) != static_cast<int32_t>(q.size()))
        throw std::runtime_error("this loop is for an arm with seven joints");
    std::array<double, 16> target, pose;
    std::array<double, 6> twist = {0.25};
    check(manip_state_set(state.get(), q.data(), nullptr));
    check(manip_frame_pose(state.get(), tool, target.data()));
    for (int tick = 0; tick < 2000; tick++) {
        check(manip_controller_set_target(controller.get(), task, target.data(), twist.data(),
                                          nullptr));
        check(manip_controller_step(controller.get(), state.get(), command.data()));
        check(manip_simulator_step(robot.get(), state.get(), command.data()));
        target[3] += twist[0] * 0.001;
    }
    check(manip_frame_pose(state.get(), tool, pose.data()));
    return std::hypot(std::hypot(pose[3] - target[3], pose[7] - target[7]), pose[11] - target[11]);
}

} // namespace

int main(int count, char **arguments) try {
    double miss = final_miss(count > 1 ? arguments[1] : "examples/robots/arm7.urdf");
    std::cout << "The tool ends " << 1000 * miss << " mm from its target.\n";
    return miss < 1e-3 ? 0 : 1;
} catch (const std::exception &failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
