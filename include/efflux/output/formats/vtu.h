#pragma once

#include <efflux/output/formats/vtk_cells.h>
#include <efflux/output/measures/nodal_mean.h>

#include <filesystem>

namespace efflux {

struct Frame {
  std::string name;                            ///< of the file to open
  std::vector<std::filesystem::path> written;  ///< by this rank
};

/// Writes cells to `stem`.vtu or, on several ranks, to a few files and `stem`.pvtu. Each
/// array is in single precision unless that would lose it, or blur lengths of `detail`; deal.II's
/// writer has no other. Collective.
Frame write_vtu(const VtkCells& cells, const NodalField& positions, double detail,
                const std::vector<NodalField>& fields, double time,
                const std::filesystem::path& stem);

}  // namespace efflux
