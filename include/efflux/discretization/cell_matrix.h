#pragma once

#include <efflux/discretization/cell_field.h>
#include <efflux/discretization/local_matrix.h>

namespace efflux {

/// The matrices of a batch of cells. They come from the same kernel as the matrix-free product,
/// applied to each shape function, so a weak form is written once.
template <int dim, int components, int degree>
class CellMatrix {
 public:
  using Field = CellField<dim, components, degree>;
  static constexpr unsigned size = components * Field::n_nodes;

  /// `kernel` turns a field at the Gauss points into integrals against the shape functions.
  template <typename Kernel>
  void compute(const Kernel& kernel) {
    for (unsigned column = 0; column < size; ++column) {
      Field field = Field::shape_function(column / components, column % components);
      kernel(field);
      for (unsigned row = 0; row < size; ++row) {
        (*this)(row, column) = field.nodal(row % components, row / components);
      }
    }
  }

  Simd& operator()(unsigned row, unsigned column) { return entries_[row * size + column]; }

  template <typename Number>
  void add_to(const Batch<dim>& batch, LocalMatrix<Number>& matrix) const {
    for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
      matrix.add_cell(batch.cell(lane), reinterpret_cast<const double*>(entries_.data()) + lane,
                      simd_width);
    }
  }

 private:
  std::vector<Simd> entries_ = std::vector<Simd>(size * size);
};

}  // namespace efflux
