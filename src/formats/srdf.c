/* SRDF, MoveIt's file beside a URDF. Its groups and states are passed over. */
#include "formats/srdf.h"

#include "base/memory.h"
#include "formats/xml.h"

#include <stdlib.h>
#include <string.h>

/* As MoveIt applies them, wherever they stand in the file. */
static const struct {
    const char *name, *link, *other;
    bool allowed;
} tags[] = {{"disable_default_collisions", "link", NULL, true},
            {"enable_collisions", "link1", "link2", false},
            {"disable_collisions", "link1", "link2", true}};

typedef struct {
    const char *file;
    int tag; /* of this pass */
    mnp_srdf_rule *rule;
    void *user;
    manip_error *error;
} reader;

static manip_status refuse(const reader *self, const mnp_element *element, const char *cause) {
    return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION, "%s, line %d: <%s> %s", self->file,
                    mnp_element_line(element), element->name, cause);
}

static manip_status open_element(void *user, const mnp_element *element) {
    const reader *self = user;
    if (element->depth == 0 && strcmp(element->name, "robot") != 0)
        return refuse(self, element, "is not the <robot> of an SRDF");
    if (element->depth == 1 && strcmp(element->name, "link") == 0)
        return refuse(self, element, "belongs in a URDF, and the option srdf takes an SRDF");
    if (strncmp(element->name, "xacro:", 6) == 0)
        return refuse(self, element, "is not expanded: run xacro on the file first");
    if (element->depth != 1 || strcmp(element->name, tags[self->tag].name) != 0)
        return MANIP_OK;
    const bool is_pair = tags[self->tag].other != NULL;
    const char *link = mnp_attribute(element, tags[self->tag].link);
    const char *other = is_pair ? mnp_attribute(element, tags[self->tag].other) : NULL;
    if (!link || (is_pair && !other))
        return refuse(self, element, is_pair ? "needs link1 and link2" : "needs a link");
    self->rule(self->user, link, other, tags[self->tag].allowed);
    return MANIP_OK;
}

static manip_status close_element(void *user, int32_t depth) {
    (void)user, (void)depth;
    return MANIP_OK;
}

static void pass_over_text(void *user, int32_t depth, const char *text, int32_t length) {
    (void)user, (void)depth, (void)text, (void)length;
}

manip_status mnp_read_srdf(const char *path, mnp_srdf_rule *rule, void *user, manip_error *error) {
    reader self = {mnp_short_path(path), 0, rule, user, error};
    const mnp_xml_visitor visitor = {&self, open_element, close_element, pass_over_text};
    mnp_file file;
    manip_status status = mnp_read_file(path, &file, error);
    for (; status >= 0 && self.tag < MNP_COUNT(tags); self.tag++)
        status = mnp_xml_read(file.bytes, file.length, self.file, &visitor, error);
    free(file.bytes);
    return status;
}
