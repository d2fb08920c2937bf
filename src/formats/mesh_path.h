/* Finding the file of a mesh from the name that a robot's description gives it. */
#ifndef MNP_FORMATS_MESH_PATH_H
#define MNP_FORMATS_MESH_PATH_H

#include "formats/file.h"
#include "model/builder.h"

/* Writes the absolute `folder` (MNP_MAX_PATH) that holds `path`, without a slash at its end. */
void mnp_folder_of(const char *path, char *folder);

/* Stores the `name` and the absolute `folder` of a description's file in the builder's text. Its
 * meshes are then found after a change of the working directory too. */
manip_status mnp_note_file(manip_builder *builder, const char *path, int32_t *name, int32_t *folder,
                           manip_error *error);

/* Writes the `path` (MNP_MAX_PATH) of a regular file. `folder` is the description's, or empty for
 * the working directory. `search_path` has folders with colons between them, and may be NULL. */
manip_status mnp_find_mesh(const char *name, const char *folder, const char *search_path,
                           char *path, manip_error *error);

#endif
