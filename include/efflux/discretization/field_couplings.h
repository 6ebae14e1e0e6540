#pragma once

#include <efflux/discretization/kernels/jet.h>
#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/discretization/space.h>

namespace efflux {

/// A linear operator among the velocity and any number of scalars, given by its coefficients at the
/// Gauss points. Each coefficient ties a part of one field's Jet to a part of a test function's.
/// Newton's method keeps here all of its derivative that has a scalar in it.
///
/// The fields are numbered: the velocity's components, and then the scalars.
template <int dim>
class FieldCouplings {
 public:
  struct Slot {
    unsigned field;
    unsigned part;
  };

  FieldCouplings(const Space<dim>& space, unsigned n_scalars)
      : space_(space), n_fields_(dim + n_scalars) {}

  void clear();
  /// Swaps the roles of the fields and the test functions.
  void transpose();

  /// Adds to a coefficient, without the quadrature weight. One that is 0 takes no memory.
  void add(const Batch<dim>& batch, unsigned q, Slot row, Slot column, const Simd& coefficient);

  /// A coefficient between two fields at a point of the boundary.
  struct OnFace {
    const BoundaryFace<dim>* face;
    const typename BoundaryFace<dim>::GaussPoint* point;
    unsigned row;
    unsigned column;
    double coefficient;
    /// With one of these, that side has the derivative along it, which lies in the face.
    std::optional<Tensor<1, dim>> row_slope{};
    std::optional<Tensor<1, dim>> column_slope{};

    /// What the cell's shape function i gives to one side.
    double part(unsigned i, const std::optional<Tensor<1, dim>>& slope) const {
      return slope ? *slope * point->shape_gradient(i) : point->shape(i);
    }
  };
  void add(const OnFace& entry);

  /// Adds factor times the product with complete vectors to local ones.
  void add_product(double factor, const Vector& velocity, const std::vector<Vector>& scalars,
                   Vector& on_velocity, std::vector<Vector>& on_scalars) const;

  /// Adds factor times the blocks of one column field to their matrices, of which there is one for
  /// each row field. A null one is left out.
  void add_to(double factor, unsigned column,
              const std::vector<LocalMatrix<double>*>& matrices) const;

  /// The sum of the magnitudes of the coefficients between values, over the rows and the columns
  /// from the first to before the second of each pair.
  using Fields = std::pair<unsigned, unsigned>;
  Simd strength(const Batch<dim>& batch, unsigned q, Fields rows, Fields columns) const;

 private:
  struct Entry {
    Slot row;
    Slot column;
    Array<Simd> values;
  };

  using Parts = std::vector<typename Jet<dim>::Parts>;
  /// For each field, the parts that a batch has on one side.
  Parts parts_of(const Batch<dim>& batch, Slot Entry::*side) const;
  void add_terms(const Batch<dim>& batch, double factor, unsigned column, const Jet<dim>& field,
                 std::vector<Jet<dim>>& tests) const;

  const Space<dim>& space_;
  unsigned n_fields_;
  std::vector<std::vector<Entry>> of_batches_{space_.batches.size()};
  std::vector<OnFace> on_faces_;
};

}  // namespace efflux
