/* Wavefront OBJ. If it has faces, a vertex that none of them names is no part of it. */
#include "formats/mesh_file.h"

#include <stdlib.h>
#include <string.h>

static manip_status read_vertices(mnp_words words, mnp_mesh *mesh, manip_error *error) {
    do
        if (mnp_next_word(&words) && strcmp(words.word, "v") == 0)
            MNP_TRY(mnp_mesh_read_point(mesh, &words, error));
    while (mnp_next_line(&words));
    return MANIP_OK;
}

/* A corner is "vertex/texture/normal". Indices start at 1, or count back from the last vertex. */
static manip_status mark_face(mnp_words *words, int32_t read, int32_t count, bool *used,
                              manip_error *error) {
    while (mnp_next_word(words)) {
        char *end = NULL;
        long index = strtol(words->word, &end, 10);
        index += index < 0 ? (long)read + 1 : 0;
        if (index < 1 || index > count || (*end && *end != '/'))
            return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION,
                            "line %d: a face names a vertex that is not among the %d", words->line,
                            count);
        used[index - 1] = true;
    }
    return MANIP_OK;
}

static manip_status keep_used(mnp_words words, mnp_mesh *mesh, bool *used, manip_error *error) {
    int32_t read = 0, kept = 0;
    do {
        if (!mnp_next_word(&words))
            continue;
        read += strcmp(words.word, "v") == 0;
        if (strcmp(words.word, "f") == 0)
            MNP_TRY(mark_face(&words, read, mesh->count, used, error));
    } while (mnp_next_line(&words));
    for (ptrdiff_t i = 0; i < mesh->count; i++)
        if (used[i])
            memmove(mesh->points + 3 * (ptrdiff_t)kept++, mesh->points + 3 * i, 3 * sizeof(double));
    mesh->count = kept > 0 ? kept : mesh->count;
    return MANIP_OK;
}

manip_status mnp_read_obj(const char *bytes, size_t length, mnp_mesh *mesh, manip_error *error) {
    if (memchr(bytes, '\0', length))
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "it is no text in ASCII or UTF-8");
    const mnp_words words = mnp_words_start(bytes, length);
    MNP_TRY(read_vertices(words, mesh, error));
    bool *used = calloc((size_t)mesh->count + 1, sizeof *used);
    if (!used)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory");
    manip_status status = keep_used(words, mesh, used, error);
    free(used);
    return status;
}
