/* Meshes in DAE and other formats, by Assimp. That is 10 MB of C++, so it is loaded only when such
 * a file is met. */
#include "formats/mesh_file.h"

#if defined(MNP_ASSIMP_LIBRARY)

#include <assimp/cimport.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <dlfcn.h>
#include <string.h>

#define FUNCTIONS(ROW)                                                                             \
    ROW(aiCreatePropertyStore)                                                                     \
    ROW(aiSetImportPropertyInteger)                                                                \
    ROW(aiImportFileFromMemoryWithProperties)                                                      \
    ROW(aiGetErrorString)                                                                          \
    ROW(aiReleaseImport)                                                                           \
    ROW(aiReleasePropertyStore)

#define FIELD(name) __typeof__(name) *name; /* NOLINT(*-parentheses) */
typedef struct {
    FUNCTIONS(FIELD)
} functions;

static bool find(void *library, const char *name, void *function) {
    void *symbol = dlsym(library, name);
    memcpy(function, &symbol, sizeof symbol);
    return symbol != NULL;
}

static manip_status add_points(const struct aiScene *scene, mnp_mesh *mesh, manip_error *error) {
    for (unsigned m = 0; m < scene->mNumMeshes; m++)
        for (unsigned i = 0; i < scene->mMeshes[m]->mNumVertices; i++) {
            const struct aiVector3D *v = scene->mMeshes[m]->mVertices + i;
            MNP_TRY(mnp_mesh_add_point(mesh, (double[]){v->x, v->y, v->z}, error));
        }
    return MANIP_OK;
}

/* Units and the nodes' transforms count. The up axis does not, as in ROS. */
static manip_status import(const functions *f, const char *bytes, size_t length, const char *ending,
                           mnp_mesh *mesh, manip_error *error) {
    struct aiPropertyStore *properties = f->aiCreatePropertyStore();
    f->aiSetImportPropertyInteger(properties, AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, 1);
    f->aiSetImportPropertyInteger(properties, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    const struct aiScene *scene = f->aiImportFileFromMemoryWithProperties(
        bytes, (unsigned)length, aiProcess_PreTransformVertices, ending, properties);
    /* Where it has no reader, its message has a name of its own making for the file. */
    const char *cause = scene ? "" : f->aiGetErrorString();
    cause = strstr(cause, "No suitable reader") ? "it is in no format that it knows" : cause;
    manip_status status = scene
                              ? add_points(scene, mesh, error)
                              : MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "Assimp says: %s", cause);
    f->aiReleaseImport(scene);
    f->aiReleasePropertyStore(properties);
    return status;
}

manip_status mnp_import_mesh(const char *bytes, size_t length, const char *ending, mnp_mesh *mesh,
                             manip_error *error) {
    functions f;
    void *library = dlopen(MNP_ASSIMP_LIBRARY, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
#define FIND(name) &&find(library, #name, &f.name)
    manip_status status = library FUNCTIONS(FIND) ? import(&f, bytes, length, ending, mesh, error)
                                                  : MNP_FAIL(error, MANIP_ERROR_UNSUPPORTED,
                                                             "this format needs " MNP_ASSIMP_LIBRARY
                                                             ": install it, or use STL or OBJ");
    if (library)
        dlclose(library);
    return status;
}

#else

manip_status mnp_import_mesh(const char *bytes, size_t length, const char *ending, mnp_mesh *mesh,
                             manip_error *error) {
    (void)bytes, (void)length, (void)ending, (void)mesh;
    return MNP_FAIL(error, MANIP_ERROR_UNSUPPORTED,
                    "this format needs a libmanip that was built with Assimp: use STL or OBJ");
}

#endif
