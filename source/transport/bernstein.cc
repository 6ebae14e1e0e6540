#include <deal.II/lac/full_matrix.h>
#include <efflux/transport/bernstein.h>

#include <boost/math/special_functions/binomial.hpp>

namespace efflux {

template <int dim>
Bernstein::Bernstein(const ReferenceCell<dim>& reference) {
  const Element<dim>& element = reference.velocity;
  if (element.is_simplex()) {
    // An edge's coefficient is twice its value less the mean of its ends'. A cubic simplex serves
    // only steady flows, which need none of this.
    from_nodal_.emplace_back();
    to_nodal_.emplace_back();
    for (unsigned i = dim + 1; i < element.size() && element.degree == 2; ++i) {
      Row& from = from_nodal_[0].emplace_back(Row{i, {{i, 2}}});
      Row& to = to_nodal_[0].emplace_back(Row{i, {{i, 0.5}}});
      for (unsigned v = 0; v <= dim; ++v) {
        if (reference.linear_at_nodes[i].value[v] > 0.25) {
          from.terms.emplace_back(element.at_vertex[v], -0.5);
          to.terms.emplace_back(element.at_vertex[v], 0.25);
        }
      }
    }
    return;
  }
  const unsigned k = element.degree;
  dealii::FullMatrix<double> at_nodes(k + 1);
  for (unsigned i = 0; i <= k; ++i) {
    for (unsigned j = 0; j <= k; ++j) {
      const double x = element.nodes[i][0];
      at_nodes(i, j) =
          boost::math::binomial_coefficient<double>(k, j) * std::pow(x, j) * std::pow(1 - x, k - j);
    }
  }
  dealii::FullMatrix<double> inverse(at_nodes);
  inverse.gauss_jordan();
  for (unsigned stride = 1; stride < element.size(); stride *= k + 1) {
    for (const auto& [stages, matrix] :
         {std::pair{&from_nodal_, &inverse}, {&to_nodal_, &at_nodes}}) {
      std::vector<Row>& rows = stages->emplace_back();
      for (unsigned node = 0; node < element.size(); ++node) {
        if (const unsigned i = node / stride % (k + 1); i > 0 && i < k) {
          Row& row = rows.emplace_back(Row{node, {}});
          for (unsigned j = 0; j <= k; ++j) {
            row.terms.emplace_back(node - i * stride + j * stride, (*matrix)(i, j));
          }
        }
      }
    }
  }
}

void Bernstein::apply(const Stages& stages, Simd* values) {
  Simd sums[CellOperations<3>::capacity];
  for (const std::vector<Row>& rows : stages) {
    for (std::size_t k = 0; k < rows.size(); ++k) {
      Simd sum{};
      for (const auto& [column, weight] : rows[k].terms) {
        sum += weight * values[column];
      }
      sums[k] = sum;
    }
    for (std::size_t k = 0; k < rows.size(); ++k) {
      values[rows[k].row] = sums[k];
    }
  }
}

void Bernstein::from_nodal(Simd* values) const {
  apply(from_nodal_, values);
}

void Bernstein::to_nodal(Simd* values) const {
  apply(to_nodal_, values);
}

template Bernstein::Bernstein(const ReferenceCell<2>&);
template Bernstein::Bernstein(const ReferenceCell<3>&);

}  // namespace efflux
