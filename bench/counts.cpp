// How far the kernels are from the processor's limit: cycles beside the number of 512-bit
// operations, of which a core starts at most two in a cycle. Virtual machines seldom offer
// counters, so the instructions are counted by single-stepping, and the clock is timed.
#include "harness/query.hpp"

#if defined(__x86_64__) && defined(__linux__)

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <ucontext.h>

namespace {

volatile long instructions, operations;

// An EVEX instruction on whole registers that is no plain load, store, copy or broadcast.
bool is_wide_operation(const unsigned char *code) {
    if (code[0] != 0x62 || (code[3] >> 5 & 3) != 2)
        return false;
    const int map = code[1] & 3, opcode = code[4];
    const auto any_of = [opcode](std::initializer_list<int> list) {
        return std::find(list.begin(), list.end(), opcode) != list.end();
    };
    return !(map == 1 && any_of({0x10, 0x11, 0x28, 0x29, 0x6F, 0x7F})) &&
           !(map == 2 && any_of({0x18, 0x19, 0x58, 0x59}));
}

void on_step(int, siginfo_t *, void *context) {
    const auto next = static_cast<ucontext_t *>(context)->uc_mcontext.gregs[REG_RIP];
    instructions = instructions + 1;
    operations = operations + is_wide_operation(reinterpret_cast<const unsigned char *>(next));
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

// Each multiply-add waits for the one before, which takes four cycles on every core with AVX-512.
double cycles_per_nanosecond() {
    constexpr int count = 20000;
    return 4 * count / min_time([] {
               for (int i = 0; i < count; i++)
                   asm volatile("vfmadd231pd %%zmm1, %%zmm1, %%zmm0" ::: "xmm0");
           });
}

} // namespace

BENCHMARK(operation_counts) {
    for (Role role : {Role::arm, Role::quadruped, Role::humanoid}) {
        const Subject &s = subject(role);
        if (!bench.wants(s.name, "operation_counts") ||
            manip_model_isa(s.model.get()) != std::string("avx512"))
            continue;
        for (const char *name :
             {"jacobian", "inverse_dynamics", "mass_matrix", "forward_dynamics", "opspace_tick"}) {
            const Contender job = libmanip_dynamics(s, name)[0];
            const double time = min_time([&job] { job.run(sample_count); }) / sample_count;
            const double cycles = time * cycles_per_nanosecond();
            count(job, 4);
            std::printf("%-14s %-32s %6.0f cycles, %6ld instructions, %6ld of 512 bits\n",
                        s.name.c_str(), name, cycles, instructions / 4, operations / 4);
        }
    }
}

#endif
