// To add a benchmark, put a file beside dynamics.cpp, and its peer's side in peers/:
//
//     BENCHMARK(something) {
//         const Subject &arm = subject(Role::arm);
//         if (bench.wants(arm.name, "something"))
//             bench.compare(arm.name, "something", {ours(arm), pinocchio_something(arm)});
//     }
#pragma once

#include "harness/contender.hpp"

#include <manip/manip.h>

#include <initializer_list>
#include <memory>
#include <set>
#include <stdexcept>

// A robot with its model in libmanip. The samples lie within the limits, away from singularities.
struct Subject : Robot {
    std::shared_ptr<manip_model> model;
    int32_t tool = -1; // the index of `frame`

    std::shared_ptr<manip_state> make_state() const;
};

// iiwa14, ur5, anymal_c and atlas (both floating), panda and pr2 (fixed, then planar) and h1_2
// (floating), or the nearest that example-robot-data has. Each is loaded at its first use.
enum class Role {
    arm,
    six_joint_arm,
    quadruped,
    humanoid,
    panda,
    mobile_panda,
    pr2,
    mobile_pr2,
    humanoid_with_hands
};
const Subject &subject(Role role);

// The Panda on a planar base with its second finger fixed, as Pinocchio's factorisation does not
// take a mimic joint. It has the Panda's coordinates and one moving body less.
const Subject &mobile_panda_without_mimic();

// Loads the `path` of a robot of which only name, path, frame and base are set.
Subject load_subject(Robot robot);

// The same for a model that is already made, which the subject then owns.
Subject make_subject(Robot robot, manip_model *model);

[[noreturn]] void fail(manip_status status);

inline void must(manip_status status) {
    if (status < 0)
        fail(status);
}

struct Measurement {
    std::string robot, operation, library;
    double nanoseconds;
};

class Bench {
  public:
    // An empty set selects everything.
    std::set<std::string> robots, operations, libraries;
    int rounds = 31;

    bool wants(const std::string &robot, const std::string &operation) const;

    // Checks each result against the first contender's, to `tolerance` of the largest entry or of
    // 1; then times them in alternating rounds and records each library's fastest route. Returns
    // the first library's nanoseconds.
    double compare(const std::string &robot, const std::string &operation,
                   std::initializer_list<Contenders> groups, double tolerance = 1e-9);

    // Prints and keeps a time that was taken in another way.
    void record(const Measurement &measurement, const std::string &remark = "");

    void write_csv(const std::string &path) const;

  private:
    std::vector<Measurement> measurements;
};

double now_in_nanoseconds();
double quantile(Numbers values, double fraction);

bool register_benchmark(const char *name, void (*benchmark)(Bench &));

#define BENCHMARK(name)                                                                            \
    static void benchmark_##name(Bench &bench);                                                    \
    static const bool registered_##name = register_benchmark(#name, benchmark_##name);             \
    static void benchmark_##name(Bench &bench)
