#pragma once

#include <efflux/discretization/kernels/cell_field.h>
#include <efflux/discretization/nodes/local_matrix.h>

namespace efflux {

/// The matrices of a batch of cells. They come from the same kernel as the matrix-free product,
/// applied to each shape function, so a weak form is written once.
template <int dim, int components, Basis basis, typename Cell = AnyCell<dim>>
class CellMatrix {
 public:
  using Field = CellField<dim, components, basis, Cell>;

  explicit CellMatrix(const ReferenceCell<dim>& reference)
      : cell_(reference), entries_(size() * size()) {}

  unsigned size() const { return components * cell_.n_nodes(basis); }

  /// `kernel` turns a field at the Gauss points into integrals against the shape functions.
  template <typename Kernel>
  void compute(const Batch<dim>& batch, const Kernel& kernel) {
    for (unsigned column = 0; column < size(); ++column) {
      Field field(batch);
      field.clear();
      field.value[column % components][column / components] += 1;
      field.interpolate();
      kernel(field);
      for (unsigned row = 0; row < size(); ++row) {
        (*this)(row, column) = field.value[row % components][row / components];
      }
    }
  }

  Simd& operator()(unsigned row, unsigned column) { return entries_[row * size() + column]; }

  template <typename Number>
  void add_to(const Batch<dim>& batch, LocalMatrix<Number>& matrix) const {
    for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
      matrix.add(batch.cell(lane), matrix.parts.front(),
                 reinterpret_cast<const double*>(entries_.data()) + lane, simd_width);
    }
  }

 private:
  Cell cell_;
  std::vector<Simd> entries_;
};

}  // namespace efflux
