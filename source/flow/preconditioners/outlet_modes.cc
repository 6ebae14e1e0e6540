#include <efflux/base/ranks.h>
#include <efflux/flow/preconditioners/outlet_modes.h>

#include <deal.II/lac/full_matrix.h>

namespace efflux {

template <int dim>
OutletModes<dim>::OutletModes(const PressureOperator<dim>& form, std::vector<Vector> shapes,
                              bool sum_to_one)
    : nodes_(form.space.pressure_nodes), shapes_(std::move(shapes)) {
  Vector sum;
  set_combination(sum, std::vector<double>(shapes_.size(), 1), shapes_);
  for (Vector& shape : shapes_) {
    for (unsigned node = 0; node < shape.size() && sum_to_one; ++node) {
      shape[node] /= sum[node] > 0.5 ? sum[node] : 1;  // or its region is closed
    }
    nodes_.fill_links(shape);
    form.apply(shape, products_.emplace_back());
    nodes_.assemble(products_.back());
  }
  for (const Vector& product : products_) {
    conductances_.push_back(tested(product));
  }
}

template <int dim>
void OutletModes<dim>::add_lumps(const std::vector<typename PressureOperator<dim>::Lump>& lumps,
                                 const std::vector<unsigned>& outlets) {
  for (unsigned i = 0; i < shapes_.size(); ++i) {
    Vector row(shapes_.size());
    for (std::size_t k = 0; k < lumps.size(); ++k) {
      const unsigned node = nodes_.of_cell(lumps[k].cell)[lumps[k].in_cell];
      const auto jump = [&](unsigned j) { return shapes_[j][node] - (outlets[k] == j ? 1 : 0); };
      for (unsigned j = 0; j < row.size(); ++j) {
        row[j] += lumps[k].weight * jump(i) * jump(j);
      }
    }
    ranks::sum(row.data(), row.size());
    add(conductances_[i], 1, row);
  }
}

template <int dim>
Vector OutletModes<dim>::dots(const std::vector<Vector>& each, const Vector& x) const {
  Vector sums;
  for (const Vector& one : each) {
    sums.push_back(dot(one.data(), x.data(), nodes_.n_owned));
  }
  ranks::sum(sums.data(), sums.size());
  return sums;
}

template <int dim>
Vector OutletModes<dim>::tested(const Vector& integrals) const {
  return dots(shapes_, integrals);
}

template <int dim>
Vector OutletModes<dim>::form_with(const Vector& p) const {
  return dots(products_, p);
}

template <int dim>
Vector OutletModes<dim>::raise(const Vector& gaps, const Vector& impedances, double mass,
                               Vector& pressure) const {
  const unsigned n = gaps.size();
  dealii::FullMatrix<double> matrix(n);
  for (unsigned i = 0; i < n; ++i) {
    for (unsigned j = 0; j < n; ++j) {
      matrix(i, j) = (i == j ? 1 : 0) + impedances[i] * conductances_[i][j] / mass;
    }
  }
  matrix.gauss_jordan();
  Vector changes(n);
  for (unsigned i = 0; i < n; ++i) {
    changes[i] = dot(&matrix(i, 0), gaps.data(), n);
  }
  add_fields(changes, pressure);
  return changes;
}

template class OutletModes<2>;
template class OutletModes<3>;

}  // namespace efflux
