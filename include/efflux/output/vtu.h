#pragma once

#include <efflux/output/nodal_fields.h>

#include <filesystem>

namespace efflux {

struct Frame {
  std::string name;                            ///< of the file to open
  std::vector<std::filesystem::path> written;  ///< by this rank
};

/// Writes cells of the space's degree to `stem`.vtu or, on several ranks, to a piece for
/// each and `stem`.pvtu. Each array is in single precision unless that would lose it; deal.II's
/// writer has no other. Collective.
template <int dim>
Frame write_vtu(const Space<dim>& space, const std::vector<NodalField>& fields, double time,
                const std::filesystem::path& folder, const std::string& stem);

}  // namespace efflux
