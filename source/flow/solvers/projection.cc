#include <efflux/flow/forms/forms.h>
#include <efflux/flow/forms/momentum_operator.h>
#include <efflux/flow/solvers/projection.h>
#include <efflux/linear/krylov.h>

namespace efflux {
namespace {

/// Solves (u, v) = load for a local load. u comes in as a guess, and goes out complete.
template <int dim>
void solve_mass(const Space<dim>& space, const Vector& load, Vector& u) {
  const Nodes& nodes = space.velocity_nodes;
  MomentumOperator<dim> mass(space);
  mass.weights.mass = 1;

  // The lumped mass matrix preconditions. That of a simplex or at an axis is singular, so there the
  // nodes share alike.
  Vector lumped;
  mass.apply(Vector(load.size(), 1.0), lumped);
  if (space.reference.kind.is_simplex || space.geometry.is_axisymmetric) {
    set_zero(lumped, load.size());
    for (const Batch<dim>& batch : space.batches) {
      std::array<Simd, dim> share;
      share.fill(batch.volume() / static_cast<double>(nodes.per_cell));
      for (unsigned i = 0; i < nodes.per_cell; ++i) {
        scatter_add<dim>(share, batch.nodes(Basis::velocity)[i], lumped.data());
      }
    }
  }
  nodes.sum_copies(lumped);
  const auto precondition = [&](Vector& local) {
    nodes.assemble(local);
    for (std::size_t i = 0; i < local.size(); ++i) {
      local[i] /= std::abs(lumped[i]);
    }
    nodes.fill_links(local);
  };
  const auto product = [&](const Vector& v, Vector& result) {
    mass.apply(v, result);
    precondition(result);
  };
  const auto residual = [&](const Vector& x, Vector& result) {
    mass.apply(x, result);
    combine(result, 1, load, -1, result);
    precondition(result);
  };
  Krylov().gmres({nodes, product, residual, residual}, u, {1e-13, 1000}, 10).require("start value");
}

}  // namespace

template <int dim>
Vector project(const Space<dim>& space, const VectorField<dim>& velocity, double time) {
  Vector load = space.zero_velocity();
  Forms<dim>::add_source(space, velocity, time, load);
  Vector u = space.interpolate(velocity, time);
  solve_mass(space, load, u);
  return u;
}

template Vector project(const Space<2>&, const VectorField<2>&, double);
template Vector project(const Space<3>&, const VectorField<3>&, double);

}  // namespace efflux
