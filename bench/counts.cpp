// How far the kernels are from the processor's limit: cycles beside the number of multiplications
// of whole vectors, with or without an addition, of which a core starts at most two in a cycle.
// Virtual machines seldom offer counters, so the instructions are counted by single-stepping, and
// the clock is timed.
#include "harness/query.hpp"

#if defined(__x86_64__) && defined(__linux__)

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <ucontext.h>
#include <utility>

namespace {

volatile long instructions, operations;

// An instruction's opcode and its map, if it is on vectors of 256 bits or more.
std::pair<int, int> decode_wide(const unsigned char *code) {
    if (code[0] == 0xC5 && code[1] & 4)
        return {1, code[2]};
    if (code[0] == 0xC4 && code[2] & 4)
        return {code[1] & 31, code[3]};
    if (code[0] == 0x62 && code[3] >> 5 & 3)
        return {code[1] & 3, code[4]};
    return {0, 0};
}

bool is_wide_multiplication(const unsigned char *code) {
    const auto [map, opcode] = decode_wide(code);
    return (map == 1 && opcode == 0x59) || (map == 2 && opcode >= 0x96 && opcode <= 0xBF);
}

void on_step(int, siginfo_t *, void *context) {
    const auto next = static_cast<ucontext_t *>(context)->uc_mcontext.gregs[REG_RIP];
    instructions = instructions + 1;
    operations = operations + is_wide_multiplication(reinterpret_cast<const unsigned char *>(next));
}

[[gnu::noinline]] void toggle_trap_flag() {
    asm volatile("pushfq; xorq $0x100, (%%rsp); popfq" ::: "memory", "cc");
}

void count(const Contender &job, long calls) {
    struct sigaction action = {};
    action.sa_sigaction = on_step;
    action.sa_flags = SA_SIGINFO;
    sigaction(SIGTRAP, &action, nullptr);
    instructions = operations = 0;
    toggle_trap_flag();
    job.run(calls);
    toggle_trap_flag();
}

template <class Run> double min_time(Run run) {
    double minimum = INFINITY;
    for (int trial = 0; trial < 200; trial++) {
        const double start = now_in_nanoseconds();
        run();
        minimum = std::min(minimum, now_in_nanoseconds() - start);
    }
    return minimum;
}

// Each multiplication waits for the one before, which takes three cycles on every core with AVX2.
double cycles_per_nanosecond() {
    constexpr int count = 20000;
    return 3 * count / min_time([] {
               long x = 1;
               for (int i = 0; i < count; i++)
                   asm volatile("imul %0, %0" : "+r"(x));
           });
}

} // namespace

BENCHMARK(operation_counts) {
    for (Role role : {Role::arm, Role::quadruped, Role::humanoid}) {
        const Subject &s = subject(role);
        if (!bench.wants(s.name, "operation_counts") ||
            manip_model_isa(s.model.get()) == std::string("baseline"))
            continue;
        for (const char *name :
             {"jacobian", "inverse_dynamics", "mass_matrix", "forward_dynamics", "opspace_tick"}) {
            const Contender job = libmanip_dynamics(s, name)[0];
            const double time = min_time([&job] { job.run(sample_count); }) / sample_count;
            const double cycles = time * cycles_per_nanosecond();
            count(job, 4);
            std::printf("%-14s %-32s %6.0f cycles, %6ld instructions, %6ld multiplications\n",
                        s.name.c_str(), name, cycles, instructions / 4, operations / 4);
        }
    }
}

#endif
