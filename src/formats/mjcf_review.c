/* What an MJCF file holds that the model will not: elements that make bodies, typing errors, and
 * physics that the library lacks. */
#include "base/memory.h"
#include "formats/mjcf.h"
#include "formats/spelling.h"

#define POSE "pos quat axisangle euler xyaxes zaxis"
#define SOLVER "margin solref solimp group user"

/* The attributes that would silently take their default if misspelt. Where the `others` are listed
 * too, any further one gets a warning. */
static const struct {
    const char *tags, *attributes, *others;
} known_attributes[] = {
    {"compiler",
     "angle eulerseq meshdir assetdir inertiafromgeom inertiagrouprange boundmass "
     "boundinertia balanceinertia settotalmass strippath",
     NULL},
    {"option", "gravity", NULL},
    {"flag", "gravity constraint spring damper frictionloss limit equality", NULL},
    {"body frame", "name childclass " POSE, "class fuse gravcomp mocap simple sleep user"},
    {"site", "name class fromto " POSE, "type size group material mesh rgba user site"},
    {"inertial", "mass diaginertia fullinertia " POSE, ""},
    {"geom",
     "class type size fromto mesh mass density group contype conaffinity shellinertia " POSE,
     "name fitscale hfield condim friction gap priority solmix adhesion surfacevel fluidcoef "
     "fluidshape material rgba castshadow geom sidesite " SOLVER},
    {"joint",
     "name class type pos axis range limited ref armature damping frictionloss stiffness "
     "springref actuatorfrcrange actuatorfrclimited polycoef joint joint1 joint2 coef active",
     "actuatorgravcomp springdamper springyield solreflimit solimplimit solreffriction "
     "solimpfriction " SOLVER},
    {"mesh", "class scale refpos refquat inertia", NULL},
    {"connect weld", "anchor relpose active body1 body2", NULL},
    {"general motor position velocity",
     "class joint tendon gear forcerange forcelimited ctrlrange ctrllimited armature", NULL},
};

/* The children of the elements that make the robot. */
static const struct {
    const char *tags, *children;
} known_children[] = {
    {"mujoco", "compiler option size visual statistic default extension custom asset worldbody "
               "deformable contact equality tendon actuator sensor keyframe"},
    {"worldbody", "body frame geom site camera light plugin"},
    {"body frame", "body frame inertial joint freejoint geom site camera light plugin"},
    {"default",
     "default mesh material joint geom site camera light pair equality tendon general "
     "motor position velocity intvelocity orientation pid damper cylinder muscle adhesion dcmotor"},
    {"contact", "pair exclude"},
};

/* Writes the one of `words` that `given` seems to misspell. */
static bool find_proper(const char *given, const char *words, char *proper) {
    while (*words) {
        const size_t length = strcspn(words, " ");
        memcpy(proper, words, length);
        proper[length] = '\0';
        if (mnp_is_misspelling(given, proper))
            return true;
        words += length + (words[length] == ' ');
    }
    return false;
}

static void review_attribute(mnp_mjcf *self, const mnp_node *node, const char *given,
                             const char *known, const char *others) {
    char proper[32];
    if (mnp_is_among(given, known) || (others && mnp_is_among(given, others)))
        return;
    if (find_proper(given, known, proper))
        mnp_mjcf_warn(self, node,
                      "has the attribute '%s', which is ignored; is it meant to be '%s'?", given,
                      proper);
    else if (others)
        mnp_mjcf_warn(self, node, "has the unknown attribute '%s', which is ignored", given);
}

static void review_attributes(mnp_mjcf *self, const mnp_node *node) {
    for (int i = 0; i < MNP_COUNT(known_attributes); i++) {
        if (!mnp_is_among(node->tag, known_attributes[i].tags))
            continue;
        for (const char *const *pair = node->attributes; *pair; pair += 2)
            review_attribute(self, node, *pair, known_attributes[i].attributes,
                             known_attributes[i].others);
    }
}

static void review_tag(mnp_mjcf *self, const mnp_node *node) {
    if (mnp_is_among(node->tag, "replicate attach composite flexcomp"))
        mnp_mjcf_fail(self, node, MANIP_ERROR_UNSUPPORTED,
                      "is not supported: let MuJoCo save the compiled model, with mj_saveLastXML");
    if (strncmp(node->tag, "xacro:", 6) == 0)
        MNP_MJCF_REFUSE(self, node, "is a macro: run xacro on the file first");
    for (int i = 0; i < MNP_COUNT(known_children); i++)
        if (mnp_is_among(node->parent->tag, known_children[i].tags) &&
            !mnp_is_among(node->tag, known_children[i].children))
            mnp_mjcf_warn(self, node, "is ignored, as it does not belong in <%s>",
                          node->parent->tag);
}

static bool has_effect(mnp_mjcf *self, const mnp_node *node, const char *attribute) {
    double values[3] = {0};
    mnp_mjcf_numbers(self, node, attribute, values, 1, 3);
    return mnp_length3(values) > 0;
}

static void review_tendon(mnp_mjcf *self, const mnp_node *node) {
    double range[2];
    mnp_mjcf_range(self, node, "range", "limited", range);
    if (!mnp_is(node, "fixed"))
        mnp_mjcf_warn(self, node, "is ignored: only fixed tendons are read");
    else if (isfinite(range[0]) || isfinite(range[1]) || has_effect(self, node, "stiffness") ||
             has_effect(self, node, "damping") || has_effect(self, node, "frictionloss") ||
             has_effect(self, node, "armature"))
        mnp_mjcf_warn(self, node,
                      "is a tendon, whose range, spring, friction and armature are ignored");
}

/* Each is warned of once, as it tends to be on every body. */
static void review_forces(mnp_mjcf *self) {
    static const struct {
        const char *tag, *attribute, *advice;
    } forces[] = {
        {"body", "gravcomp", "; a controller for such drives needs omit_gravity"},
        {"joint", "springdamper", "; give stiffness and damping"},
        {"option", "density", ""},
        {"option", "viscosity", ""},
    };
    for (int i = 0; i < MNP_COUNT(forces); i++) {
        const mnp_node *node = self->root;
        while (node &&
               !(mnp_is(node, forces[i].tag) && has_effect(self, node, forces[i].attribute)))
            node = mnp_next_node(node, self->root, true);
        if (node)
            mnp_mjcf_warn(self, node, "has %s, which is ignored in the whole file%s",
                          forces[i].attribute, forces[i].advice);
    }
}

void mnp_mjcf_review(mnp_mjcf *self) {
    for (const mnp_node *node = self->root->first_child; node;
         node = mnp_next_node(node, self->root, true)) {
        review_tag(self, node);
        review_attributes(self, node);
    }
    for (const mnp_node *node = NULL; (node = mnp_next_entry(self, "tendon", node));)
        review_tendon(self, node);
    review_forces(self);
}
