#include <efflux/adaptivity/divergence_transfer.h>
#include <efflux/discretization/node_shares.h>
#include <efflux/flow/forms/forms.h>

namespace efflux {
namespace {

const std::string divergences_name = "adapt/divergence";

/// Calls visit(level, time) for each level of the velocity, with the mesh where it was then.
template <int dim, typename Visit>
void for_each_level(SharedOperators<dim>& operators, const State& state, const Visit& visit) {
  const std::size_t n_levels = state.fields.at("velocity").levels.size();
  double time = state.time;
  for (unsigned level = 0; level < n_levels; ++level) {
    operators.move_mesh_to(time);
    visit(level, time);
    const double spacing = level < state.spacings.size() ? state.spacings[level] : 0;
    if (spacing == 0) {
      break;
    }
    time = time - spacing > 1e-9 * state.time ? time - spacing : 0;
  }
  operators.move_mesh_to(state.time);
}

/// Finds the velocity D^-1 B^T psi with a given divergence, where D is the lumped mass matrix and B
/// the divergence. The Poisson matrix is close to B D^-1 B^T, and preconditions it.
template <int dim>
class GradientCorrection {
 public:
  explicit GradientCorrection(SharedOperators<dim>& operators) : operators_(operators) {
    const ReferenceCell<dim>& reference = space_.reference;
    std::vector<Simd> integrals(CellOperations<dim>::capacity);
    std::transform(reference.weights.begin(), reference.weights.end(), integrals.begin(),
                   [](double weight) { return weight + Simd{}; });
    reference.operations->test_values(Basis::velocity, integrals.data());
    std::vector<double> weights(reference.velocity.size());
    std::transform(integrals.begin(), integrals.begin() + weights.size(), weights.begin(),
                   [](const Simd& integral) { return integral[0]; });
    inverse_masses_ = inverse_node_volumes(space_, Basis::velocity, weights);

    // A psi on the natural boundary pushes the thin layer of mass that its nodes have.
    const double layer = 1.0 / (reference.degree * (reference.degree + 1));
    for (const BoundaryFace<dim>* face : space_.faces_where(&BoundaryCondition<dim>::is_natural)) {
      for (const auto& point : face->points) {
        point.test_pressure(1 / (layer * point.depth), stiffness_);
      }
    }
    space_.pressure_nodes.assemble(stiffness_);
  }

  /// The divergence is assembled. What this leaves of it is a thousandth.
  Vector operator()(const Vector& divergence) {
    const auto product = [&](const Vector& psi, Vector& result) {
      result = precondition(divergence_of(velocity_of(psi)));
    };
    const auto residual = [&](const Vector& psi, Vector& result) {
      Vector rest = divergence_of(velocity_of(psi));
      combine(rest, 1, divergence, -1, rest);
      result = precondition(rest);
    };
    Vector psi = space_.zero_pressure();
    const Outcome outcome =
        Krylov().gmres({space_.pressure_nodes, product, residual, {}}, psi, {0, 60, 0, 1e-3});
    return outcome.residual < outcome.initial_residual ? velocity_of(psi) : space_.zero_velocity();
  }

 private:
  Vector velocity_of(const Vector& psi) const {
    Vector u = space_.zero_velocity();
    operators_.coupling().add_forces(1, psi, Vector(operators_.outlets.size()), u);
    space_.velocity_nodes.assemble(u);
    for (std::size_t k = 0; k < u.size(); ++k) {
      u[k] *= inverse_masses_[k / dim];
    }
    space_.constraints.project(u);
    space_.velocity_nodes.fill_links(u);
    return u;
  }

  Vector divergence_of(const Vector& u) const {
    Vector divergence;
    operators_.coupling().test_divergence(u, divergence);
    return divergence;
  }

  Vector precondition(Vector residual) const {
    operators_.closed.remove_totals(residual);
    Vector psi;
    operators_.elliptic_solver(0).approximate(residual, psi);
    for (const unsigned node : operators_.natural.nodes()) {
      psi[node] = stiffness_[node] > 0 ? residual[node] / stiffness_[node] : 0;
    }
    space_.pressure_nodes.fill_links(psi);
    operators_.closed.remove_means(psi);
    return psi;
  }

  SharedOperators<dim>& operators_;
  const Space<dim>& space_ = operators_.space;
  Vector inverse_masses_;
  Vector stiffness_ = space_.zero_pressure();
};

}  // namespace

template <int dim>
Levels& declare_divergences(const LocalMesh<dim>& mesh, State& state) {
  return state.field(mesh, divergences_name, Basis::pressure, 1,
                     state.fields.at("velocity").levels.size(), Storage::none);
}

template <int dim>
void record_divergences(SharedOperators<dim>& operators, State& state) {
  Levels& divergences = declare_divergences(operators.space.mesh, state);
  for_each_level(operators, state, [&](unsigned level, double /*time*/) {
    Vector integrals;
    operators.coupling().test_divergence(state.fields.at("velocity").levels[level], integrals);
    operators.mass_solver().solve(integrals, divergences[level]);
  });
}

template <int dim>
void restore_divergences(SharedOperators<dim>& operators, State& state) {
  const Space<dim>& space = operators.space;
  for_each_level(operators, state, [&](unsigned level, double time) {
    Vector& u = state.fields.at("velocity").levels[level];
    if (time > 0) {  // the initial velocity need not fit the boundary
      space.constraints.impose(u, time);
    }
    Vector wanted;
    PressureOperator<dim>{space, 1, 0}.apply(state.fields.at(divergences_name).levels[level],
                                             wanted);
    space.pressure_nodes.assemble(wanted);
    Vector found;
    operators.coupling().test_divergence(u, found);
    add(wanted, -1, found);
    add(u, 1, GradientCorrection<dim>(operators)(wanted));
  });
  state.fields.erase(divergences_name);
}

template Levels& declare_divergences(const LocalMesh<2>&, State&);
template Levels& declare_divergences(const LocalMesh<3>&, State&);
template void record_divergences(SharedOperators<2>&, State&);
template void record_divergences(SharedOperators<3>&, State&);
template void restore_divergences(SharedOperators<2>&, State&);
template void restore_divergences(SharedOperators<3>&, State&);

}  // namespace efflux
