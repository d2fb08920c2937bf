/* Choosing a mesh's reader, and what the readers share. */
#include "formats/mesh_file.h"

#include "formats/parse_number.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

manip_status mnp_mesh_add_point(mnp_mesh *mesh, const double *point, manip_error *error) {
    if (mnp_check_array(point, 3) < 0)
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "vertex %d is not finite", mesh->count + 1);
    if (mesh->count == MNP_MAX_MESH_POINTS)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY, "more than the limit of %d vertices",
                        MNP_MAX_MESH_POINTS);
    if (mesh->count == mesh->capacity) {
        int32_t capacity = 2 * mesh->capacity + 1024;
        double *points = realloc(mesh->points, 3 * (size_t)capacity * sizeof *points);
        if (!points)
            return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory");
        mesh->points = points;
        mesh->capacity = capacity;
    }
    memcpy(mesh->points + 3 * (ptrdiff_t)mesh->count++, point, 3 * sizeof *point);
    return MANIP_OK;
}

mnp_words mnp_words_start(const char *bytes, size_t length) {
    const bool has_mark = length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0;
    return (mnp_words){.at = bytes + (has_mark ? 3 : 0), .end = bytes + length, .line = 1};
}

static bool ends_line(const mnp_words *words, const char *at) {
    return at == words->end || *at == '\n' || *at == '\r';
}

bool mnp_next_line(mnp_words *words) {
    while (!ends_line(words, words->at))
        words->at++;
    if (words->at == words->end)
        return false;
    words->at += 1 + (words->end - words->at > 1 && memcmp(words->at, "\r\n", 2) == 0);
    words->line++;
    return true;
}

static bool continues_line(const mnp_words *words) {
    return *words->at == '\\' && ends_line(words, words->at + 1);
}

bool mnp_next_word(mnp_words *words) {
    while (!ends_line(words, words->at) &&
           ((unsigned char)*words->at <= ' ' || continues_line(words)))
        if (*words->at++ == '\\')
            mnp_next_line(words);
    size_t length = 0;
    for (; !ends_line(words, words->at) && (unsigned char)*words->at > ' ' && *words->at != '#' &&
           !continues_line(words);
         words->at++) {
        if (length < sizeof words->word - 1)
            words->word[length++] = *words->at;
        else
            words->word[length - 1] = '?';
    }
    words->word[length] = '\0';
    return length > 0;
}

manip_status mnp_mesh_read_point(mnp_mesh *mesh, mnp_words *words, manip_error *error) {
    double point[3];
    for (int i = 0; i < 3; i++)
        if (!mnp_next_word(words) || !mnp_parse_numbers(words->word, point + i, 1))
            return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION,
                            "line %d: a vertex needs three numbers%s", words->line,
                            strchr(words->word, ',') ? ", with decimal points and no commas" : "");
    return mnp_mesh_add_point(mesh, point, error);
}

static manip_status read_bytes(const mnp_file *file, const char *ending, mnp_mesh *mesh,
                               manip_error *error) {
    if (file->length == 0)
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "the file is empty");
    if (file->length > 24 && memcmp(file->bytes, "version https://git-lfs", 23) == 0)
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION,
                        "it is a pointer of Git LFS: run git lfs pull");
    if (strcasecmp(ending, "stl") == 0)
        return mnp_read_stl(file->bytes, file->length, mesh, error);
    if (strcasecmp(ending, "obj") == 0)
        return mnp_read_obj(file->bytes, file->length, mesh, error);
    if (mesh->as_triangles)
        return MNP_FAIL(error, MANIP_ERROR_UNSUPPORTED, "an inertia needs a mesh in STL or OBJ");
    return mnp_import_mesh(file->bytes, file->length, ending, mesh, error);
}

static manip_status read_file(const char *path, mnp_mesh *mesh, manip_error *error) {
    const char *dot = strrchr(path, '.');
    mnp_file file;
    manip_error cause;
    manip_status status = mnp_read_file(path, &file, error);
    if (status >= 0) {
        status = read_bytes(&file, dot && !strchr(dot, '/') ? dot + 1 : "", mesh, &cause);
        if (status >= 0 && mesh->count == 0)
            status = MNP_FAIL(&cause, MANIP_ERROR_DESCRIPTION, "it has no %s",
                              mesh->as_triangles ? "faces" : "vertices");
        if (status < 0)
            mnp_describe(error, "%s: %s", mnp_short_path(path), cause.message);
    }
    free(file.bytes);
    return status;
}

manip_status mnp_read_mesh(const char *path, mnp_mesh *mesh, manip_error *error) {
    *mesh = (mnp_mesh){0};
    return read_file(path, mesh, error);
}

manip_status mnp_read_triangles(const char *path, mnp_mesh *mesh, manip_error *error) {
    *mesh = (mnp_mesh){.as_triangles = true};
    return read_file(path, mesh, error);
}
