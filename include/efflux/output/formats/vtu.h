#pragma once

#include <efflux/output/formats/vtk_cells.h>
#include <efflux/output/measures/nodal_mean.h>

#include <filesystem>

namespace efflux {

/// The files that write_vtu made for one output time.
struct Frame {
  std::string name;                            ///< of the file to open
  std::vector<std::filesystem::path> written;  ///< by this rank
};

/// Writes cells and fields to `stem`.vtu or, if several ranks have cells, to a few VTU files and
/// `stem`.pvtu. At least one rank must have cells. Collective. Throws RunError if a write fails.
///
/// An array is in single precision, unless that would blur its variation or, for the positions,
/// lengths as small as `detail`. deal.II's writer is not used, because it has only single
/// precision.
Frame write_vtu(const VtkCells& cells, const NodalField& positions, double detail,
                const std::vector<NodalField>& fields, double time,
                const std::filesystem::path& stem);

}  // namespace efflux
