#pragma once

#include <efflux/mesh/coarse_mesh.h>

#include <string>
#include <vector>

namespace efflux {

/// The boundary with this name or number, or null. A name in another letter case serves if it is
/// not ambiguous.
const BoundaryGroup* find_group(const CoarseMesh& mesh, const std::string& name);

/// Its patches. Throws an InputError that begins with `where` and lists the mesh's names.
std::vector<unsigned> patches_named(const CoarseMesh& mesh, const std::string& name,
                                    const std::string& where);

/// The name, or the number if it has none.
std::string label(const BoundaryGroup& group);

/// The label of the smallest group that holds the patch.
std::string patch_label(const CoarseMesh& mesh, unsigned patch);

}  // namespace efflux
