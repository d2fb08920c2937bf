// Batches, in nanoseconds for each state. Pinocchio's batches are loops over its single calls, so
// those are the peer, and they do not even have to move on through memory.
#include "harness/bench.hpp"
#include "peers/peers.hpp"

namespace {

constexpr int count = 1024;

// The samples over and over. Each call starts one row further on.
Samples repeated(const Samples &samples) {
    Samples longer = samples;
    for (int i = 0; i < count / sample_count; i++)
        longer.numbers.insert(longer.numbers.end(), samples.numbers.begin(), samples.numbers.end());
    return longer;
}

struct Batch {
    Batch(const Subject &s, int32_t threads)
        : tool(s.tool), q(repeated(s.q)), v(repeated(s.v)), a(repeated(s.a)), tau(repeated(s.tau)) {
        const manip_batch_options options = {sizeof options, threads};
        manip_batch *made = nullptr;
        must(manip_batch_create(s.model.get(), &options, &made, nullptr));
        handle.reset(made, manip_batch_free);
    }

    manip_status run(const std::string &job, int i, double *out) {
        manip_batch *batch = handle.get();
        if (job == "pose")
            return manip_batch_frame_pose(batch, tool, q[i], count, out, nullptr);
        if (job == "jacobian")
            return manip_batch_frame_jacobian(batch, tool, MANIP_IN_WORLD, q[i], count, out,
                                              nullptr);
        if (job == "mass_matrix")
            return manip_batch_mass_matrix(batch, q[i], count, out, nullptr);
        if (job == "inverse_dynamics")
            return manip_batch_inverse_dynamics(batch, q[i], v[i], a[i], count, out, nullptr);
        return manip_batch_forward_dynamics(batch, q[i], v[i], tau[i], count, out, nullptr);
    }

    int32_t tool;
    Samples q, v, a, tau;
    std::shared_ptr<manip_batch> handle;
};

Contenders batch_of(const Subject &s, const std::string &job, int size, int32_t threads) {
    auto batch = std::make_shared<Batch>(s, threads);
    auto out = std::make_shared<Numbers>(count * size);
    // The last row's input is that of the sample before the first row's.
    auto call = [=](int i) { must(batch->run(job, (i + 1) % sample_count, out->data())); };
    auto last_row = [=](int) { return Numbers(out->end() - size, out->end()); };
    Contender ours = contender("libmanip", std::to_string(count) + " states", call, last_row);
    ours.states_per_call = count;
    return {ours};
}

} // namespace

BENCHMARK(batch) {
    for (Role role : {Role::arm, Role::humanoid}) {
        const Subject &s = subject(role);
        const std::pair<std::string, int> jobs[] = {{"pose", 16},
                                                    {"jacobian", 6 * s.nv},
                                                    {"inverse_dynamics", s.nv},
                                                    {"mass_matrix", s.nv * s.nv},
                                                    {"forward_dynamics", s.nv}};
        for (const auto &[job, size] : jobs)
            if (bench.wants(s.name, "batch_" + job))
                bench.compare(s.name, "batch_" + job,
                              {batch_of(s, job, size, 1), pinocchio_dynamics(s, job)});
    }
}

// Apart from the peers, which run on one thread.
BENCHMARK(batch_threads) {
    for (Role role : {Role::arm, Role::humanoid}) {
        const Subject &s = subject(role);
        if (!bench.wants(s.name, "batch_on_two_threads"))
            continue;
        Contenders one = batch_of(s, "inverse_dynamics", s.nv, 1);
        one[0].library = "one_thread";
        bench.compare(s.name, "batch_on_two_threads",
                      {batch_of(s, "inverse_dynamics", s.nv, 2), one});
    }
}
