#include <efflux/discretization/elements/simplex_cell.h>

namespace efflux {
namespace {

/// Offers SimplexCell through the virtual interface of CellOperations.
template <int dim>
class SimplexOperations : public CellOperations<dim> {
 public:
  using typename CellOperations<dim>::UnitGradients;

  void interpolate(Basis basis, Simd* values) const override {
    basis == Basis::velocity ? Cell::template interpolate<Basis::velocity>(values)
                             : Cell::template interpolate<Basis::pressure>(values);
  }
  void test_values(Basis basis, Simd* values) const override {
    basis == Basis::velocity ? Cell::template test_values<Basis::velocity>(values)
                             : Cell::template test_values<Basis::pressure>(values);
  }

  void differentiate(const Simd* values, UnitGradients& unit_gradients) const override {
    typename Cell::UnitGradients packed;
    Cell::differentiate(values, packed);
    for (unsigned e = 0; e < dim; ++e) {
      std::copy_n(packed[e], Cell::capacity, unit_gradients[e]);
    }
  }
  void test_gradients(const UnitGradients& unit_gradients, Simd* values) const override {
    typename Cell::UnitGradients packed;
    for (unsigned e = 0; e < dim; ++e) {
      std::copy_n(unit_gradients[e], Cell::capacity, packed[e]);
    }
    Cell::test_gradients(packed, values);
  }

  void raise_degree(Simd* values) const override {
    for (unsigned e = 0; e < Programs::n_edges; ++e) {
      values[dim + 1 + e] = (values[Programs::edges[e][0]] + values[Programs::edges[e][1]]) / 2;
    }
  }
  void lower_degree(Simd* integrals) const override {
    for (unsigned e = 0; e < Programs::n_edges; ++e) {
      for (const unsigned vertex : Programs::edges[e]) {
        integrals[vertex] += integrals[dim + 1 + e] / 2;
      }
    }
  }
  void apply_mass_ratio(Basis /*basis*/, Simd* /*integrals*/) const override {}  // no sub-cells

 private:
  using Cell = SimplexCell<dim>;
  using Programs = SimplexPrograms<dim>;
};

}  // namespace

template <int dim>
std::unique_ptr<CellOperations<dim>> simplex_operations() {
  return std::make_unique<SimplexOperations<dim>>();
}

template <int dim>
std::vector<double> simplex_weights() {
  using Programs = SimplexPrograms<dim>;
  std::vector<double> weights;
  for (const auto& orbit : Programs::at_vertices) {
    weights.insert(weights.end(), dim + 1, orbit.weight);
  }
  weights.resize(Programs::n_points,
                 dim == 2 ? Programs::centre_weight : Programs::at_edges.weight);
  return weights;
}

template std::unique_ptr<CellOperations<2>> simplex_operations();
template std::unique_ptr<CellOperations<3>> simplex_operations();
template std::vector<double> simplex_weights<2>();
template std::vector<double> simplex_weights<3>();

}  // namespace efflux
