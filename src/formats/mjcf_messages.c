/* Failures and warnings that name their place in an MJCF file. */
#include "formats/mjcf.h"

#include <stdarg.h>
#include <stdio.h>

/* A long name would push the cause out of the message. */
enum { MAX_SHOWN_NAME = 80 };

__attribute__((format(printf, 4, 0))) static void describe(const mnp_mjcf *self,
                                                           const mnp_node *node,
                                                           manip_error *message, const char *format,
                                                           va_list arguments) {
    char cause[2 * sizeof *message];
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    const char *name = mnp_own_text(node, "name");
    if (name && (!*name || strlen(name) > MAX_SHOWN_NAME))
        name = NULL;
    manip_error tag;
    mnp_describe(&tag, "<%s>", node->tag);
    const mnp_subject subject = mnp_subject_at(self->builder, node->file->name, node->line,
                                               name ? node->tag : tag.message, name);
    mnp_describe(message, "%s %s", subject.text, cause);
}

void mnp_mjcf_fail(mnp_mjcf *self, const mnp_node *node, manip_status status, const char *format,
                   ...) {
    if (self->status < 0)
        return;
    self->status = status;
    va_list arguments;
    va_start(arguments, format);
    describe(self, node, self->error, format, arguments);
    va_end(arguments);
}

void mnp_mjcf_warn(mnp_mjcf *self, const mnp_node *node, const char *format, ...) {
    manip_error *warning = mnp_warnings_push(&self->builder->warnings);
    if (!warning)
        return;
    va_list arguments;
    va_start(arguments, format);
    describe(self, node, warning, format, arguments);
    va_end(arguments);
}

/* What the builder calls a bad argument is a fault of the file here. */
bool mnp_mjcf_check(mnp_mjcf *self, const mnp_node *node, manip_status status) {
    if (status >= 0 || self->status < 0)
        return self->status >= 0;
    const bool is_kept = status == MANIP_ERROR_MEMORY || status == MANIP_ERROR_CAPACITY ||
                         status == MANIP_ERROR_FILE || status == MANIP_ERROR_UNSUPPORTED;
    self->status =
        MNP_FAIL(self->error, is_kept ? status : MANIP_ERROR_DESCRIPTION, "%s%s",
                 mnp_subject_at(self->builder, node->file->name, node->line, "", NULL).text,
                 self->cause.message);
    return false;
}

void mnp_mjcf_locate(mnp_mjcf *self, const mnp_node *node) {
    self->builder->file = node->file->name;
    self->builder->line = node->line;
    self->builder->folder = self->root->file->folder;
}
