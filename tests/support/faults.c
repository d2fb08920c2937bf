#include "support/faults.h"

#include "support/declarations.h"
#include "support/intercept.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

/* What a corrupted call must do, besides the statuses that it may have to give. */
enum { UNSPOILED = 1, HARMLESS, MAY_SUCCEED, MUST_SUCCEED, MUST_FAIL };

enum { SLOTS = 12, SLOT_BYTES = 1 << 18, GUARD_BYTES = 1 << 16, POISON = 0x7b, LONGER = 12 };

typedef struct {
    unsigned char *at;
    size_t bytes;
    bool numbers;
    const declared_struct *report;
} output;

static struct {
    long target, sites; /* the fault to make, and those passed so far */
    long allocation;    /* the one to fail, or 0 */
    bool first, astray; /* astray: an odd value was accepted, so results may differ */
    char fault[160];
    uint64_t digest;
    struct {
        const void *given;
        const declared_struct *type;
        unsigned char defaults[512];
    } options[8];
    int option_count;
} run;

static struct {
    const char *function;
    int32_t expected;
    int slots, output_count;
    output outputs[SLOTS];
    void **made;
    manip_error error;
    bool sets_up, locks, bad_rows;
} call;

static unsigned char *slots;
static const manip_constraint_set *foreign_set;
static int complaints;

static void complain(const char *what) {
    if (complaints++ < 100)
        fprintf(stderr, "%s: %s (%s)\n", call.function, what, run.fault);
}

/* Whether this run's one fault is this one. */
static bool strikes(int32_t expected, const char *what, double value) {
    if (run.sites++ != run.target)
        return false;
    snprintf(run.fault, sizeof run.fault, "%s with %s %g", call.function, what, value);
    call.expected = expected;
    return true;
}

static bool is_nulled(int32_t expected) {
    return strikes(expected, "NULL, after arrays:", call.slots);
}

static void *take(size_t bytes) {
    unsigned char *guard = slots + (size_t)call.slots++ * (SLOT_BYTES + GUARD_BYTES) + SLOT_BYTES;
    return memset(guard - bytes, POISON, bytes);
}

static bool is_filled(const unsigned char *at, size_t bytes, unsigned char with) {
    while (bytes > 0 && at[bytes - 1] == with)
        bytes--;
    return bytes == 0;
}

void *handle(const void *good) {
    return strikes(MANIP_ERROR_ARGUMENT, "a handle or text of", 0) ? NULL : (void *)good;
}

void *of_model(const void *good, const void *foreign) {
    return strikes(MANIP_ERROR_OTHER_MODEL, "another model", 0) ? (void *)foreign : handle(good);
}

const char *name_of(const char *part) {
    return strikes(MANIP_ERROR_UNKNOWN_NAME, "an unknown name", 0) ? "%s%n" : handle(part);
}

void *made(void *place) {
    call.made = place;
    return handle(place);
}

manip_error *message(void) {
    call.sets_up = true;
    return strikes(HARMLESS, "a manip_error of", 0) ? NULL : &call.error;
}

void may_lock(void) {
    call.locks = true;
}

void takes_bad_rows(void) {
    call.bad_rows = true;
}

static int32_t corrupt_integer(int32_t good, int32_t expected, const char *what, int32_t large) {
    const int32_t values[] = {-2, large, INT32_MIN, INT32_MAX};
    for (int i = 0; i < COUNT(values); i++)
        if (strikes(expected, what, values[i]))
            return values[i];
    return good;
}

int32_t below(int32_t count, int32_t good) {
    return corrupt_integer(good, MANIP_ERROR_ARGUMENT, "an index of", count);
}

int32_t counted(int32_t good) {
    return strikes(MUST_FAIL, "a count of", -1) ? -1 : good;
}

uint32_t bits(uint32_t good) {
    return strikes(MANIP_ERROR_ARGUMENT, "the bits", 64) ? good | 64 : good;
}

static double corrupt_number(double good, const char *what, bool may_be_infinite) {
    const double values[] = {NAN, INFINITY, -INFINITY, 1e300, 1e15, -1e15, 1e-300, 0};
    for (int i = 0; i < COUNT(values); i++) {
        bool refused = may_be_infinite ? i == 0 : i < 4;
        if (strikes(refused ? MANIP_ERROR_NOT_FINITE : MAY_SUCCEED, what, values[i]))
            return values[i];
    }
    return good;
}

double number(double good) {
    return corrupt_number(good, "the number", false);
}

double limit(double good) {
    return corrupt_number(good, "the limit", true);
}

static const double *corrupt_array(const double *good, int count, int32_t without,
                                   bool may_be_infinite) {
    if (is_nulled(without))
        return NULL;
    double *copy = memcpy(take((size_t)count * sizeof *good), good, (size_t)count * sizeof *good);
    copy[0] = corrupt_number(copy[0], "a first entry of", may_be_infinite);
    copy[count - 1] = corrupt_number(copy[count - 1], "a last entry of", may_be_infinite);
    if (strikes(MAY_SUCCEED, "all entries near", 1e15))
        for (int i = 0; i < count; i++)
            copy[i] = i % 3 ? 1e15 : -1e15;
    return copy;
}

const double *in(const double *good, int count) {
    return corrupt_array(good, count, MANIP_ERROR_ARGUMENT, false);
}

const double *in_or_null(const double *good, int count) {
    return corrupt_array(good, count, MAY_SUCCEED, false);
}

const double *limits_or_null(const double *good, int count) {
    return corrupt_array(good, count, MAY_SUCCEED, true);
}

static const int32_t *corrupt_indices(int32_t bound, const int32_t *good, int count,
                                      int32_t without) {
    if (is_nulled(without))
        return NULL;
    int32_t *copy = memcpy(take((size_t)count * sizeof *good), good, (size_t)count * sizeof *good);
    copy[count - 1] = below(bound, copy[count - 1]);
    return copy;
}

const int32_t *all_below(int32_t bound, const int32_t *good, int count) {
    return corrupt_indices(bound, good, count, MANIP_ERROR_ARGUMENT);
}

const int32_t *all_below_or_null(int32_t bound, const int32_t *good, int count) {
    return corrupt_indices(bound, good, count, MAY_SUCCEED);
}

static void *add_output(output entry, int32_t without) {
    if (is_nulled(without))
        return NULL;
    entry.at = take(entry.bytes);
    call.outputs[call.output_count++] = entry;
    return entry.at;
}

double *out(int count) {
    return add_output((output){.bytes = 8 * (size_t)count, .numbers = true}, MANIP_ERROR_ARGUMENT);
}

double *out_or_null(int count) {
    return add_output((output){.bytes = 8 * (size_t)count, .numbers = true}, MUST_SUCCEED);
}

void *room(size_t bytes) {
    return add_output((output){.bytes = bytes}, MANIP_ERROR_ARGUMENT);
}

void *room_or_null(size_t bytes) {
    return add_output((output){.bytes = bytes}, MUST_SUCCEED);
}

/* Aligned as a struct is, so up to seven bytes of poison follow it. */
static unsigned char *take_struct(uint32_t size) {
    return take(size < 8 ? 8 : (size + 7) / 8 * 8);
}

static uint32_t corrupt_size(uint32_t size) {
    const uint32_t sizes[] = {0, 3, 1U << 20, UINT32_MAX};
    for (int i = 0; i < COUNT(sizes); i++)
        if (strikes(MANIP_ERROR_ARGUMENT, "a struct of size", sizes[i]))
            return sizes[i];
    return size;
}

void *corrupt_report(const char *type) {
    output report = {.report = find_struct(type)};
    uint32_t whole = (uint32_t)report.report->size, size = whole;
    for (uint32_t other = 4; other <= whole + LONGER; other++)
        if (other != whole && strikes(MUST_SUCCEED, "a report of size", other))
            size = other;
    report.bytes = (size + 7) / 8 * 8;
    unsigned char *at = add_output(report, MAY_SUCCEED);
    size = corrupt_size(size);
    return at ? memcpy(at, &size, sizeof size) : NULL;
}

static void corrupt_field(const declared_field *field, unsigned char *at) {
    if (field->kind == FIELD_NUMBER) {
        *(double *)at = corrupt_number(*(double *)at, field->name, true);
    } else if (strcmp(field->name, "reserved") == 0) {
        *at = strikes(MANIP_ERROR_ARGUMENT, field->name, 1);
    } else if (field->kind == FIELD_INTEGER) {
        *(int32_t *)at = corrupt_integer(*(int32_t *)at, MAY_SUCCEED, field->name, 0);
    } else if (strcmp(field->name, "constraints") == 0) {
        if (strikes(MANIP_ERROR_OTHER_MODEL, "the constraints of another model", 0))
            *(const void **)at = foreign_set;
    } else if (strcmp(field->name, "drives") == 0) {
        enum { DRIVE_KINDS = 4 };
        static int32_t drives[256];
        drives[0] = below(DRIVE_KINDS, 0);
        *(int32_t **)at = drives[0] ? drives : *(int32_t **)at;
    } else if (field->kind == FIELD_NUMBERS && *(double **)at) {
        static double corrupted[256];
        double value = corrupt_number(1, field->name, true);
        for (int i = 0; value != 1 && i < COUNT(corrupted); i++)
            corrupted[i] = value;
        *(double **)at = value != 1 ? corrupted : *(double **)at;
    }
}

/* The bytes of the fields that fit whole in `size`. */
static size_t whole_fields(const declared_struct *type, size_t size) {
    for (int i = 0; i < type->count; i++)
        if (type->fields[i].offset + type->fields[i].width > size)
            return type->fields[i].offset;
    return type->size;
}

const void *corrupt_options(const void *good) {
    int which = run.option_count - 1;
    while (run.options[which].given != good)
        which--;
    const declared_struct *type = run.options[which].type;
    uint32_t whole = (uint32_t)type->size, size = whole;
    for (uint32_t other = 4; other <= whole + LONGER; other++) {
        size_t kept = whole_fields(type, other);
        bool same = !memcmp((char *)good + kept, run.options[which].defaults + kept, whole - kept);
        if (strikes(same ? HARMLESS : MAY_SUCCEED, "options of size", other))
            size = other;
    }
    bool unknown = strikes(MANIP_ERROR_ARGUMENT, "an unknown option at byte", whole + 4);
    size = unknown ? whole + 5 : size;
    unsigned char *copy = memset(take_struct(size), 0, size);
    memcpy(copy, good, size < whole ? size : whole);
    copy[size - 1] |= unknown;
    for (int i = 1; size == whole && i < type->count; i++)
        corrupt_field(type->fields + i, copy + type->fields[i].offset);
    size = corrupt_size(size);
    return is_nulled(MAY_SUCCEED) ? NULL : memcpy(copy, &size, sizeof size);
}

static struct {
    unsigned char *at;
    uint32_t size;
} init;

bool begin_init(const char *type, const void *defaults, size_t size, uint32_t any_size) {
    call.function = type;
    call.slots = 0;
    if (any_size == 0) {
        run.options[run.option_count].given = defaults;
        run.options[run.option_count].type = find_struct(type);
        memcpy(run.options[run.option_count++].defaults, defaults, size);
        if (find_struct(type)->size != size)
            complain("has padding");
    }
    init.size = any_size;
    return run.first && any_size <= size + LONGER;
}

void *init_place(void) {
    return init.at = take_struct(init.size);
}

void end_init(manip_status status, manip_status without_struct) {
    const unsigned char *defaults = run.options[run.option_count - 1].defaults;
    size_t size = init.size, kept = whole_fields(run.options[run.option_count - 1].type, size);
    bool right = size < 4 ? status == MANIP_ERROR_ARGUMENT && is_filled(init.at, 8, POISON)
                          : status == MANIP_OK && !memcmp(init.at, &init.size, 4) &&
                                !memcmp(init.at + 4, defaults + 4, kept - 4) &&
                                is_filled(init.at + kept, size - kept, 0) &&
                                is_filled(init.at + size, (8 - size % 8) % 8, POISON);
    if (!right || without_struct != MANIP_ERROR_ARGUMENT)
        complain("its init call is wrong at some size");
}

void begin_call(const char *function) {
    memset(&call, 0, sizeof call);
    call.function = function;
    call.expected = UNSPOILED;
    if (run.first)
        intercept_start();
}

static void digest(const void *data, size_t bytes) {
    for (size_t i = 0; i < bytes; i++)
        run.digest = (run.digest ^ ((const unsigned char *)data)[i]) * 1099511628211U;
}

static void check_report(const output *report) {
    uint32_t size = *(uint32_t *)report->at;
    for (int i = 1; i < report->report->count; i++) {
        const declared_field *field = report->report->fields + i;
        if (field->offset + field->width > size || field->kind == FIELD_OTHER)
            continue;
        digest(report->at + field->offset, field->width);
        if (field->kind == FIELD_NUMBER && isnan(*(double *)(report->at + field->offset)))
            complain("reports NaN");
    }
    if (!is_filled(report->at + size, report->bytes - size, POISON))
        complain("writes past the report's size");
}

static void check_written(const output *result) {
    if (result->report) {
        check_report(result);
        return;
    }
    digest(result->at, result->bytes);
    bool finite = true, whole = true;
    for (size_t i = 0; result->numbers && i < result->bytes; i += 8) {
        finite &= isfinite(*(double *)(result->at + i)) != 0;
        whole &= !is_filled(result->at + i, 8, POISON);
    }
    if (!finite)
        complain("succeeds with an output that is not finite");
    if (!whole && !run.astray)
        complain("leaves a part of an output unwritten");
}

static void check_refusal(void) {
    for (const output *o = call.outputs; o < call.outputs + call.output_count; o++) {
        size_t skipped = o->report ? 4 : 0;
        if (!is_filled(o->at + skipped, o->bytes - skipped, POISON))
            complain("fails, but writes an output");
    }
    if (call.made && *call.made)
        complain("fails, but gives a handle");
    if (call.sets_up && !call.error.message[0])
        complain("fails without a message");
}

static bool is_expected(manip_status status) {
    if (call.expected == UNSPOILED)
        return status >= 0 || run.astray || (run.allocation && status == MANIP_ERROR_MEMORY);
    if (call.expected == MANIP_ERROR_NOT_FINITE && call.bad_rows)
        return status == MANIP_PARTIAL;
    if (call.expected < 0)
        return status == call.expected;
    return call.expected == MAY_SUCCEED || (status < 0) == (call.expected == MUST_FAIL);
}

bool end_call(manip_status status) {
    if (run.first) {
        intercept_counts counts = intercept_stop();
        if (!call.sets_up && (counts.allocations || counts.frees || (counts.locks && !call.locks)))
            complain("allocates or locks in the tick");
    }
    if (!is_expected(status))
        complain(call.error.message[0] ? call.error.message : manip_status_string(status));
    if (status < 0) {
        check_refusal();
        bool starved = run.allocation && status == MANIP_ERROR_MEMORY;
        run.allocation = starved ? 0 : run.allocation;
        return starved || call.expected != UNSPOILED;
    }
    run.astray |= call.expected != UNSPOILED && call.expected != HARMLESS;
    digest(&status, sizeof status);
    for (int i = 0; i < call.output_count; i++)
        check_written(call.outputs + i);
    return false;
}

/* Returns the number of allocations. */
static long run_corrupted(void (*script)(void), long target, long allocation, uint64_t results) {
    memset(&run, 0, sizeof run);
    run.target = target;
    run.allocation = allocation;
    snprintf(run.fault, sizeof run.fault, "failing allocation %ld", allocation);
    intercept_start_failing(allocation);
    script();
    intercept_counts counts = intercept_stop();
    call.function = "the script";
    if (counts.live != 0)
        complain("leaks");
    if (!run.astray && run.digest != results)
        complain("gives other results");
    return counts.allocations;
}

static void *run_all(void *argument) {
    void (*script)(void) = *(void (**)(void))argument;
    memset(&run, 0, sizeof run);
    run.target = -1;
    run.first = true;
    script();
    long sites = complaints ? 0 : run.sites;
    uint64_t results = run.digest;
    for (long target = 0; target < sites; target++)
        run_corrupted(script, target, 0, results);
    for (long n = 1; run_corrupted(script, -1, n, results) >= n;)
        n++;
    return NULL;
}

void try_faults(void (*script)(void), const manip_constraint_set *foreign) {
    foreign_set = foreign;
    const size_t stride = SLOT_BYTES + GUARD_BYTES;
    slots = mmap(NULL, SLOTS * stride, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    for (size_t i = 0; i < SLOTS; i++)
        ck_assert_int_eq(mprotect(slots + i * stride, SLOT_BYTES, PROT_READ | PROT_WRITE), 0);
    find_struct("manip_error"); /* reads the headers before allocations are counted */
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, (size_t)128 * 1024);
    /* An assertion between the two would allocate while the script's calls are watched. */
    bool ran = pthread_create(&thread, &attributes, run_all, &script) == 0 &&
               pthread_join(thread, NULL) == 0;
    ck_assert(ran);
    munmap(slots, SLOTS * stride);
    ck_assert_int_eq(complaints, 0);
}
