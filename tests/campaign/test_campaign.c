/* Runs the campaign, and shrinks what fails. The environment chooses the runs:
 *
 *     CAMPAIGN_FIRST, CAMPAIGN_RUNS   the first seed, and how many; without them, the sample
 *     CAMPAIGN_WITH, CAMPAIGN_WITHOUT the names of features that every run has, and that none has
 *     CAMPAIGN_SHRINK                 how many failures to shrink
 *     CAMPAIGN_CASE                   "SEED FEATURES JOINTS": only that run, logged to campaign.csv
 */
#include "campaign/campaign.h"

#include <inttypes.h>
#include <stdlib.h>

#define FEATURE_TEXT(name, chance) #name,
static const char *const feature_names[] = {FEATURE_TABLE(FEATURE_TEXT)};

#define FAULT_ROW(name, text, bound) {#name, text, bound},
static const struct {
    const char *name, *text;
    double bound;
} faults[] = {FAULT_TABLE(FAULT_ROW)};

static uint64_t setting(const char *name, uint64_t otherwise) {
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 0) : otherwise;
}

/* The bits of the features that a variable lists. */
static uint64_t named_features(const char *variable) {
    const char *text = getenv(variable);
    uint64_t bits = 0;
    for (size_t length = 0; text && *(text += strspn(text, ", ")); text += length) {
        int i = 0;
        length = strcspn(text, ", ");
        while (i < FEATURE_COUNT &&
               (strlen(feature_names[i]) != length || strncmp(feature_names[i], text, length) != 0))
            i++;
        ck_assert_msg(i < FEATURE_COUNT, "%s: %.*s is no feature", variable, (int)length, text);
        bits |= (uint64_t)1 << i;
    }
    return bits;
}

static bool has_fault(const verdict *v, int which) {
    return !(v->worst[which] <= faults[which].bound);
}

/* The first bound that is passed, or FAULT_COUNT. */
static int first_fault(const verdict *v) {
    int i = 0;
    while (i < FAULT_COUNT && !has_fault(v, i))
        i++;
    return i;
}

static void print_case(const char *title, const verdict *v) {
    printf("%s \"%" PRIu64 " %#" PRIx64 " %d\":", title, v->recipe.seed, v->recipe.features,
           v->recipe.tree_joints);
    for (int i = 0; i < FAULT_COUNT; i++)
        if (has_fault(v, i))
            printf(" %s=%.3g", faults[i].name, v->worst[i]);
    printf(" in a run %s, with", v->qualifies ? "that qualifies" : "that does not qualify");
    for (int i = 0; i < FEATURE_COUNT; i++)
        if (v->recipe.features >> i & 1)
            printf(" %s", feature_names[i]);
    printf("\n");
    fflush(stdout);
}

/* Takes the simpler recipe if it has the same fault. */
static bool simplify(verdict *smallest, recipe simpler, int which) {
    verdict tried = run_recipe(simpler, NULL);
    bool still_fails = has_fault(&tried, which);
    if (still_fails)
        *smallest = tried;
    return still_fails;
}

/* Leaves out features and joints until no single one can go. */
static verdict shrink(verdict smallest) {
    int which = first_fault(&smallest);
    for (bool shrunk = true; shrunk;) {
        shrunk = false;
        for (int i = FEATURE_COUNT - 1; i >= 0; i--) {
            recipe simpler = smallest.recipe;
            simpler.features &= ~((uint64_t)1 << i);
            if (simpler.features != smallest.recipe.features)
                shrunk |= simplify(&smallest, simpler, which);
        }
        recipe shorter = smallest.recipe;
        if (shorter.features >> RANDOM_TREE & 1 && --shorter.tree_joints >= 2)
            shrunk |= simplify(&smallest, shorter, which);
    }
    return smallest;
}

START_TEST(one_case_holds) {
    char *text = getenv("CAMPAIGN_CASE");
    ck_assert_ptr_nonnull(text);
    recipe chosen = {0};
    chosen.seed = strtoull(text, &text, 0);
    chosen.features = strtoull(text, &text, 0);
    chosen.tree_joints = (int)strtol(text, NULL, 0);
    ck_assert_msg(chosen.tree_joints >= 2 && chosen.tree_joints <= 20,
                  "a case is \"SEED FEATURES JOINTS\", with 2 to 20 joints");
    FILE *log = fopen("campaign.csv", "w");
    ck_assert_ptr_nonnull(log);
    verdict v = run_recipe(chosen, log);
    ck_assert_int_eq(fclose(log), 0);
    print_case("case", &v);
    ck_assert_int_eq(first_fault(&v), FAULT_COUNT);
}
END_TEST

/* Each fails without the rule beside it. */
static const recipe rule_cases[] = {
    {61, 0x42005e12, 4},     /* a level keeps the last motion in its null space */
    {555, 0xc0621b58, 8},    /* a mass weight gains its floor toward a far target */
    {240, 0x80281b10, 4},    /* a mass weight gains its floor near a singularity */
    {946, 0x2c21930, 7},     /* a lower task is slowed for a lagging servo */
    {2998, 0xc0c05b30, 8},   /* steering is not slowed for the arm */
    {1776, 0x1f004830, 4},   /* a force without a sensor is lowered with the trust in it */
    {1807, 0xe2480282, 5},   /* a robot that swings is detuned */
    {8754, 0x40800339, 8},   /* a solution that chatters is smoothed */
    {11170, 0xa0807d12, 8},  /* a shortfall damps the solve under acceleration limits */
    {7840, 0x20a05911, 5},   /* the damping terms leave out the velocity that a lag causes */
    {7322, 0x41009851, 3},   /* a lagging base has a default acceleration limit */
    {8199, 0x15405a3a, 8},   /* the force on a passive joint is learned */
    {2631, 0x41e4091d, 3},   /* a base does not swing the passive joint of an overloaded arm */
    {5042, 0x1e2040800, 5},  /* the torques of the middle of a period allow for saturation */
    {2779, 0x142000b82, 4},  /* a step in a velocity is no jump of the state */
    {1065, 0x1000004211, 4}, /* a base that serves for the joints is no motion of the null space */
    {996, 0x1042400012, 6},  /* the first task has its part of the rates first */
    {2639, 0x1000400011, 3}, /* the damping near a singularity is no faster than the rates */
    {107564, 0x2200000a80, 4},  /* a position servo without a lag does not ramp its velocity */
    {107868, 0x1240600200, 6},  /* a slow joint of a moving robot is not taken to rest */
    {3433, 0x10a2401250, 6},    /* a lagging base's slew leaves the arm's rows to the arm */
    {404, 0x1000040010, 7},     /* nor does a slew move a base for an overloaded joint */
    {117, 0x2000000281, 9},     /* a passive base is predicted with its servos */
    {300156, 0x4002001112, 4},  /* a move below a task has no rates */
    {5258, 0x300c008000, 6},    /* with an observer no force is taken on trust */
    {500878, 0x9461400851, 8},  /* under limited rates the base takes over from no fast joint */
    {500079, 0x1460430050, 5},  /* and it has a default acceleration limit */
    {400949, 0x9475200810, 7},  /* without both, it runs away */
    {203749, 0x1000e000010, 7}, /* no solve changes the force of a driven robot */
    {208715, 0x1404e400112, 6}, /* and its contact yields to the limits */
    {700200, 0x1900e42c950, 6}, /* a limited jerk makes no demand for links that are far apart */
    {207363, 0x3c2202d852, 5},  /* a task that settles below another lets go */
    {201363, 0x3002002b85, 5},  /* a task that is disturbed does not unsettle those below */
    {205413, 0x7444405b52, 9},  /* a reference that settles anew stays where it is */
    {209672, 0xf022001b50, 4},  /* a task that stalls at an obstacle slows none below it */
    {803084, 0x1400c445932, 9}, /* no base holds the contact of an overloaded arm */
    {807138, 0x2042010888, 9},  /* a passive joint's friction counts by its mean over the period */
    {809336, 0x4240010731, 9},  /* the attenuation below a blocked level ends slowly */
    {800776, 0x4002400331, 4},  /* the fraction of the null motion that is kept does not jump */
    {805435, 0xc020013311, 4},  /* room that a slow servo will open is not used before it does */
    {1006540, 0x4043001812, 3}, /* a task that has let go adds nothing to the projector's rate */
    {1108624, 0x9200002418, 8}, /* a collision is flagged until the reading is clear too */
};

START_TEST(each_rule_holds_its_case) {
    verdict v = run_recipe(rule_cases[_i], NULL);
    print_case("case", &v);
    ck_assert_int_eq(first_fault(&v), FAULT_COUNT);
}
END_TEST

/* The faults that the sample allows in no run. */
static bool is_severe(const verdict *v) {
    bool must_keep_limits = v->qualifies && !(v->recipe.features >> PASSIVE_JOINT & 1) &&
                            !(v->recipe.features >> LEGGED & 1);
    return has_fault(v, EFFORT) || has_fault(v, RATE) || has_fault(v, SILENT) ||
           has_fault(v, CONE) ||
           (must_keep_limits &&
            (has_fault(v, POSITION) || has_fault(v, SPEED) || has_fault(v, COLLISION)));
}

START_TEST(random_runs_hold) {
    bool is_sample = !getenv("CAMPAIGN_RUNS");
    uint64_t first = setting("CAMPAIGN_FIRST", 1);
    uint64_t runs = setting("CAMPAIGN_RUNS", 300);
    uint64_t max_shrunk = setting("CAMPAIGN_SHRINK", is_sample ? 0 : 3);
    uint64_t with = named_features("CAMPAIGN_WITH");
    uint64_t without = named_features("CAMPAIGN_WITHOUT");
    uint64_t severe = 0;
    uint64_t qualified = 0;
    uint64_t failed = 0;
    uint64_t counts[FAULT_COUNT] = {0};
    double worst[FAULT_COUNT] = {0};
    for (uint64_t i = 0; i < runs; i++) {
        recipe drawn = draw_recipe(first + i);
        drawn.features = (drawn.features | with) & ~without;
        verdict v = run_recipe(drawn, NULL);
        qualified += v.qualifies;
        severe += is_severe(&v);
        for (int j = 0; j < FAULT_COUNT; j++) {
            worst[j] = fmax(worst[j], v.worst[j]);
            counts[j] += has_fault(&v, j);
        }
        if (first_fault(&v) == FAULT_COUNT)
            continue;
        print_case("failed", &v);
        if (failed++ < max_shrunk) {
            v = shrink(v);
            print_case("shrunk", &v);
        }
    }
    printf("%" PRIu64 " runs from seed %" PRIu64 ": %" PRIu64 " qualify, %" PRIu64 " fail\n", runs,
           first, qualified, failed);
    for (int j = 0; j < FAULT_COUNT; j++)
        printf("  %-42s worst %-9.3g bound %-6g runs over it %" PRIu64 "\n", faults[j].text,
               worst[j], faults[j].bound, counts[j]);
    fflush(stdout);
    ck_assert_uint_eq(severe, 0);
    ck_assert_uint_le(failed, is_sample ? 2 * runs / 100 : 0);
    ck_assert(runs < 100 || 5 * qualified >= 4 * runs);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_set_timeout(tests, 0);
    tcase_add_test(tests, getenv("CAMPAIGN_CASE") ? one_case_holds : random_runs_hold);
    if (!getenv("CAMPAIGN_CASE") && !getenv("CAMPAIGN_RUNS"))
        tcase_add_loop_test(tests, each_rule_holds_its_case, 0, COUNT(rule_cases));
}
