#pragma once

#include <efflux/transport/bernstein.h>
#include <efflux/transport/scalar_boundary.h>

namespace efflux {

/// Finds the cells in which a scalar overshoots its bounds, and moves the excess to the nodes
/// nearby that have room for it. All calls but `overshoots` are collective.
///
/// In a cell with given values only the nodes count, since the data themselves may jump there.
template <int dim>
class Limiter {
 public:
  Limiter(const Space<dim>& space, const ScalarBoundary<dim>& boundary);

  /// The batches that have a node with a given value.
  const std::vector<unsigned>& batches_with_given_nodes() const { return with_given_nodes_; }

  /// Returns the extremes of c at the nodes and the Gauss points, and keeps those of each cell.
  Bounds examine(const Vector& c);
  /// After that, 1 for the cells of a batch that leave `allowed`, and 0 for the others.
  Simd overshoots(const Batch<dim>& batch, const Bounds& allowed) const;

  /// After `examine`, brings those cells back to `bounds`. It conserves c but for what finds no
  /// room nearby, and may change the given values.
  void limit(Vector& c, const Bounds& bounds, const Bounds& allowed) const;

 private:
  struct ActiveBatch {
    const Batch<dim>* batch;
    Simd volume;  ///< 0 for the cells that take no part
  };

  /// One pass, in which each active cell evens out its own excess.
  void spread(const std::vector<ActiveBatch>& active, const Bounds& bounds, const Vector& volumes,
              Vector& coefficients) const;

  const Space<dim>& space_;
  const Nodes& nodes_ = space_.velocity_nodes;
  Bernstein bernstein_{space_.reference};
  Array<Simd> has_given_node_;  ///< 1 or 0
  std::vector<unsigned> with_given_nodes_;
  Array<std::array<Simd, 2>> extremes_;  ///< minus the least, and the largest
};

}  // namespace efflux
