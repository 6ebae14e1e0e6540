#include <efflux/discretization/kernels/jet.h>

#include <efflux/discretization/elements/quadratic_cell.h>

namespace efflux {
namespace {

template <int dim>
bool has_derivatives(typename Jet<dim>::Parts parts) {
  return parts.reset(Jet<dim>::value).reset(Jet<dim>::fine_scales).any();
}

/// Calls visit(pressure node, velocity node, weight) for the interpolation at the pressure's nodes.
template <int dim, typename Visit>
void for_each_coarse_weight(const ReferenceCell<dim>& reference, const Visit& visit) {
  for (unsigned j = 0; j < reference.pressure.size(); ++j) {
    const std::vector<double>& weights = reference.velocity_at_pressure_nodes[j].value;
    for (unsigned i = 0; i < weights.size(); ++i) {
      if (weights[i] != 0) {
        visit(j, i, weights[i]);
      }
    }
  }
}

}  // namespace

template <int dim>
void Jet<dim>::read(const Batch<dim>& batch, const Vector& x, unsigned component,
                    unsigned components) {
  const auto* const nodes = batch.nodes(Basis::velocity);
  const double* const source = x.data();
  for (unsigned i = 0, n = batch.reference().velocity.size(); i < n; ++i) {
    nodal[i] =
        components == 1 ? gather<1>(source, nodes[i])[0] : gather<dim>(source, nodes[i])[component];
  }
}

template <int dim>
void Jet<dim>::read_velocity(const Batch<dim>& batch, const Vector& u, Jet* jets) {
  const auto* const nodes = batch.nodes(Basis::velocity);
  const double* const source = u.data();
  for (unsigned i = 0, n = batch.reference().velocity.size(); i < n; ++i) {
    const auto at_node = gather<dim>(source, nodes[i]);
    for (unsigned c = 0; c < dim; ++c) {
      jets[c].nodal[i] = at_node[c];
    }
  }
}

template <int dim>
void Jet<dim>::evaluate(const Batch<dim>& batch, Parts wanted) {
  with_fastest_cell(batch.reference(),
                    [&](auto cell) { evaluate_on<decltype(cell)>(batch, wanted); });
  if (wanted[fine_scales]) {
    const ReferenceCell<dim>& reference = batch.reference();
    Simd* const fine = part[fine_scales];
    std::fill_n(fine, reference.pressure.size(), Simd{});
    for_each_coarse_weight(
        reference, [&](unsigned j, unsigned i, double weight) { fine[j] += weight * nodal[i]; });
    reference.operations->interpolate(Basis::pressure, fine);
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      fine[q] = part[value][q] - fine[q];
    }
  }
}

template <int dim>
template <typename Cell>
void Jet<dim>::evaluate_on(const Batch<dim>& batch, Parts wanted) {
  const Cell cell(batch.reference());
  const unsigned n = cell.n_points();
  for (unsigned i = 0; i < cell.n_nodes(Basis::velocity); ++i) {
    part[value][i] = nodal[i];
  }
  cell.template interpolate<Basis::velocity>(part[value]);
  if (!has_derivatives<dim>(wanted)) {
    return;
  }
  CellField<dim, 1, Basis::velocity, Cell> field(batch);
  cell.differentiate(part[value], field.unit_gradient[0]);
  for (unsigned q = 0; q < n; ++q) {
    const auto in_space = field.gradient(batch.map(q), 0, q);
    for (unsigned d = 0; d < dim; ++d) {
      part[gradient(d)][q] = in_space[d];
    }
    part[laplacian][q] = batch.is_axisymmetric() ? in_space[1] * batch.inverse_radius(q) : Simd{};
  }
  // A constant map can go inside the derivative, which leaves a third of the work.
  const bool has_affine_laplacian = wanted[laplacian] && batch.is_affine();
#pragma GCC unroll 3
  for (unsigned e = 0; e < dim; ++e) {
    if (!has_affine_laplacian) {
      break;
    }
    for (unsigned q = 0; q < n; ++q) {
      Simd sum{};
      for (unsigned d = 0; d < dim; ++d) {
        sum += batch.map(0).inverse[e][d] * part[gradient(d)][q];
      }
      field.value[0][q] = sum;
    }
    typename Cell::UnitGradients derivatives;
    cell.differentiate(field.value[0], derivatives);
    for (unsigned q = 0; q < n; ++q) {
      part[laplacian][q] += derivatives[e][q];
    }
  }
  for (unsigned d = 0; d < dim && wanted[laplacian] && !batch.is_affine(); ++d) {
    cell.differentiate(part[gradient(d)], field.unit_gradient[0]);
    for (unsigned q = 0; q < n; ++q) {
      Simd sum = part[laplacian][q];
      for (unsigned e = 0; e < dim; ++e) {
        sum += field.unit_gradient[0][e][q] * batch.map(q).inverse[e][d];
      }
      part[laplacian][q] = sum;
    }
  }
}

template <int dim>
void Jet<dim>::clear(const Batch<dim>& batch) {
  for (Simd* const values : part) {
    std::fill_n(values, batch.n_points(), Simd{});
  }
}

template <int dim>
void Jet<dim>::integrate(const Batch<dim>& batch, Parts given) {
  const ReferenceCell<dim>& reference = batch.reference();
  const CellOperations<dim>& operations = *reference.operations;
  const unsigned n = batch.n_points();
  CellField<dim, 1> field(batch);
  for (unsigned d = 0; d < dim && given[laplacian]; ++d) {
    for (unsigned q = 0; q < n; ++q) {
      std::array<Simd, dim> flux{};
      flux[d] = part[laplacian][q];
      field.set_flux(batch.map(q), 0, q, flux);
      if (d == 1 && batch.is_axisymmetric()) {
        part[gradient(d)][q] += flux[d] * batch.inverse_radius(q);
      }
    }
    operations.test_gradients(field.unit_gradient[0], part[gradient(d)]);
  }
  for (unsigned q = 0; q < n; ++q) {
    nodal[q] = given[fine_scales] ? part[value][q] + part[fine_scales][q] : part[value][q];
  }
  if (has_derivatives<dim>(given)) {
    for (unsigned q = 0; q < n; ++q) {
      std::array<Simd, dim> flux;
      for (unsigned d = 0; d < dim; ++d) {
        flux[d] = part[gradient(d)][q];
      }
      field.set_flux(batch.map(q), 0, q, flux);
    }
    operations.test_gradients(field.unit_gradient[0], nodal);
  }
  operations.test_values(Basis::velocity, nodal);
  if (given[fine_scales]) {
    Simd* const coarse = part[fine_scales];
    operations.test_values(Basis::pressure, coarse);
    for_each_coarse_weight(
        reference, [&](unsigned j, unsigned i, double weight) { nodal[i] -= weight * coarse[j]; });
  }
}

template <int dim>
void Jet<dim>::add_to(const Batch<dim>& batch, Vector& y, unsigned component,
                      unsigned components) const {
  const auto* const nodes = batch.nodes(Basis::velocity);
  for (unsigned i = 0, n = batch.reference().velocity.size(); i < n; ++i) {
    for (unsigned lane = 0; lane < simd_width; ++lane) {
      y[std::size_t{nodes[i][lane]} * components + component] += nodal[i][lane];
    }
  }
}

template class Jet<2>;
template class Jet<3>;

}  // namespace efflux
