/* The tree of an MJCF file's elements, with each <include> replaced by what its file holds. */
#include "formats/mesh_path.h"
#include "formats/mjcf.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { MAX_NODES = 1 << 20, MAX_ATTRIBUTES = 64, MAX_FILES = 1024, MAX_INCLUDE_DEPTH = 16 };

static void note_identity(mnp_mjcf_file *file, const char *path) {
    struct stat info;
    if (stat(path, &info) == 0) {
        file->device = info.st_dev;
        file->inode = info.st_ino;
    }
}

manip_status mnp_mjcf_add_file(mnp_mjcf *self, const char *path) {
    mnp_mjcf_file *file = calloc(1, sizeof *file);
    if (!file)
        return MNP_OUT_OF_MEMORY(self->error);
    file->earlier = self->latest_file;
    self->file = self->latest_file = file;
    self->file_count++;
    if (!path)
        return MANIP_OK;
    note_identity(file, path);
    return mnp_note_file(self->builder, path, &file->name, &file->folder, self->error);
}

bool mnp_mjcf_find_file(const mnp_mjcf *self, int32_t folder, const char *name, char *path) {
    const bool is_absolute = *name == '/';
    const int length =
        snprintf(path, MNP_MAX_PATH, "%s%s%s", is_absolute ? "" : mnp_text(self->builder, folder),
                 is_absolute ? "" : "/", name);
    for (char *slash = path; (slash = strchr(slash, '\\'));)
        *slash = '/';
    struct stat info;
    return length < MNP_MAX_PATH && stat(path, &info) == 0 && S_ISREG(info.st_mode);
}

/* By device and inode, so that no other spelling and no link hides it. */
static bool was_read(const mnp_mjcf *self, const char *path) {
    mnp_mjcf_file met = {0};
    note_identity(&met, path);
    for (const mnp_mjcf_file *file = self->latest_file; file; file = file->earlier)
        if (file->device == met.device && file->inode == met.inode)
            return true;
    return false;
}

static bool find_included(mnp_mjcf *self, const mnp_node *node, char *path) {
    const char *name = mnp_own_text(node, "file");
    if (!name || !*name)
        MNP_MJCF_REFUSE(self, node, "has no attribute 'file'");
    else if (!self->may_open_files)
        mnp_mjcf_fail(self, node, MANIP_ERROR_FILE,
                      "needs the robot to be loaded from a file, not from text, to read '%s'",
                      name);
    else if (!mnp_mjcf_find_file(self, self->root->file->folder, name, path) &&
             !mnp_mjcf_find_file(self, node->file->folder, name, path))
        mnp_mjcf_fail(self, node, MANIP_ERROR_FILE,
                      "finds no such file beside the main file or this one: '%s'", name);
    else if (was_read(self, path))
        MNP_MJCF_REFUSE(self, node, "names a file for the second time: '%s'", name);
    else if (self->include_depth == MAX_INCLUDE_DEPTH || self->file_count == MAX_FILES)
        mnp_mjcf_fail(self, node, MANIP_ERROR_CAPACITY,
                      "passes the limit of %d files, or of %d within each other", MAX_FILES,
                      MAX_INCLUDE_DEPTH);
    return self->status >= 0;
}

/* The included elements become children of the node's parent. */
static manip_status read_included(mnp_mjcf *self, mnp_node *node, const char *path,
                                  const mnp_file *text) {
    mnp_mjcf_file *including = self->file;
    const mnp_xml_visitor visitor = mnp_mjcf_visitor(self);
    MNP_TRY(mnp_mjcf_add_file(self, path));
    self->open = node->parent;
    self->include_depth++;
    MNP_TRY(mnp_xml_read(text->bytes, text->length, mnp_short_path(path), &visitor, self->error));
    self->include_depth--;
    self->open = node;
    self->file = including;
    return MANIP_OK;
}

static manip_status include(mnp_mjcf *self, mnp_node *node) {
    char path[MNP_MAX_PATH];
    if (!find_included(self, node, path))
        return self->status;
    mnp_file text;
    mnp_mjcf_check(self, node, mnp_read_file(path, &text, &self->cause));
    self->size += text.length;
    if (self->size > MNP_MAX_FILE_SIZE)
        mnp_mjcf_fail(self, node, MANIP_ERROR_CAPACITY,
                      "makes the files together larger than the limit of 64 MiB");
    const manip_status status =
        self->status < 0 ? self->status : read_included(self, node, path, &text);
    free(text.bytes);
    return status;
}

static mnp_node *copy_element(const mnp_element *element, size_t *attribute_count) {
    size_t count = 0, size = strlen(element->name) + 1;
    for (; element->attributes[count]; count++)
        size += strlen(element->attributes[count]) + 1;
    mnp_node *node = calloc(1, sizeof *node + (count + 1) * sizeof(char *) + size);
    if (!node)
        return NULL;
    char *end = (char *)(node->attributes + count + 1);
    for (size_t i = 0; i < count; i++) {
        node->attributes[i] = end;
        end = stpcpy(end, element->attributes[i]) + 1;
    }
    node->tag = end;
    stpcpy(end, element->name);
    node->line = mnp_element_line(element);
    *attribute_count = count / 2;
    return node;
}

static void attach(mnp_node *node) {
    mnp_node *parent = node->parent;
    *(parent->last_child ? &parent->last_child->sibling : &parent->first_child) = node;
    parent->last_child = node;
}

static void check_node(mnp_mjcf *self, const mnp_node *node, size_t attribute_count) {
    if (++self->node_count > MAX_NODES || attribute_count > MAX_ATTRIBUTES ||
        node->depth >= MNP_MAX_NESTING)
        mnp_mjcf_fail(self, node, MANIP_ERROR_CAPACITY,
                      "passes the limit of %d elements, %d attributes or a nesting of %d",
                      MAX_NODES, MAX_ATTRIBUTES, MNP_MAX_NESTING);
    if (mnp_is(node->parent, "include"))
        MNP_MJCF_REFUSE(self, node, "is within an <include>, which must be empty");
}

static manip_status open_element(void *user, const mnp_element *element) {
    mnp_mjcf *self = user;
    size_t attribute_count = 0;
    mnp_node *node = copy_element(element, &attribute_count);
    if (!node)
        return MNP_OUT_OF_MEMORY(self->error);
    node->earlier = self->latest;
    self->latest = node;
    node->file = self->file;
    if (element->depth == 0 && self->root) {
        if (mnp_is_among(node->tag, "robot sdf"))
            MNP_MJCF_REFUSE(self, node, "is the root of an included file, which must be MJCF");
        return self->status;
    }
    node->parent = self->open;
    node->depth = self->open ? self->open->depth + 1 : 0;
    node->is_member = node->depth == 2 ? mnp_is(node->parent, "worldbody")
                                       : node->depth > 2 && node->parent->is_member &&
                                             mnp_is_among(node->parent->tag, "body frame");
    self->open = node;
    check_node(self, node, attribute_count);
    const char *name = mnp_own_text(node, "name");
    if (name && mnp_may_be_garbled(element, name))
        mnp_mjcf_warn(self, node,
                      "may be misspelt, as the file's encoding is unknown: save it as UTF-8");
    if (!node->parent)
        self->root = node;
    else if (self->status >= 0 && mnp_is(node, "include"))
        return include(self, node);
    else
        attach(node);
    return self->status;
}

static manip_status close_element(void *user, int32_t depth) {
    mnp_mjcf *self = user;
    if (depth > 0)
        self->open = self->open->parent;
    return MANIP_OK;
}

static void skip_text(void *user, int32_t depth, const char *text, int32_t length) {
    (void)user, (void)depth, (void)text, (void)length;
}

mnp_xml_visitor mnp_mjcf_visitor(mnp_mjcf *self) {
    return (mnp_xml_visitor){self, open_element, close_element, skip_text};
}

mnp_node *mnp_next_node(const mnp_node *node, const mnp_node *top, bool enters) {
    if (enters && node->first_child)
        return node->first_child;
    while (node != top && !node->sibling)
        node = node->parent;
    return node == top ? NULL : node->sibling;
}

mnp_node *mnp_next_entry(const mnp_mjcf *self, const char *section, const mnp_node *entry) {
    if (self->status < 0)
        return NULL;
    if (entry && entry->sibling)
        return entry->sibling;
    const mnp_node *next = entry ? entry->parent->sibling : self->root->first_child;
    while (next && !(mnp_is(next, section) && next->first_child))
        next = next->sibling;
    return next ? next->first_child : NULL;
}

mnp_node *mnp_next_member(const mnp_mjcf *self, const mnp_node *body, const mnp_node *member) {
    if (self->status < 0)
        return NULL;
    return member ? mnp_next_node(member, body, mnp_is(member, "frame")) : body->first_child;
}
