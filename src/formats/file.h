/* Reading a whole file, within a limit. */
#ifndef MNP_FORMATS_FILE_H
#define MNP_FORMATS_FILE_H

#include "base/status.h"

enum { MNP_MAX_FILE_SIZE = 64 << 20, MNP_MAX_PATH = 4096 };

typedef struct {
    char *bytes;
    size_t length, capacity;
} mnp_file;

/* The caller frees the bytes, after a failure too. */
manip_status mnp_read_file(const char *path, mnp_file *contents, manip_error *error);

/* A long path would push the cause out of a message, so only its last part is shown. */
const char *mnp_short_path(const char *path);

manip_status mnp_refuse_size(const char *subject, manip_error *error);

#endif
