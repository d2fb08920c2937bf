/* A tick never enters the kernel: it runs in a process that any system call but exit kills. */
#include "support/test.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NV = 7, NO_FILTER = 2 };

typedef struct {
    manip_state *state;
    manip_controller *controller;
    int32_t tool;
} loop;

static bool forbid_system_calls(void) {
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
    };
    struct sock_fprog program = {COUNT(rules), rules};
    return setrlimit(RLIMIT_CORE, &(struct rlimit){0}) == 0 &&
           prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

/* The wait status of a child that runs `body` under the filter. */
static int run_confined(int (*body)(loop *), loop *l) {
    const pid_t child = fork();
    if (child == 0)
        syscall(SYS_exit_group, forbid_system_calls() ? body(l) : NO_FILTER);
    int status = -1;
    waitpid(child, &status, 0);
    return status;
}

/* From the stretched, singular pose on, through wild states that meet the limits. */
static int tick(loop *l) {
    double q[NV] = {0}, v[NV] = {0}, command[NV], square[NV * NV];
    manip_status flags = MANIP_OK;
    for (int i = 0; i < 500; i++) {
        flags |= manip_state_set(l->state, q, v);
        flags |= manip_controller_step(l->controller, l->state, command);
        flags |= manip_opspace_dynamics(l->state, &l->tool, 1, 0, NULL, NULL, NULL, square);
        random_fill(q, NV, 2);
        random_fill(v, NV, 1);
    }
    return flags < 0 || !(flags & MANIP_DAMPED) || !(flags & MANIP_LIMITED);
}

static int ask_the_kernel(loop *l) {
    return getppid() < 0 && l;
}

START_TEST(the_filter_stops_a_system_call) {
    const int status = run_confined(ask_the_kernel, NULL);
    ck_assert_msg(WIFSIGNALED(status) && WTERMSIG(status) == SIGSYS, "this needs seccomp filters");
}
END_TEST

START_TEST(the_tick_makes_no_system_call) {
    manip_controller_options options;
    manip_task_options task;
    manip_model *model = NULL;
    loop l;
    assert_ok(manip_controller_options_init(&options, sizeof options));
    assert_ok(manip_task_options_init(&task, sizeof task));
    options.law = nth_law(_i);
    assert_ok(manip_model_load(SOURCE_DIR "/examples/robots/arm7.urdf", NULL, &model, NULL));
    task.frame = l.tool = manip_model_find_frame(model, "tool");
    assert_ok(manip_state_create(model, NULL, &l.state, NULL));
    assert_ok(manip_controller_create(model, &options, &l.controller, NULL));
    assert_ok(manip_controller_add_task(l.controller, &task, NULL, NULL));
    ck_assert_int_eq(run_confined(tick, &l), 0);
    manip_controller_free(l.controller);
    manip_state_free(l.state);
    manip_model_free(model);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_filter_stops_a_system_call);
    tcase_add_loop_test(tests, the_tick_makes_no_system_call, 0, LAW_COUNT);
}
