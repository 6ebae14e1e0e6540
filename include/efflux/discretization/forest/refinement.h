#pragma once

#include <efflux/problem/boundaries.h>

#include <cstdint>
#include <map>
#include <memory>

namespace efflux {

/// Names a cell on any number of ranks: its coarse cell, and the children that lead to it, as
/// digits in base 2^dim after a leading 1.
using CellKey = std::array<std::uint64_t, 2>;

/// How often its coarse cell has been halved.
template <int dim>
unsigned level_of(const CellKey& key) {
  return (63 - __builtin_clzll(key[1])) / dim;
}

template <int dim>
CellKey parent_of(const CellKey& key) {
  return {key[0], key[1] >> dim};
}

/// p4est's limit.
template <int dim>
inline constexpr unsigned deepest_level = dim == 2 ? 28 : 17;

/// What is to become of the cells that are named. The others stay, unless a neighbour needs them
/// halved. A cell is coarsened only if all its siblings are.
enum class Mark { refine, coarsen };
using Marks = std::map<CellKey, Mark>;

/// Numbers that travel with the cells when a forest changes. All cells have equally many.
struct CellCargo {
  using Values = std::vector<double>;

  std::map<CellKey, Values> of_cells;  ///< that this rank owns
  /// Children count with x fastest.
  std::function<std::vector<Values>(const Values& parent)> to_children;
  std::function<Values(const std::vector<Values>& children)> to_parent;
};

/// How the input refines its coarse mesh.
template <int dim>
struct Refinement {
  unsigned global = 0;
  unsigned local = 0;
  std::vector<unsigned> near_patches{};
  ScalarField<dim> where_positive{};
  /// Gets a forecast of the number of cells before they are made, and may throw.
  std::function<void(double n_cells, bool is_local)> check_size = [](double, bool) {};
};

template <int dim>
class Forest;

/// Refines the mesh, and shares it out. Collective.
template <int dim>
std::shared_ptr<Forest<dim>> grow_forest(const CoarseMesh& mesh,
                                         const std::vector<PeriodicPair>& periodic,
                                         const Refinement<dim>& refinement);

}  // namespace efflux
