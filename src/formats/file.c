/* Reading a whole file, within a limit. */
#include "formats/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *mnp_short_path(const char *path) {
    const char *slash = strrchr(path, '/');
    return strlen(path) > 72 && slash && slash[1] ? slash + 1 : path;
}

manip_status mnp_refuse_size(const char *subject, manip_error *error) {
    return MNP_FAIL(error, MANIP_ERROR_CAPACITY, "%s is larger than the limit of 64 MiB", subject);
}

static manip_status unreadable(const char *path, manip_error *error) {
    char reason[128];
    if (strerror_r(errno, reason, sizeof reason) != 0)
        reason[0] = '\0';
    return MNP_FAIL(error, MANIP_ERROR_FILE, "cannot read the file (%s): %s", reason,
                    strlen(path) > 180 ? mnp_short_path(path) : path);
}

static bool resize(mnp_file *self, size_t capacity) {
    self->capacity = capacity <= MNP_MAX_FILE_SIZE ? capacity : MNP_MAX_FILE_SIZE + 1;
    char *bytes = realloc(self->bytes, self->capacity);
    if (bytes)
        self->bytes = bytes;
    return bytes != NULL;
}

/* Reads to the end whatever the size said, as that of a pipe says nothing. */
static manip_status read_all(int file, const char *path, mnp_file *self, manip_error *error) {
    struct stat info;
    if (fstat(file, &info) != 0)
        return unreadable(path, error);
    if (info.st_size > MNP_MAX_FILE_SIZE)
        return mnp_refuse_size(mnp_short_path(path), error);
    while (self->length <= MNP_MAX_FILE_SIZE) {
        if (self->length == self->capacity &&
            !resize(self, self->capacity ? 2 * self->capacity : (size_t)info.st_size + 1024))
            return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory");
        ssize_t count = read(file, self->bytes + self->length, self->capacity - self->length);
        if (count == 0)
            return MANIP_OK;
        if (count > 0)
            self->length += (size_t)count;
        else if (errno != EINTR)
            return unreadable(path, error);
    }
    return mnp_refuse_size(mnp_short_path(path), error);
}

manip_status mnp_read_file(const char *path, mnp_file *contents, manip_error *error) {
    *contents = (mnp_file){0};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return unreadable(path, error);
    manip_status status = read_all(file, path, contents, error);
    close(file);
    return status;
}
