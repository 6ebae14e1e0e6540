#include <efflux/steady/surface_newton.h>

#include <efflux/flow/terms/surface_tension.h>
#include <efflux/linear/krylov.h>
#include <efflux/steady/jacobian_factor.h>

#include <numeric>

namespace efflux {

/// What is left of Newton's system for the surfaces. Its unknown is a load of Kinematics, which so
/// preconditions it, and both it and F are over the roots of the nodes' areas.
template <int dim>
class SurfaceSystem {
 public:
  SurfaceSystem(SteadyEquations<dim>& equations, FreeSurface<dim>& surface,
                JacobianFactor<dim, double>& factor, const FlowVector& x,
                const FlowVector& residual, const FlowScales& scales)
      : equations_(equations), surface_(surface), factor_(factor), x_(x), residual_(residual) {
    const double length = space_.sizes.domain_length;
    const double viscosity = equations.velocity_block().weights.viscosity;
    const double tension =
        largest_tension(surface.nodes(), equations.time(), addresses_of(x.scalars));
    const double weight = equations.operators.body_force.largest(equations.time());
    // How fast a bump between the shortest and the longest would flatten.
    const auto rate_for = [=](double shortest) {
      const double bump = std::sqrt(shortest * length);
      return (tension / bump + weight * bump) / viscosity / 4 +
             (scales.top_speed + 1e-3 * viscosity / length) / length;
    };
    const auto rate = [&](const auto& point) { return rate_for(point.spacing()); };
    kinematics_.factorize(rate, x.velocity, rate);
    areas_ = kinematics_.load([](const auto&) { return 1.0; });
    holding_rate_ =
        surface.has_given_volume() ? rate_for(length) / area_of(surface.nodes().faces) : 0;
    // The mean of a vertex's function may be 0.
    roots_.resize(areas_.size());
    const double mean =
        std::reduce(areas_.begin(), areas_.end()) / std::max<std::size_t>(areas_.size(), 1);
    std::transform(areas_.begin(), areas_.end(), roots_.begin(),
                   [mean](double area) { return std::sqrt(std::abs(area) + 0.1 * mean); });
    at_base_ = imbalance(x.velocity);
  }

  /// F, on the mesh as it is.
  Vector imbalance(const Vector& u) const {
    Vector result = kinematics_.flux(u);
    add(result, -holding_rate_ * (space_.sizes.volume - surface_.motion().initial_volume()),
        areas_);
    divide(result, roots_);
    return result;
  }

  /// Sets the shift for this unknown and the flow's answer to it, and returns the change of F. It
  /// leaves the mesh a hair from its place.
  Vector apply(Vector unknown, Vector& shift, FlowVector& answer) {
    multiply(unknown, roots_);
    shift = kinematics_.solve(unknown);
    surface_.motion().extension().extend(shift);
    const double size = std::max(strain_of(space_, shift),
                                 ranks::max(largest_magnitude(shift)) / space_.sizes.domain_width);
    const double step = size > 0 ? 1e-6 / size : 1;
    Vector moved;
    combine(moved, 1, base_, step, shift);
    surface_.place(moved);

    FlowVector x = x_;
    equations_.impose(x);
    FlowVector residual = equations_.residual(x);
    add(residual, -1, residual_);
    add(x, -1, factor_.solve({residual}).front());
    Vector change = imbalance(x.velocity);
    combine(change, 1 / step, change, -1 / step, at_base_);
    add(x, -1, x_);
    scale(answer = std::move(x), 1 / step);
    return change;
  }

  void put_mesh_back() { surface_.place(base_); }

 private:
  SteadyEquations<dim>& equations_;
  const Space<dim>& space_ = equations_.space;
  FreeSurface<dim>& surface_;
  Kinematics<dim>& kinematics_ = surface_.kinematics();
  JacobianFactor<dim, double>& factor_;
  const FlowVector& x_;
  const FlowVector& residual_;
  const Vector base_ = surface_.displacement();
  Vector areas_;
  Vector roots_;
  double holding_rate_;
  Vector at_base_;
};

template <int dim>
SurfaceCorrection correct_with_surface(SteadyEquations<dim>& equations, FreeSurface<dim>& surface,
                                       const FlowVector& x, const FlowVector& residual,
                                       const FlowScales& scales, bool may_shift) {
  constexpr double accuracy = 1e-4;
  constexpr unsigned most_iterations = 600;
  JacobianFactor<dim, double> factor(equations);
  if (!factor.fits_in_memory() ||
      !factor.factorize(scales.slight_shift(), scales.scalars_share_of_shift)) {
    throw SolveError(
        "a steady free surface needs a factorisation, which does not fit in the memory");
  }
  SurfaceCorrection result{factor.solve({residual}).front(), equations.space.zero_velocity(), 0,
                           true};
  scale(result.change, -1);
  if (!may_shift || surface.nodes().size() == 0) {
    return result;
  }

  SurfaceSystem<dim> system(equations, surface, factor, x, residual, scales);
  Vector u;
  combine(u, 1, x.velocity, 1, result.change.velocity);
  Vector right_side = system.imbalance(u);
  scale(right_side, -1);

  Nodes on_every_rank;
  on_every_rank.n_local = right_side.size();
  on_every_rank.n_owned = ranks::is_root() ? right_side.size() : 0;
  FlowVector answer;
  const auto product = [&](const Vector& unknown, Vector& image) {
    image = system.apply(unknown, result.shift, answer);
  };
  const auto remainder = [&](const Vector& /*zero*/, Vector& image) { image = right_side; };
  Vector unknown(right_side.size());
  const Outcome outcome = Krylov().gmres({on_every_rank, product, remainder, {}}, unknown,
                                         {0, most_iterations, 0, accuracy}, most_iterations);
  system.apply(unknown, result.shift, answer);
  system.put_mesh_back();
  add(result.change, 1, answer);
  result.iterations = outcome.iterations;
  result.is_solved = outcome.residual <= 0.1 * outcome.initial_residual;
  return result;
}

template SurfaceCorrection correct_with_surface(SteadyEquations<2>&, FreeSurface<2>&,
                                                const FlowVector&, const FlowVector&,
                                                const FlowScales&, bool);
template SurfaceCorrection correct_with_surface(SteadyEquations<3>&, FreeSurface<3>&,
                                                const FlowVector&, const FlowVector&,
                                                const FlowScales&, bool);

}  // namespace efflux
