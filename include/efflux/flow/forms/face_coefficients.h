#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/discretization/space.h>

#include <optional>

namespace efflux {

/// The part of the momentum operator on the boundary:
///
///   <b u, v> + <A u + B grad u, v>,
///
/// with a scalar b on whole faces, and tensors at single Gauss points. A free surface adds springs.
/// Products go from a complete vector to a local one.
template <int dim>
class FaceCoefficients {
 public:
  using GaussPoint = typename BoundaryFace<dim>::GaussPoint;

  struct AtPoint {
    const BoundaryFace<dim>* face;
    const GaussPoint* point;
    Tensor<2, dim> by_velocity;                 ///< A
    std::optional<Tensor<3, dim>> by_gradient;  ///< B

    Tensor<1, dim> times(const Vector& u) const;
  };

  /// A symmetric matrix between the normal components at a face's nodes.
  struct Springs {
    const BoundaryFace<dim>* face;
    std::vector<Tensor<1, dim>> normals;
    std::vector<double> matrix;

    void add_product(const Vector& u, Vector& result) const;
  };

  explicit FaceCoefficients(const Space<dim>& space) : space_(space) {}

  void clear();
  /// Takes b at the face's Gauss points. Unless it `acts`, only the matrix for one component has
  /// it.
  void add_scalar(const BoundaryFace<dim>& face, const std::vector<double>& b, bool acts);
  void add(const AtPoint& tensors) { at_points_.push_back(tensors); }
  void add_springs(Springs springs) { springs_.push_back(std::move(springs)); }
  const std::vector<Springs>& springs() const { return springs_; }
  /// Swaps the roles of u and v, until it is cleared.
  void transpose() { is_transposed_ = true; }

  /// On this rank.
  bool has_tensors() const { return !at_points_.empty() || !springs_.empty(); }

  template <typename Number>
  void add_scalar_product(const Array<Number>& u, Array<Number>& result, double factor = 1) const;
  /// A traction on a wall is a part of that wall's force, so the residual for forces leaves it out.
  void add_tensor_product(const Vector& u, Vector& result, bool with_walls) const;

  void add_to_whole(LocalMatrix<double>& matrix) const;
  void add_springs_to(LocalMatrix<double>& matrix) const;
  /// It takes every b, and the mean diagonal of A. A matrix on sub-cells gets them lumped.
  void add_to_one_component(LocalMatrix<float>& matrix) const;

 private:
  struct Scalar {
    const BoundaryFace<dim>* face;
    bool acts;
    std::vector<double> matrix;  ///< between the face's nodes
  };

  void add_transposed_product(const AtPoint& at, const Vector& u, Vector& result) const;

  const Space<dim>& space_;
  std::vector<Scalar> scalars_;
  std::vector<AtPoint> at_points_;
  std::vector<Springs> springs_;
  bool is_transposed_ = false;
};

}  // namespace efflux
