/* A model's inertias and friction as URDF elements. */
#include "base/status.h"
#include "identification/regressor.h"

#include <manip/identification.h>

#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* With as few digits as read back to the same number. */
static void write_number(FILE *file, double value) {
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value + 0.0);
        if (strtod(text, NULL) == value)
            break;
    }
    fputs(text, file);
}

static void write_attribute(FILE *file, const char *name, const double *values, int count) {
    fprintf(file, " %s=\"", name);
    for (int i = 0; i < count; i++) {
        write_number(file, values[i]);
        fputc(i + 1 < count ? ' ' : '"', file);
    }
}

static void open_named(FILE *file, const char *element, const char *name) {
    fprintf(file, "  <%s name=\"", element);
    for (const unsigned char *letter = (const unsigned char *)name; *letter; letter++)
        if (*letter < ' ' || strchr("<>&\"", *letter))
            fprintf(file, "&#%d;", *letter);
        else
            fputc(*letter, file);
    fputs("\">\n", file);
}

static void write_link(FILE *file, const manip_model *model, int32_t frame) {
    static const char *const entries[9] = {"ixx", "ixy", "ixz", NULL, "iyy", "iyz", [8] = "izz"};
    double mass = 0, center[3], inertia[9];
    manip_model_frame_inertia(model, frame, &mass, center, inertia);
    open_named(file, "link", model->frames[frame].name);
    fputs("    <inertial>\n      <origin", file);
    write_attribute(file, "xyz", center, 3);
    fputs(" rpy=\"0 0 0\"/>\n      <mass", file);
    write_attribute(file, "value", &mass, 1);
    fputs("/>\n      <inertia", file);
    for (int i = 0; i < 9; i++)
        if (entries[i])
            write_attribute(file, entries[i], inertia + i, 1);
    fputs("/>\n    </inertial>\n  </link>\n", file);
}

/* URDF itself has the first two. The others appear only where they say something. */
static void write_joint(FILE *file, const manip_model *model, int32_t joint) {
    const mnp_friction *friction = &model->joint_info[joint].friction;
    const struct {
        const char *name;
        double value, implied;
    } attributes[] = {
        {"damping", friction->viscous, NAN},
        {"friction", friction->coulomb, NAN},
        {"offset", friction->offset, 0},
        {"armature", model->tree.joints[joint].armature, 0},
        {"driving_efficiency", friction->driving_efficiency, 1},
        {"driven_efficiency", friction->driven_efficiency, 1},
    };
    open_named(file, "joint", model->joint_info[joint].name);
    fputs("    <dynamics", file);
    for (size_t i = 0; i < sizeof attributes / sizeof *attributes; i++)
        if (attributes[i].value != attributes[i].implied)
            write_attribute(file, attributes[i].name, &attributes[i].value, 1);
    fputs("/>\n  </joint>\n", file);
}

static void write_elements(FILE *file, const manip_model *model) {
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<!-- Replace the inertial and dynamics elements of these links and joints. -->\n"
          "<parameters>\n",
          file);
    for (int32_t frame = 0; frame < model->frame_count; frame++)
        if (mnp_frame_moves(model, frame))
            write_link(file, model, frame);
    for (int32_t joint = 0; joint < model->tree.count; joint++)
        if (mnp_has_parameters(model, joint))
            write_joint(file, model, joint);
    fputs("</parameters>\n", file);
}

enum { SUFFIX_SIZE = 32, MAX_ATTEMPTS = 100 };

/* A new file beside `path`, whose name goes to `draft`. */
static FILE *open_draft(const char *path, char *draft) {
    FILE *file = NULL;
    errno = EEXIST;
    for (int attempt = 0; attempt < MAX_ATTEMPTS && !file && errno == EEXIST; attempt++) {
        snprintf(draft, strlen(path) + SUFFIX_SIZE, "%s.%ld-%d.tmp", path, (long)getpid(), attempt);
        file = fopen(draft, "wx");
    }
    return file;
}

/* Returns 0 or an errno. */
static int replace_file(const manip_model *model, const char *path, char *draft) {
    FILE *file = open_draft(path, draft);
    if (!file)
        return errno;
    write_elements(file, model);
    int failure = 0;
    if (fflush(file) != 0 || ferror(file) || fsync(fileno(file)) != 0)
        failure = errno ? errno : EIO;
    if (fclose(file) != 0 && !failure)
        failure = errno;
    if (!failure && rename(draft, path) != 0)
        failure = errno;
    if (failure)
        unlink(draft);
    return failure;
}

manip_status manip_model_write_parameters(const manip_model *model, const char *path,
                                          manip_error *error) {
    if (!model || !path)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the model or the path is NULL");
    struct stat existing;
    if (lstat(path, &existing) == 0 && !S_ISREG(existing.st_mode))
        return MNP_FAIL(error, MANIP_ERROR_FILE, "%s exists and is no regular file", path);
    char *draft = malloc(strlen(path) + SUFFIX_SIZE);
    locale_t plain = draft ? newlocale(LC_ALL_MASK, "C", (locale_t)0) : (locale_t)0;
    int failure = ENOMEM;
    if (plain) {
        locale_t callers = uselocale(plain);
        failure = replace_file(model, path, draft);
        uselocale(callers);
        freelocale(plain);
    }
    free(draft);
    if (!failure)
        return MANIP_OK;
    char reason[96] = "";
    strerror_r(failure, reason, sizeof reason);
    return MNP_FAIL(error, failure == ENOMEM ? MANIP_ERROR_MEMORY : MANIP_ERROR_FILE,
                    "cannot write (%s): %s", reason, path);
}
