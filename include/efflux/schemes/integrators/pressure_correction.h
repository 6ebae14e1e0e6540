#pragma once

#include <efflux/flow/start_values.h>
#include <efflux/schemes/integrators/splitting_guard.h>
#include <efflux/schemes/integrators/traction_lifting.h>

namespace efflux {

/// The four-part step of Scheme, with that scheme's coefficients.
template <int dim>
class PressureCorrection : public Integrator<dim> {
 public:
  PressureCorrection(const IntegratorContext<dim>& context, std::unique_ptr<Scheme<dim>> scheme);

  void start() override;
  void resume() override;
  void advance(double step, double time) override;

  std::optional<typename Scheme<dim>::Advice> advice(double step) const override;
  bool has_splitting_error() const override { return true; }
  bool has_splitting_guard() const override { return true; }
  std::optional<Lifted> lifted() const override { return lifting_.lifted(); }
  bool knows_outlets() const override { return true; }
  std::string remedy_for_lost_mass() const override;
  std::vector<std::string> remedies_for_instability() const override;

 private:
  void build_solvers();
  void take_given_level(StartValues values);
  void project_given_level();

  std::vector<double> increment_weights(const Bdf& bdf) const;
  /// Has the outlets' tractions balance phi#, on top of these pressures.
  void impose_outlet_pressures(const Bdf& bdf, Vector pressures);
  /// These three are SplittingGuard::Solves.
  Vector* solve_split(const Bdf& bdf, double step, double time, Vector& balanced);
  Vector& solve_coupled(const Bdf& bdf, double step, double time, Vector& balanced);
  void project_levels(const Bdf& bdf, double time);

  Vector& solve_velocity(const Bdf& bdf, double time);
  void solve_increment(const Bdf& bdf, double time);
  void add_outlet_increments(const Bdf& bdf, const Vector& velocity);
  void project_divergence(const Bdf& bdf, double time);
  void update_pressure(const Bdf& bdf, Vector& balanced);
  void update_wall_pressure(const Bdf& bdf);

  auto boundary_stress(double step_over_beta) const {
    return [this, step_over_beta](const Tensor<1, dim>& gradient, const Tensor<1, dim>& normal) {
      return scheme_->boundary_stress(gradient, normal, step_over_beta);
    };
  }
  double chi() const { return chi_ * context_.velocity_step.viscosity_factor(); }
  bool increment_is_given() const {
    return increment_mass_ == 0 && !flow_.space.boundaries.is_closed();
  }

  IntegratorContext<dim> context_;
  SharedOperators<dim>& operators_ = context_.operators;
  Flow<dim>& flow_ = context_.flow;
  const std::unique_ptr<Scheme<dim>> scheme_;
  const double chi_ = context_.settings.rotational_factor * scheme_->rotational_weight();
  const double grad_div_ = scheme_->grad_div_weight();
  const double increment_mass_ = scheme_->increment_mass();
  TractionLifting<dim> lifting_{context_, increment_is_given()};
  SplittingGuard<dim> guard_{flow_, context_.settings, context_.profile};

  // In the state.
  Levels& scalar(const std::string& name, unsigned n_levels) {
    return flow_.field(name, Basis::pressure, 1, n_levels);
  }
  Levels& pressure_ = scalar("pressure", 1);
  Levels& increment_ = scalar("increment", 2);                        ///< phi
  Levels& projected_divergence_ = scalar("projected_divergence", 2);  ///< -dq
  Levels& gauge_ = scalar("gauge", 1);                                ///< q, the sum of dq
  Levels& balanced_ = scalar("balanced_pressure", 1);  ///< p, unless there is a grad-div term
  // Of the steps that made the increments.
  double& step_over_beta_ = flow_.state().totals.number("step_over_beta/0");
  double& older_step_over_beta_ = flow_.state().totals.number("step_over_beta/1");

  // Of the level that is being computed.
  Vector next_pressure_;
  Vector next_balanced_;
  Vector next_increment_;
  Vector next_projected_divergence_;
  Vector predicted_pressure_;  ///< p + phi#
  Vector scratch_;
};

}  // namespace efflux
