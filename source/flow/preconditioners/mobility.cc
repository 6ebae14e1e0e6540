#include <efflux/base/ranks.h>
#include <efflux/discretization/kernels/cell_field.h>
#include <efflux/flow/forms/low_order.h>
#include <efflux/flow/forms/pressure_operator.h>
#include <efflux/flow/preconditioners/mobility.h>
#include <efflux/linear/algebraic_multigrid.h>
#include <efflux/linear/krylov.h>

namespace efflux {
namespace {

/// Sets the matrix, as sparse as it can be, and the assembled load.
template <int dim>
LocalMatrix<double> mobility_system(const Space<dim>& space, double mass, double viscosity,
                                    Vector& load) {
  const Nodes& nodes = space.velocity_nodes;
  const auto matrix_of = [&](double of_mass, double of_diffusion) {
    if (space.reference.kind.is_simplex) {
      return PressureOperator<dim>{space, of_mass, of_diffusion}.matrix(Basis::velocity);
    }
    LocalMatrix<double> matrix(nodes, 1, space.reference.velocity.sub_cells);
    const LowOrderForm<dim> form(space, Basis::velocity, nullptr);
    for (const Batch<dim>& batch : space.batches) {
      form.add(batch, {of_mass + Simd{}, of_diffusion + Simd{}, Simd{}}, matrix);
    }
    return matrix;
  };
  matrix_of(1, 0).multiply(Vector(nodes.n_local, 1.0), load);
  nodes.assemble(load);
  return matrix_of(mass, viscosity);
}

template <int dim>
Vector nodal_mobility(const Space<dim>& space, double mass, double viscosity) {
  const Nodes& nodes = space.velocity_nodes;
  Vector load;
  LocalMatrix<double> matrix = mobility_system(space, mass, viscosity, load);
  space.constraints.project(matrix);
  const auto multiply = [&](const Vector& x, Vector& result) {
    matrix.multiply(x, result);
    nodes.assemble(result);
  };
  Vector is_free(nodes.n_local, 1.0);
  for (const Nodes::Link& link : nodes.links) {
    is_free[link.node] = 0;
  }
  for (const auto& given : space.constraints.given()) {
    is_free[given.node] = 0;
  }
  efflux::multiply(load, is_free);
  const auto multigrid = make_algebraic_multigrid(matrix);
  Vector rest;
  const auto precondition = [&](Vector& result) {
    multigrid->apply(rest, result);
    efflux::multiply(result, is_free);
  };
  const auto product = [&](const Vector& x, Vector& result) {
    multiply(x, rest);
    precondition(result);
  };
  const auto residual = [&](const Vector& x, Vector& result) {
    multiply(x, rest);
    combine(rest, 1, load, -1, rest);
    precondition(result);
  };
  Vector m(nodes.n_local);
  Krylov().gmres({nodes, product, residual, {}}, m, {0, 100, 0, 1e-4});
  nodes.fill_links(m);
  return m;
}

}  // namespace

template <int dim>
std::vector<Simd> wall_mobility(const Space<dim>& space, double mass, double viscosity) {
  const Vector nodal = nodal_mobility(space, mass, viscosity);
  std::vector<Simd> means;
  for (const Batch<dim>& batch : space.batches) {
    const CellField<dim, 1> m(batch, nodal);
    Simd mean{};
    for (unsigned q = 0; q < m.n_points(); ++q) {
      mean += batch.unit_weight(q) * m.value[0][q];
    }
    // That of a channel far narrower than any cell keeps the Poisson problem definite.
    const double least = 1 / (mass + 100 * viscosity / std::pow(space.sizes.shortest_edge, 2));
    means.push_back(lane_wise_max(mean, least + Simd{}));
  }
  return means;
}

template std::vector<Simd> wall_mobility(const Space<2>&, double, double);
template std::vector<Simd> wall_mobility(const Space<3>&, double, double);

}  // namespace efflux
