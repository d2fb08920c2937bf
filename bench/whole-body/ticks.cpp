// Compares libmanip's accelerations with TSID's, and then times a whole tick of each along a lap.
#include "whole-body/ours.hpp"
#include "whole-body/tsid.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <random>

namespace {

constexpr double tolerance = 1e-6; // of the largest acceleration, or of 1
constexpr size_t lead_in = 20;     // untimed ticks, which refill the caches after the other library

// Throws unless the accelerations of the last steps agree, and returns their relative difference.
double compare_step(const Case &c, size_t tick, Player &player, Player &reference) {
    const Numbers a = player.acceleration(), expected = reference.acceleration();
    double scale = 1, worst = 0;
    for (double x : expected)
        scale = std::max(scale, std::abs(x));
    for (size_t i = 0; i < a.size(); i++) {
        const double difference = std::abs(a[i] - expected[i]) / scale;
        if (!(difference <= tolerance))
            throw std::runtime_error(c.subject.name + ": at tick " + std::to_string(tick) +
                                     " the acceleration of " + c.subject.coordinates[i] + " is " +
                                     std::to_string(a[i]) + ", and by eiquadprog-fast " +
                                     std::to_string(expected[i]));
        worst = std::max(worst, difference);
    }
    return worst;
}

// Ticks with an active row are left out, as the two libraries' limits and pyramids differ.
void compare_with_tsid(const Case &c, const Lap &lap) {
    OurPlayer ours(c, lap, Priorities::strict);
    const auto theirs = tsid_player(c.problem, lap, Priorities::strict, TsidSolver::fast);
    double worst = 0;
    size_t compared = 0;
    for (size_t tick = 0; tick < lap.size(); tick++) {
        ours.step(tick);
        theirs->step(tick);
        if (ours.is_limited() || theirs->active_rows() > 0)
            continue;
        worst = std::max(worst, compare_step(c, tick, ours, *theirs));
        compared++;
    }
    if (2 * compared < lap.size())
        throw std::runtime_error(c.subject.name + ": too few ticks without an active row");
    std::printf("%s: the accelerations agree with TSID's to %.0e at %zu ticks\n",
                c.subject.name.c_str(), worst, compared);
}

// The fixed-size solver is compiled here, so its results are not taken on trust.
void compare_tsid_solvers(const Case &c, const Lap &lap) {
    const auto fast = tsid_player(c.problem, lap, Priorities::usual, TsidSolver::fast);
    const auto fixed_size = tsid_player(c.problem, lap, Priorities::usual, TsidSolver::fixed_size);
    for (size_t tick = 0; tick < lap.size(); tick += 10) {
        fast->step(tick);
        fixed_size->step(tick);
        compare_step(c, tick, *fixed_size, *fast);
    }
}

// One way to go through a lap.
struct Run {
    std::string library, route;
    std::shared_ptr<Player> player;
    std::function<void()> before_each = nullptr; // not timed
    std::vector<size_t> order = {};
    Numbers times = {}, active_rows = {}; // of each tick

    // A tick's time is the least of all laps, which leaves out the interrupts.
    void time_lap() {
        times.resize(order.size(), INFINITY);
        for (size_t i = order.size() - lead_in; i < order.size(); i++)
            player->step(order[i]);
        for (size_t tick : order) {
            if (before_each)
                before_each();
            const double start = now_in_nanoseconds();
            player->step(tick);
            times[tick] = std::min(times[tick], now_in_nanoseconds() - start);
        }
    }

    void count_active_rows() {
        for (size_t tick : order) {
            if (before_each)
                before_each();
            player->step(tick);
            active_rows.push_back(player->active_rows());
        }
    }
};

double mean(const Numbers &values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

std::vector<Run> chosen_runs(const Bench &bench, const Case &c, const Lap &lap) {
    const auto ours = [&] { return std::make_shared<OurPlayer>(c, lap, Priorities::usual); };
    const auto tsid = [&](TsidSolver solver) {
        return tsid_player(c.problem, lap, Priorities::usual, solver);
    };
    const auto cold = ours();
    const Run all[] = {{"libmanip", "tick after tick", ours()},
                       {"tsid", "eiquadprog-fast", tsid(TsidSolver::fast)},
                       {"tsid", "eiquadprog-rt", tsid(TsidSolver::fixed_size)},
                       {"cold", "libmanip after a reset", cold, [cold] { cold->reset(); }},
                       {"shuffled", "libmanip from another tick's rows", ours()}};
    std::vector<Run> runs;
    for (Run run : all) {
        run.order.resize(lap.size());
        std::iota(run.order.begin(), run.order.end(), 0);
        if (run.library == "shuffled")
            std::shuffle(run.order.begin(), run.order.end(), std::mt19937(1));
        if (bench.libraries.empty() || bench.libraries.count(run.library) > 0)
            runs.push_back(run);
    }
    return runs;
}

void report(Bench &bench, const Measurement &job, const Run &run, const Run &first) {
    const double median = quantile(run.times, 0.5);
    const double spread = (quantile(run.times, 0.75) - quantile(run.times, 0.25)) / median;
    char remark[32];
    std::snprintf(remark, sizeof remark, "%6.1f%% %7.2f  ", 100 * spread,
                  median / quantile(first.times, 0.5));
    bench.record({job.robot, job.operation, run.library, median}, remark + run.route);
    std::printf("    mean %.0f ns (ratio %.2f), worst %.0f ns; active rows: mean %.1f, most %.0f\n",
                mean(run.times), mean(run.times) / mean(first.times), quantile(run.times, 1),
                mean(run.active_rows), quantile(run.active_rows, 1));
}

void time_ticks(Bench &bench, const Case &c, const char *operation, const Lap &lap) {
    compare_tsid_solvers(c, lap);
    std::vector<Run> runs = chosen_runs(bench, c, lap);
    for (Run &run : runs)
        run.count_active_rows();
    for (int round = 0; round < bench.rounds; round++)
        for (Run &run : runs)
            run.time_lap();
    for (const Run &run : runs) {
        const auto is_faster_route = [&](const Run &other) {
            return other.library == run.library &&
                   quantile(other.times, 0.5) < quantile(run.times, 0.5);
        };
        if (std::none_of(runs.begin(), runs.end(), is_faster_route))
            report(bench, {c.subject.name, operation, "", 0}, run, runs[0]);
    }
}

} // namespace

BENCHMARK(whole_body) {
    const std::pair<const char *, Case (*)()> cases[] = {
        {"panda", panda_case}, {"anymal", anymal_case}, {"talos", talos_case}};
    for (const auto &[name, make] : cases) {
        const bool few = bench.wants(name, "few_active"), many = bench.wants(name, "many_active");
        if (!few && !many)
            continue;
        const Case c = make();
        const Lap gentle = record_lap(c, c.gentle);
        compare_with_tsid(c, gentle);
        if (few)
            time_ticks(bench, c, "few_active", gentle);
        if (many)
            time_ticks(bench, c, "many_active", record_lap(c, c.violent));
    }
}
