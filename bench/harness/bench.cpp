#include "harness/bench.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>

namespace {

// A turn is short, so that the machine's drift hits all libraries alike. It starts with untimed
// calls, which fill the caches and let the clock settle after another library's wide vectors.
constexpr double turn_nanoseconds = 1e6;
constexpr int untimed_turns = 2;

struct Entry {
    const Contender *contender;
    long calls;
    Numbers times;

    double median() const {
        return quantile(times, 0.5);
    }
};

bool selected(const std::set<std::string> &names, const std::string &name) {
    return names.empty() || names.count(name) > 0;
}

bool agree(const Numbers &actual, const Numbers &expected, double tolerance) {
    double scale = 1;
    for (double x : expected)
        scale = std::max(scale, std::abs(x));
    auto close = [&](double a, double b) { return std::abs(a - b) <= tolerance * scale; };
    return std::equal(actual.begin(), actual.end(), expected.begin(), expected.end(), close);
}

void check_results(const std::vector<Entry> &entries, const std::string &job, double tolerance) {
    for (int sample = 0; sample < sample_count; sample += 8) {
        Numbers expected = entries[0].contender->result(sample);
        for (const Entry &entry : entries)
            if (!agree(entry.contender->result(sample), expected, tolerance))
                throw std::runtime_error(job + ": " + entry.contender->library + " (" +
                                         entry.contender->route + ") disagrees at sample " +
                                         std::to_string(sample));
    }
}

double time_per_call(const Contender &contender, long calls) {
    double start = now_in_nanoseconds();
    contender.run(calls);
    return (now_in_nanoseconds() - start) / static_cast<double>(calls);
}

long calls_per_turn(const Contender &contender) {
    double minimum = INFINITY;
    for (int trial = 0; trial < 5; trial++)
        minimum = std::min(minimum, time_per_call(contender, 8));
    return std::lround(std::ceil(turn_nanoseconds / minimum));
}

void take_turn(Entry &entry) {
    entry.contender->run(untimed_turns * entry.calls);
    entry.times.push_back(time_per_call(*entry.contender, entry.calls) /
                          entry.contender->states_per_call);
}

std::vector<Entry> fastest_routes(const std::vector<Entry> &entries) {
    std::vector<Entry> fastest;
    for (const Entry &entry : entries) {
        if (fastest.empty() || fastest.back().contender->library != entry.contender->library)
            fastest.push_back(entry);
        else if (entry.median() < fastest.back().median())
            fastest.back() = entry;
    }
    return fastest;
}

std::string remark_on(const Entry &entry, const Entry &first) {
    double spread = (quantile(entry.times, 0.75) - quantile(entry.times, 0.25)) / entry.median();
    char text[64];
    std::snprintf(text, sizeof text, "%6.1f%% %7.2f  ", 100 * spread,
                  entry.median() / first.median());
    return text + entry.contender->route;
}

} // namespace

double now_in_nanoseconds() {
    static const auto origin = std::chrono::steady_clock::now();
    return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - origin)
        .count();
}

double quantile(Numbers values, double fraction) {
    auto at = values.begin() + std::lround(fraction * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), at, values.end());
    return *at;
}

void fail(manip_status status) {
    throw std::runtime_error(std::string("libmanip: ") + manip_status_string(status));
}

bool Bench::wants(const std::string &robot, const std::string &operation) const {
    return selected(robots, robot) && selected(operations, operation);
}

double Bench::compare(const std::string &robot, const std::string &operation,
                      std::initializer_list<Contenders> groups, double tolerance) {
    std::vector<Entry> entries;
    for (const Contenders &group : groups)
        for (const Contender &contender : group)
            if (selected(libraries, contender.library))
                entries.push_back({&contender, calls_per_turn(contender), {}});
    if (entries.empty())
        return NAN;
    check_results(entries, robot + " " + operation, tolerance);
    for (int round = 0; round < rounds; round++)
        for (Entry &entry : entries)
            take_turn(entry);
    std::vector<Entry> fastest = fastest_routes(entries);
    for (const Entry &entry : fastest)
        record({robot, operation, entry.contender->library, entry.median()},
               remark_on(entry, fastest[0]));
    return fastest[0].median();
}

void Bench::record(const Measurement &m, const std::string &remark) {
    if (measurements.empty())
        std::printf("%-14s %-32s %-10s %11s %7s %7s  %s\n", "robot", "operation", "library",
                    "median ns", "spread", "ratio", "route");
    measurements.push_back(m);
    std::printf("%-14s %-32s %-10s %11.1f %s\n", m.robot.c_str(), m.operation.c_str(),
                m.library.c_str(), m.nanoseconds, remark.c_str());
    std::fflush(stdout);
}

void Bench::write_csv(const std::string &path) const {
    if (measurements.empty() && operations.count("state_size") == 0)
        throw std::runtime_error("no benchmark has those names; a run without options shows all");
    std::ofstream csv(path);
    csv.precision(1);
    csv << std::fixed << "robot,operation,library,nanoseconds\n";
    for (const Measurement &m : measurements)
        csv << m.robot << ',' << m.operation << ',' << m.library << ',' << m.nanoseconds << '\n';
    if (!csv.flush())
        throw std::runtime_error("cannot write " + path);
}
