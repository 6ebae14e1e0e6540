#pragma once

#include <deal.II/base/polynomial.h>
#include <deal.II/lac/full_matrix.h>

namespace efflux {

/// Entry (q, i) is the value, or the derivative, at point q of the Lagrange polynomial of node i.
inline dealii::FullMatrix<double> lagrange_table(const std::vector<dealii::Point<1>>& nodes,
                                                 const std::vector<dealii::Point<1>>& points,
                                                 unsigned derivative = 0) {
  const auto basis = dealii::Polynomials::generate_complete_Lagrange_basis(nodes);
  dealii::FullMatrix<double> table(points.size(), nodes.size());
  std::vector<double> values(2);
  for (unsigned q = 0; q < table.m(); ++q) {
    for (unsigned i = 0; i < table.n(); ++i) {
      basis[i].value(points[q][0], values);
      table(q, i) = values[derivative];
    }
  }
  return table;
}

}  // namespace efflux
