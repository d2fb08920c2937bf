/* STL, binary and as text. Binary files may begin with "solid" too, so the size decides. */
#include "formats/mesh_file.h"

#include <string.h>
#include <strings.h>

/* A header, a count, and for each triangle a normal, three corners and two bytes. */
enum { HEADER_SIZE = 80, FIRST_TRIANGLE = 84, TRIANGLE_SIZE = 50, NORMAL_SIZE = 12 };

static uint32_t little_endian(const char *bytes) {
    uint32_t value = 0;
    for (int i = 3; i >= 0; i--)
        value = value << 8 | (unsigned char)bytes[i];
    return value;
}

static manip_status read_binary(const char *bytes, uint32_t count, mnp_mesh *mesh,
                                manip_error *error) {
    if (count > MNP_MAX_MESH_POINTS / 3)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY, "more than the limit of %d triangles",
                        MNP_MAX_MESH_POINTS / 3);
    for (size_t i = 0; i < 3 * (size_t)count; i++) {
        const char *at = bytes + FIRST_TRIANGLE + i / 3 * TRIANGLE_SIZE + NORMAL_SIZE * (1 + i % 3);
        double point[3];
        for (ptrdiff_t k = 0; k < 3; k++) {
            const uint32_t bits = little_endian(at + 4 * k);
            float value;
            memcpy(&value, &bits, sizeof value);
            point[k] = value;
        }
        MNP_TRY(mnp_mesh_add_point(mesh, point, error));
    }
    return MANIP_OK;
}

static manip_status read_text(const char *bytes, size_t length, mnp_mesh *mesh,
                              manip_error *error) {
    mnp_words words = mnp_words_start(bytes, length);
    bool is_closed = false, in_facet = false;
    do
        for (bool is_first = true; mnp_next_word(&words); is_first = false) {
            if (strcasecmp(words.word, "vertex") == 0 && in_facet)
                MNP_TRY(mnp_mesh_read_point(mesh, &words, error));
            in_facet |= strcasecmp(words.word, "loop") == 0;
            is_closed &= !is_first;
            if (strcasecmp(words.word, "endsolid") == 0 || strcasecmp(words.word, "end") == 0) {
                is_closed = true;
                in_facet = false;
            }
        }
    while (mnp_next_line(&words));
    if (mesh->count > 0 && !is_closed)
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "it is cut short before its 'endsolid'");
    return MANIP_OK;
}

manip_status mnp_read_stl(const char *bytes, size_t length, mnp_mesh *mesh, manip_error *error) {
    const uint32_t count = length >= FIRST_TRIANGLE ? little_endian(bytes + HEADER_SIZE) : 0;
    const uint64_t size = FIRST_TRIANGLE + (uint64_t)TRIANGLE_SIZE * count;
    /* Some writers pad the end. Text in the count's place would ask for gigabytes. */
    if (size <= length && length < size + TRIANGLE_SIZE)
        return read_binary(bytes, count, mesh, error);
    if (!memchr(bytes, '\0', length))
        return read_text(bytes, length, mesh, error);
    return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION,
                    "it is no STL in ASCII, and as a binary one of %u triangles it would have %llu "
                    "bytes, not %zu",
                    count, (unsigned long long)size, length);
}
