// How the linear algorithms grow with the number of joints, and how they stand against a dense M.
#include "harness/query.hpp"

#include <Eigen/Dense>

#include <array>
#include <cmath>
#include <cstdio>
#include <fstream>

namespace {

using Frames = std::array<int32_t, 3>;
constexpr int rows = 6 * std::tuple_size_v<Frames>;

// Links of 10 cm, whose axes take turns.
Subject chain(int joints) {
    Robot robot;
    robot.name = "chain" + std::to_string(joints);
    robot.path = "build/bench/" + robot.name + ".urdf";
    robot.frame = std::to_string(joints);
    const char *const axes[] = {"0 0 1", "0 1 0", "1 0 0"};
    std::ofstream urdf(robot.path);
    urdf << "<robot name='chain'><link name='0'/>\n";
    for (int i = 1; i <= joints; i++)
        urdf << "<link name='" << i << "'><inertial><origin xyz='0 0 0.05'/><mass value='1'/>"
             << "<inertia ixx='0.01' iyy='0.01' izz='0.01' ixy='0' ixz='0' iyz='0'/></inertial>"
             << "</link><joint name='j" << i << "' type='continuous'><parent link='" << i - 1
             << "'/><child link='" << i << "'/><origin xyz='0.02 0 0.1'/><axis xyz='" << axes[i % 3]
             << "'/></joint>\n";
    urdf << "</robot>" << std::endl;
    return load_subject(robot);
}

// The satellite of the example space-robot, with 24 coordinates.
Subject chaser() {
    manip_builder *body = nullptr, *arm = nullptr;
    must(manip_builder_load("examples/robots/chaser.urdf", &body, nullptr));
    must(manip_builder_load("examples/robots/arm7.urdf", &arm, nullptr));
    for (double side : {-1, 1}) {
        const double shoulder[] = {1, 0,     0, 0,   0, 0, side, 0.15 * side,
                                   0, -side, 0, 0.2, 0, 0, 0,    1};
        must(manip_builder_attach(body, arm, side < 0 ? "right_" : "left_", "torso4", shoulder,
                                  nullptr));
    }
    const manip_model_options floating = {sizeof floating, MANIP_BASE_FLOATING, 0};
    manip_model *model = nullptr;
    must(manip_builder_compile(body, &floating, &model, nullptr));
    manip_builder_free(body);
    manip_builder_free(arm);
    Robot robot;
    robot.name = "chaser";
    robot.frame = "right_tool";
    robot.base = Base::floating;
    return make_subject(robot, model);
}

Contenders inverse_inertia(const Subject &s, Frames frames) {
    return state_query(s, false, "manip_opspace_inverse_inertia", rows * rows,
                       [frames](manip_state *state, int, double *out) {
                           return manip_opspace_inverse_inertia(state, frames.data(), frames.size(),
                                                                MANIP_IN_WORLD, out);
                       });
}

// J M⁻¹ Jᵀ = Yᵀ Y, with M = L Lᵀ and L Y = Jᵀ
Contenders dense_inverse_inertia(const Subject &s, Frames frames) {
    auto query = [frames, M = Eigen::MatrixXd(s.nv, s.nv),
                  Y = Eigen::MatrixXd(s.nv, rows)](manip_state *state, int, double *out) mutable {
        for (size_t i = 0; i < frames.size(); i++)
            must(manip_frame_jacobian(state, frames[i], MANIP_IN_WORLD, &Y(0, 6 * i)));
        manip_status status = manip_mass_matrix(state, M.data());
        Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(M);
        factor.matrixL().solveInPlace(Y);
        Eigen::Matrix<double, rows, rows>::Map(out).noalias() = Y.transpose() * Y;
        return status;
    };
    Contenders dense = state_query(s, false, "libmanip's M and J, Eigen's LLT", rows * rows, query);
    dense[0].library = "dense";
    return dense;
}

} // namespace

BENCHMARK(scaling) {
    for (std::string job : {"inverse_dynamics", "forward_dynamics", "opspace_inverse_inertia"}) {
        double before = NAN;
        for (int n : {10, 100, 1000}) {
            if (!bench.wants("chain" + std::to_string(n), job))
                continue;
            Subject s = chain(n);
            double time = bench.compare(s.name, job,
                                        {job == "opspace_inverse_inertia"
                                             ? inverse_inertia(s, {n / 3, 2 * n / 3, n})
                                             : libmanip_dynamics(s, job)});
            if (time / before > 0)
                std::printf("%14s %.1f ns for each joint; %.1f times as long as the chain above\n",
                            "", time / n, time / before);
            before = time;
        }
    }
}

BENCHMARK(scaling_chaser) {
    if (!bench.wants("chaser", "opspace_inverse_inertia"))
        return;
    Subject s = chaser();
    Frames frames = {s.tool, manip_model_find_frame(s.model.get(), "left_tool"),
                     manip_model_find_frame(s.model.get(), "head")};
    bench.compare(s.name, "opspace_inverse_inertia",
                  {inverse_inertia(s, frames), dense_inverse_inertia(s, frames)});
}
