#pragma once

#include <efflux/problem/fields.h>

namespace efflux {

/// In the order of BoundaryType.
inline const std::vector<std::string> boundary_type_names{
    "no-slip", "velocity", "slip", "traction", "pressure", "outflow", "periodic"};

/// Whether g is given, and may be more than a pressure.
template <int dim>
bool has_whole_traction(const BoundaryCondition<dim>& condition) {
  return condition.type == BoundaryType::traction && condition.traction;
}

/// Two parts of the boundary that are one, the second being the first moved by `shift`.
struct PeriodicPair {
  std::array<std::vector<unsigned>, 2> patches;
  Coordinates shift{};
  std::string origin;

  struct Face {
    unsigned cell;
    unsigned side;
  };
  /// Of the coarse mesh: each face and vertex of the first part, and its copy in the second.
  std::vector<std::array<Face, 2>> faces{};
  std::vector<std::array<unsigned, 2>> vertices{};
};

/// Exactly one condition for each patch of a mesh.
template <int dim>
class Boundaries {
 public:
  /// The user's conditions replace the problem's own. `file` is named in messages.
  Boundaries(const Problem<dim>& problem, const std::vector<BoundaryCondition<dim>>& from_user,
             const std::string& file);

  const BoundaryCondition<dim>& operator[](unsigned patch) const { return *of_patch_[patch]; }
  unsigned size() const { return of_patch_.size(); }

  /// Whether there is no natural boundary at all.
  bool is_closed() const;

  /// The parts of the mesh that nothing joins, not even a periodic boundary.
  unsigned n_regions() const { return region_is_closed_.size(); }
  unsigned region_of(std::size_t coarse_cell) const { return region_of_cell_[coarse_cell]; }
  /// Without a natural boundary, a region's pressure is fixed only up to a constant.
  bool is_closed(unsigned region) const { return region_is_closed_[region]; }

  const std::vector<PeriodicPair>& periodic_pairs() const { return periodic_pairs_; }

 private:
  void find_regions(const CoarseMesh& mesh);

  std::vector<std::optional<BoundaryCondition<dim>>> of_patch_;
  std::vector<PeriodicPair> periodic_pairs_;
  std::vector<unsigned> region_of_cell_;
  std::vector<bool> region_is_closed_;
};

}  // namespace efflux
