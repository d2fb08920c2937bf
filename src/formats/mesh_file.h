/* The points of a mesh file, for its hull, or its triangles, for its inertia. */
#ifndef MNP_FORMATS_MESH_FILE_H
#define MNP_FORMATS_MESH_FILE_H

#include "formats/file.h"

/* The corners of a million triangles. */
enum { MNP_MAX_MESH_POINTS = 3000000 };

/* The caller frees `points`, after a failure too. */
typedef struct {
    double *points; /* three numbers each */
    int32_t count, capacity;
    bool as_triangles; /* each three points are one */
    bool has_more;     /* further objects, whose triangles were left out */
} mnp_mesh;

/* By the file's ending. The message of a failure names the file. */
manip_status mnp_read_mesh(const char *path, mnp_mesh *mesh, manip_error *error);

/* The same for the triangles of STL, or like MuJoCo for those of the first object in OBJ. */
manip_status mnp_read_triangles(const char *path, mnp_mesh *mesh, manip_error *error);

manip_status mnp_read_stl(const char *bytes, size_t length, mnp_mesh *mesh, manip_error *error);
manip_status mnp_read_obj(const char *bytes, size_t length, mnp_mesh *mesh, manip_error *error);

/* Any other format, by Assimp. `ending` is like "dae". */
manip_status mnp_import_mesh(const char *bytes, size_t length, const char *ending, mnp_mesh *mesh,
                             manip_error *error);

/* For the readers. */

manip_status mnp_mesh_add_point(mnp_mesh *mesh, const double *point, manip_error *error);

/* The words of a text, line by line. A backslash joins two lines, and # starts a comment. */
typedef struct {
    const char *at, *end;
    int32_t line;
    char word[128]; /* a longer one is cut, and ends in '?' */
} mnp_words;

mnp_words mnp_words_start(const char *bytes, size_t length);

/* False at the end of the line, and of the text. */
bool mnp_next_word(mnp_words *words);
bool mnp_next_line(mnp_words *words);

/* Adds the next three words of the line as a point. */
manip_status mnp_mesh_read_point(mnp_mesh *mesh, mnp_words *words, manip_error *error);

#endif
