// Yes or no, and the least distance, for the Panda beside coal. Times are for one configuration.
#include "collision/scene.hpp"

namespace {

Contender our_check(const Scene &s, const Samples &q, int batch) {
    auto answers = std::make_shared<std::vector<int32_t>>(configurations_per_call);
    Contender made = contender(
        "libmanip", "manip_scene_check",
        [&s, &q, batch, answers](int sample) {
            for (int i = 0; i < configurations_per_call; i += batch)
                must(manip_scene_check(s.scene.get(), q[sample] + i * s.nq, batch, 0,
                                       answers->data() + i));
        },
        [answers](int) { return Numbers(answers->begin(), answers->end()); });
    made.states_per_call = configurations_per_call;
    return made;
}

Contender our_distance(const Scene &s, const Samples &q) {
    auto answers = std::make_shared<Numbers>(configurations_per_call);
    Contender made = contender(
        "libmanip", "manip_scene_distance",
        [&s, &q, answers](int sample) {
            manip_distance_report report{};
            report.size = sizeof report;
            for (int i = 0; i < configurations_per_call; i++) {
                must(manip_state_set(s.state.get(), q[sample] + i * s.nq, nullptr));
                must(manip_scene_distance(s.scene.get(), s.state.get(), &report, nullptr));
                (*answers)[i] = report.distance;
            }
        },
        [answers](int) { return *answers; });
    made.states_per_call = configurations_per_call;
    return made;
}

} // namespace

BENCHMARK(collision_queries) {
    const struct {
        const char *operation;
        World world;
        bool only_free;
        int batch; // 0 for the distance
    } jobs[] = {{"check_scene", panda_at_shelf(), true, configurations_per_call},
                {"check_scene_any", panda_at_shelf(), false, configurations_per_call},
                {"check_scene_single", panda_at_shelf(), true, 1},
                {"check_self", lone_panda(), true, configurations_per_call},
                {"distance_scene", panda_at_shelf(), true, 0},
                {"distance_self", lone_panda(), true, 0}};
    for (const auto &job : jobs) {
        if (!bench.wants("panda", job.operation))
            continue;
        const Scene s(job.world);
        const Samples q = draw_configurations(s, job.only_free);
        bench.compare("panda", job.operation,
                      {{job.batch ? our_check(s, q, job.batch) : our_distance(s, q)},
                       job.batch ? coal_check(job.world, q) : coal_distance(job.world, q)},
                      1e-5);
    }
}
