#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// A backflow term at one point is (scalar u + skew u) . v, on the left.
template <int dim>
struct BackflowWeights {
  /// For the wind w. A condition with no guard gets the directional one.
  BackflowWeights(const BoundaryCondition<dim>& condition, const Tensor<1, dim>& w,
                  const Tensor<1, dim>& normal, double top_speed);

  double scalar;
  Tensor<2, dim> skew;
};

/// -<min(w . n, 0) u, v> / 2 on the natural boundary, where the wind w enters, or one of Dong and
/// Shen's terms.
template <int dim>
class BackflowTerm {
 public:
  explicit BackflowTerm(const Space<dim>& space);

  void set_wind(const Vector& wind);

  /// On the guarded faces, from a complete vector to a local one.
  template <typename Number>
  void add_product(const Array<Number>& u, Array<Number>& result, double factor = 1) const;

  /// Likewise the part that couples the components, which the other two leave out.
  void add_skew_product(const Vector& u, Vector& result) const;
  /// Whether it may have one, on any rank.
  bool has_skew_part() const { return needs_top_speed_; }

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
  bool needs_top_speed_ = false;
  std::vector<std::pair<const typename BoundaryFace<dim>::GaussPoint*, Tensor<2, dim>>> skews_;
};

}  // namespace efflux
