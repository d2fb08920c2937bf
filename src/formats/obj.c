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

/* What the faces make of the vertices: they mark those that they use, or give triangles. */
typedef struct {
    const mnp_mesh *vertices;
    bool *used;
    mnp_mesh *triangles;
} faces;

/* A corner is "vertex/texture/normal". Indices start at 1, or count back from the last vertex that
 * was `read`. A polygon is a fan about its first corner. */
static manip_status read_face(mnp_words *words, int32_t read, const faces *self,
                              manip_error *error) {
    const int32_t count = self->vertices->count;
    long corners[3] = {0};
    for (int32_t i = 0; mnp_next_word(words); i++) {
        char *end = NULL;
        long index = strtol(words->word, &end, 10);
        index += index < 0 ? (long)read + 1 : 0;
        if (index < 1 || index > count || (*end && *end != '/'))
            return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION,
                            "line %d: a face names a vertex that is not among the %d", words->line,
                            count);
        corners[1] = corners[2];
        corners[i == 0 ? 0 : 2] = index - 1;
        if (self->used)
            self->used[index - 1] = true;
        for (int k = 0; self->triangles && i >= 2 && k < 3; k++)
            MNP_TRY(mnp_mesh_add_point(self->triangles, self->vertices->points + 3 * corners[k],
                                       error));
    }
    return MANIP_OK;
}

static manip_status read_faces(mnp_words words, const faces *self, manip_error *error) {
    int32_t read = 0;
    bool is_past_first = false;
    do {
        if (!mnp_next_word(&words))
            continue;
        read += strcmp(words.word, "v") == 0;
        if (strcmp(words.word, "o") == 0 || strcmp(words.word, "g") == 0)
            is_past_first = self->triangles && self->triangles->count > 0;
        else if (strcmp(words.word, "f") == 0 && is_past_first)
            self->triangles->has_more = true;
        else if (strcmp(words.word, "f") == 0)
            MNP_TRY(read_face(&words, read, self, error));
    } while (mnp_next_line(&words));
    return MANIP_OK;
}

static manip_status read_used_points(mnp_words words, mnp_mesh *mesh, manip_error *error) {
    MNP_TRY(read_vertices(words, mesh, error));
    bool *used = calloc((size_t)mesh->count + 1, sizeof *used);
    if (!used)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory");
    const manip_status status = read_faces(words, &(faces){mesh, used, NULL}, error);
    int32_t kept = 0;
    for (ptrdiff_t i = 0; i < mesh->count; i++)
        if (used[i])
            memmove(mesh->points + 3 * (ptrdiff_t)kept++, mesh->points + 3 * i, 3 * sizeof(double));
    mesh->count = kept > 0 ? kept : mesh->count;
    free(used);
    return status;
}

static manip_status read_triangles(mnp_words words, mnp_mesh *mesh, manip_error *error) {
    mnp_mesh vertices = {0};
    manip_status status = read_vertices(words, &vertices, error);
    if (status >= 0)
        status = read_faces(words, &(faces){&vertices, NULL, mesh}, error);
    free(vertices.points);
    return status;
}

manip_status mnp_read_obj(const char *bytes, size_t length, mnp_mesh *mesh, manip_error *error) {
    if (memchr(bytes, '\0', length))
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "it is no text in ASCII or UTF-8");
    const mnp_words words = mnp_words_start(bytes, length);
    return mesh->as_triangles ? read_triangles(words, mesh, error)
                              : read_used_points(words, mesh, error);
}
