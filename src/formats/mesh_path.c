/* The places where a mesh is looked for, in the order of docs/guide/collision.md. */
#include "formats/mesh_path.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Levels above the description at which a folder of any name may be the package. */
enum { MAX_UNNAMED_LEVELS = 3 };

typedef struct {
    const char *package; /* "package/rest", or NULL for a plain path */
    const char *rest;
    char *path;
} request;

static size_t parent_length(const char *folder, size_t length) {
    while (length > 0 && folder[--length] != '/')
        continue;
    return length;
}

void mnp_folder_of(const char *path, char *folder) {
    char whole[MNP_MAX_PATH];
    size_t start = *path != '/' && getcwd(whole, sizeof whole - 1) ? strlen(whole) : 0;
    (void)snprintf(whole + start, sizeof whole - start, "%s%s", start > 0 ? "/" : "", path);
    whole[parent_length(whole, strlen(whole))] = '\0';
    /* Only a path without ".." and links can be climbed by its names. */
    if (!realpath(whole, folder))
        memcpy(folder, whole, sizeof whole);
}

manip_status mnp_note_file(manip_builder *builder, const char *path, int32_t *name, int32_t *folder,
                           manip_error *error) {
    char absolute[MNP_MAX_PATH];
    const char *file = mnp_short_path(path);
    mnp_folder_of(path, absolute);
    const mnp_counts more = {.text = (int32_t)(strlen(file) + strlen(absolute)) + 2};
    MNP_TRY(mnp_builder_reserve(builder, more, error));
    *name = mnp_push_text(builder, file, "");
    *folder = mnp_push_text(builder, absolute, "");
    return MANIP_OK;
}

static bool try_path(const request *self, const char *folder, size_t length, const char *between,
                     const char *name) {
    struct stat info;
    int written =
        snprintf(self->path, MNP_MAX_PATH, "%.*s%s%s", (int)length, folder, between, name);
    return written < MNP_MAX_PATH && stat(self->path, &info) == 0 && S_ISREG(info.st_mode);
}

/* Whether the folder holds the package, or is the package by its name. */
static bool try_package(const request *self, const char *folder, size_t length) {
    while (length > 1 && folder[length - 1] == '/')
        length--;
    const size_t above = parent_length(folder, length), own = length - above;
    const bool is_named = own > 1 && strncmp(folder + above + 1, self->package, own - 1) == 0 &&
                          self->package[own - 1] == '/';
    return try_path(self, folder, length, "/", self->package) ||
           (is_named && try_path(self, folder, length, "/", self->rest));
}

static bool try_prefix(const request *self, const char *folder, size_t length) {
    return try_path(self, folder, length, "/share/", self->package);
}

static bool try_rest(const request *self, const char *folder, size_t length) {
    return try_path(self, folder, length, "/", self->rest);
}

typedef bool attempt(const request *self, const char *folder, size_t length);

static bool try_list(const request *self, const char *list, attempt *try_folder) {
    for (const char *at = list; at && *at;) {
        size_t length = strcspn(at, ":");
        if (length > 0 && try_folder(self, at, length))
            return true;
        at += length + (at[length] == ':');
    }
    return false;
}

static bool try_upward(const request *self, const char *folder, int levels, attempt *try_folder) {
    for (size_t length = strlen(folder); levels-- >= 0; length = parent_length(folder, length)) {
        if (try_folder(self, folder, length))
            return true;
        if (length == 0)
            break;
    }
    return false;
}

static bool find(const request *self, const char *folder, const char *search_path) {
    if (self->package && (try_list(self, search_path, try_package) ||
                          try_upward(self, folder, MNP_MAX_PATH, try_package) ||
                          try_list(self, getenv("ROS_PACKAGE_PATH"), try_package) ||
                          try_list(self, getenv("AMENT_PREFIX_PATH"), try_prefix)))
        return true;
    return try_list(self, search_path, try_rest) ||
           try_upward(self, folder, MAX_UNNAMED_LEVELS, try_rest);
}

static const char *after(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0 ? text + strlen(start) : NULL;
}

static const char *tail(const char *text, size_t length) {
    const char *at = text + (strlen(text) > length ? strlen(text) - length : 0);
    while ((*at & 0xC0) == 0x80)
        at++;
    return at;
}

manip_status mnp_find_mesh(const char *name, const char *folder, const char *search_path,
                           char *path, manip_error *error) {
    char own[MNP_MAX_PATH], here[MNP_MAX_PATH];
    (void)snprintf(own, sizeof own, "%s", name);
    for (char *slash = own; (slash = strchr(slash, '\\'));)
        *slash = '/';
    if (strstr(own, "$(") || strstr(own, "${"))
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "run xacro first, to expand '%s'", name);
    request self = {after(own, "package://"), after(own, "file://"), path};
    self.package = self.package ? self.package : after(own, "model://");
    const char *slash = self.package ? strchr(self.package, '/') : NULL;
    self.rest = slash ? slash + 1 : self.package ? self.package : self.rest ? self.rest : own;
    if (!self.package && *self.rest == '/')
        return try_path(&self, "", 0, "", self.rest)
                   ? MANIP_OK
                   : MNP_FAIL(error, MANIP_ERROR_FILE, "there is no mesh %s", self.rest);
    if (!*folder) {
        mnp_folder_of("any", here);
        folder = here;
    }
    if (find(&self, folder, search_path))
        return MANIP_OK;
    return MNP_FAIL(error, MANIP_ERROR_FILE,
                    "no mesh '%s' in or above %s, %sor the option search_path", tail(name, 70),
                    tail(folder, 56), self.package ? "ROS_PACKAGE_PATH, AMENT_PREFIX_PATH " : "");
}
