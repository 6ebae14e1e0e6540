#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/steady/constraint_blocks.h>

#include <map>

namespace efflux {

/// This rank's share of the blocks of J that have an unknown scalar, as sparse matrices. The fields
/// are numbered as in FieldCouplings.
template <int dim>
class ScalarBlocks {
 public:
  explicit ScalarBlocks(const SteadyEquations<dim>& equations);

  /// Sets them to a combination of J and the scalars' mass.
  void assemble(double of_derivative, double of_mass);

  const LocalMatrix<double>& diagonal(unsigned scalar) const {
    return blocks_.at({dim + scalar, dim + scalar});
  }

  /// Calls visit(row, column, value) in FlowLayout's flat numbers, where both are free.
  template <typename Visit>
  void for_each_entry(const Vector& is_free, const Visit& visit) const {
    for (const auto& [fields, block] : blocks_) {
      const auto [row_field, column_field] = fields;
      // On a slip wall, a component of the velocity stands for the free part of all of them.
      const unsigned component = std::min(row_field, column_field);
      std::array<const double*, dim> components{};
      for (unsigned d = 0; d < dim && component < dim; ++d) {
        components[d] = blocks_.at(row_field < dim ? Fields{d, column_field} : Fields{row_field, d})
                            .values.data();
      }
      for (unsigned node = 0; node < block.nodes.n_local; ++node) {
        const unsigned row = flat(row_field, node);
        for (std::size_t k = block.row_start[node]; k < block.row_start[node + 1]; ++k) {
          const unsigned column = flat(column_field, block.columns[k]);
          if (is_free[row] * is_free[column] == 0) {
            continue;
          }
          double value = component < dim ? 0 : block.values[k];
          for (unsigned d = 0; d < dim && component < dim; ++d) {
            value += projectors_[d][row_field < dim ? row : column] * components[d][k];
          }
          visit(row, column, value);
        }
      }
    }
  }

 private:
  using Fields = std::pair<unsigned, unsigned>;

  unsigned flat(unsigned field, unsigned node) const {
    return field < dim ? node * dim + field : equations_.layout.first_scalar(field - dim) + node;
  }

  const SteadyEquations<dim>& equations_;
  std::array<Vector, dim> projectors_;
  std::map<Fields, LocalMatrix<double>> blocks_;  ///< by row and column
};

}  // namespace efflux
