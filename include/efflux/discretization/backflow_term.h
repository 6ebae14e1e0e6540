#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// -<min(w . n, 0) u, v> / 2 on the natural boundary, where the wind w enters.
template <int dim>
class BackflowTerm {
 public:
  explicit BackflowTerm(const Space<dim>& space);

  void set_wind(const Vector& wind);

  /// On the guarded faces, from a complete vector to a local one.
  void add_product(const Vector& u, Vector& result) const;

  /// On the guarded faces, or on all. A matrix on sub-cells gets it lumped.
  template <typename Number>
  void add_to(LocalMatrix<Number>& target, bool guards_all) const;

  /// For each batch: the mean speed at which the wind enters a cell at a given pressure, unguarded.
  std::vector<Simd> entering_speeds() const;

 private:
  struct Inflow {
    const BoundaryFace<dim>* face;
    bool is_guarded;
    double mean_speed;
    std::vector<double> matrix;  ///< between the face's nodes; empty where nothing enters
  };

  const Space<dim>& space_;
  std::vector<Inflow> faces_;
};

}  // namespace efflux
