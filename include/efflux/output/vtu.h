#pragma once

#include <efflux/output/nodal_fields.h>

#include <filesystem>

namespace efflux {

/// Writes second-order Lagrange cells to `stem`.vtu or, on several ranks, to a piece for each and
/// `stem`.pvtu. Returns the name of the file to open. Collective.
template <int dim>
std::string write_vtu(const LocalMesh<dim>& mesh, const std::vector<NodalField>& fields,
                      double time, const std::filesystem::path& folder, const std::string& stem);

}  // namespace efflux
