#include <efflux/base/error.h>
#include <efflux/schemes/integrators/added_integrator.h>

namespace efflux {
namespace {

Field field_of(const Nodes& nodes, const Vector& x) {
  Field field;
  field.nodes = &nodes;
  field.values.assign(x.begin(), x.end());
  return field;
}

/// Throws RunError unless the field is on these nodes.
Vector vector_of(const Field& field, const Nodes& nodes, const std::string& kind) {
  if (field.nodes != &nodes) {
    throw RunError("the integrator gave another Field where a " + kind + " of this step is needed");
  }
  return {field.values.begin(), field.values.end()};
}

/// The solver's own operators behind StepEquations, for the length of one step.
template <int dim>
class EquationsOfStep final : public StepEquations {
 public:
  EquationsOfStep(const IntegratorContext<dim>& context, const Bdf& bdf, double time,
                  const Vector& last_pressure)
      : context_(context), bdf_(bdf), time_(time), last_pressure_(last_pressure) {}

  double time() const override { return time_; }
  double leading() const override { return bdf_.leading; }
  Field last_pressure() const override { return field_of(space_.pressure_nodes, last_pressure_); }
  Field& kept_field(unsigned index) override { return kept.at(index); }

  Field solve_momentum(const Field& pressure) override {
    context_.velocity_step.prepare(bdf_, time_,
                                   vector_of(pressure, space_.pressure_nodes, "pressure"));
    velocity = &context_.velocity_step.solve(time_);
    return field_of(space_.velocity_nodes, *velocity);
  }

  Field solve_poisson(const Field& u) override {
    Vector load = tested_divergence(u);
    scale(load, -1);
    Vector phi = space_.zero_pressure();
    context_.flow.iterations.pressure += context_.operators.solve_poisson(load, phi);
    context_.operators.closed.remove_means(phi);
    return field_of(space_.pressure_nodes, phi);
  }

  Field divergence(const Field& u) override {
    Vector projected = space_.zero_pressure();
    context_.operators.mass_solver().solve(tested_divergence(u), projected);
    return field_of(space_.pressure_nodes, projected);
  }

  Vector* velocity = nullptr;  ///< of the last solve
  std::vector<Field> kept;

 private:
  Vector tested_divergence(const Field& u) const {
    Vector integrals;
    Forms<dim>::test_divergence(space_, vector_of(u, space_.velocity_nodes, "velocity"), integrals);
    context_.operators.closed.remove_totals(integrals);
    return integrals;
  }

  const IntegratorContext<dim>& context_;
  const Space<dim>& space_ = context_.flow.space;
  const Bdf& bdf_;
  double time_;
  const Vector& last_pressure_;
};

}  // namespace

Field& Field::add(double factor, const Field& other) {
  if (nodes != other.nodes) {
    throw RunError("the integrator adds Fields of two kinds");
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] += factor * other.values[i];
  }
  return *this;
}

Field& Field::operator*=(double factor) {
  for (double& value : values) {
    value *= factor;
  }
  return *this;
}

double Field::norm() const {
  return nodes == nullptr
             ? 0
             : nodes->norm({values.begin(), values.end()}) / std::sqrt(nodes->n_global);
}

template <int dim>
AddedIntegrator<dim>::AddedIntegrator(const IntegratorContext<dim>& given,
                                      std::unique_ptr<TimeIntegrator<dim>> method)
    : Multistep<dim>(given), method_(std::move(method)) {
  for (unsigned i = 0; i < method_->n_kept_fields(); ++i) {
    kept_.push_back(&this->flow.field("kept/" + std::to_string(i), Basis::pressure, 1, 1));
  }
}

template <int dim>
Vector& AddedIntegrator<dim>::solve(const std::vector<double>& steps, double time,
                                    Vector& pressure) {
  Flow<dim>& flow = this->flow;
  const Nodes& nodes = flow.space.pressure_nodes;
  const Bdf bdf(steps);
  flow.begin_step(bdf, time);
  EquationsOfStep<dim> equations(this->context, bdf, time, pressure);
  for (const Levels* kept : kept_) {
    equations.kept.push_back(field_of(nodes, kept->front()));
  }

  pressure = vector_of(method_->step(equations), nodes, "pressure");
  flow.closed_regions.remove_means(pressure);
  if (equations.velocity == nullptr) {
    throw RunError("the integrator has not solved the momentum equation");
  }
  flow.examine(*equations.velocity, steps[0]);
  for (unsigned i = 0; i < kept_.size(); ++i) {
    kept_[i]->front() = vector_of(equations.kept[i], nodes, "pressure");
  }
  return *equations.velocity;
}

template class AddedIntegrator<2>;
template class AddedIntegrator<3>;

}  // namespace efflux
