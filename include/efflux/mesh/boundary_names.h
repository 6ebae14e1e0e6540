#pragma once

#include <efflux/mesh/coarse_mesh.h>

#include <string>
#include <vector>

namespace efflux {

/// Returns the boundary with this name or number, or null. A name in another letter case matches if
/// it is not ambiguous.
const BoundaryGroup* find_group(const CoarseMesh& mesh, const std::string& name);

/// Returns the patches of the boundary with this name or number. If there is none, it throws an
/// InputError that begins with `where` and lists the mesh's boundaries.
std::vector<unsigned> patches_named(const CoarseMesh& mesh, const std::string& name,
                                    const std::string& where);

/// Returns a boundary's name for messages, or its number if it has no name.
std::string label(const BoundaryGroup& group);

/// Returns the label of the group with the fewest patches that holds this patch.
std::string patch_label(const CoarseMesh& mesh, unsigned patch);

}  // namespace efflux
