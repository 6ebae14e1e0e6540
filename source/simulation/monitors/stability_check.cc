#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/output/modes.h>
#include <efflux/simulation/monitors/stability_check.h>

namespace efflux {
namespace {

/// On the top speed and the passages' width. Kolmogorov's flow is unstable from about this.
constexpr double least_unstable_reynolds_number = 10;

/// Whether its pressure lags its flow rate, so that it would have modes of its own.
bool has_memory(const LumpedModel& model, double time) {
  const std::vector<double> history(model.n_variables());
  return model.law({time, 1, history}).impedance != model.steady_law(time).impedance;
}

}  // namespace

template <int dim>
StabilityCheck<dim>::StabilityCheck(Simulation<dim>& simulation) : simulation_(simulation) {
  if (settings_.stability.modes == 0) {
    return;
  }
  const Section& section = settings_.stability.section;
  for (const LumpedBoundary* outlet : simulation.operators().outlets.boundaries) {
    if (has_memory(*outlet->model, settings_.time.end)) {
      section.fail("Modes", "the modes cannot take in the boundary " + in_quotes(outlet->name) +
                                ", whose pressure lags its flow rate, as with a Capacitance");
    }
  }
  if (!spectrum_may_fit(simulation.space(), scalars_of(simulation.setup.problem).size())) {
    section.fail("Modes",
                 "the modes need a factorisation, which would not fit in the memory; "
                 "check the stability on a coarser mesh");
  }
}

template <int dim>
void StabilityCheck<dim>::run(SteadySearch<dim>& search) {
  Spectrum spectrum;
  try {
    spectrum = find_spectrum(search.equations(), search.linearize(), settings_.stability.modes);
    if (spectrum.modes.empty()) {
      throw SolveError("no eigenvalue was found");
    }
  } catch (const SolveError& error) {
    throw RunError("the steady flow was found, but not its stability: " +
                   std::string(error.what()));
  }
  write_modes(spectrum.modes, simulation_.space(), simulation_.setup.problem, simulation_.folder());
  for (std::size_t index = 0; index < spectrum.modes.size(); ++index) {
    const std::complex<double> value = spectrum.modes[index].eigenvalue;
    log::line("Mode      " + std::to_string(index + 1) + ": growth rate " + to_text(value.real()) +
              ", angular frequency " + to_text(value.imag()));
  }
  leading_ = spectrum.modes.front().eigenvalue;
  is_unstable_ = leading_->real() > spectrum.neutral_rate;
  if (is_unstable_ && settings_.sweep_role != SweepRole::trial) {
    warn_of_growth();
  }
  if (!spectrum.is_certain) {
    log::warning(
        "the search for modes could not confirm all that it saw, so one that grows faster may be "
        "missing from eigenvalues.csv. A run with Problem/Steady = false would show it.");
  }
  if (search.has_feedback()) {
    log::warning(
        "a boundary model answers the flow, but the modes take its data as fixed. A run with "
        "Problem/Steady = false would show an instability that comes from that.");
  }
}

template <int dim>
void StabilityCheck<dim>::warn_of_growth() const {
  const std::string growth = "this steady flow is unstable: a disturbance doubles in a time of " +
                             to_text(std::log(2) / leading_->real(), 3);
  if (leading_->imag() > 0) {
    log::warning(growth + ", and has a period of " + to_text(2 * M_PI / leading_->imag(), 3) +
                 ". The real flow would oscillate, as a wake does that sheds vortices, and have " +
                 "other forces and losses than these. Set Problem/Steady = false to compute it.");
  } else {
    log::warning(growth + ", and does not oscillate. The real flow would drift to another state, " +
                 "often a steady one that is less symmetric. To find that, set Problem/Steady = " +
                 "false, and give an Initial velocity that is not symmetric.");
  }
}

template <int dim>
void StabilityCheck<dim>::note_if_unchecked(SteadySearch<dim>& search) const {
  if (leading_ || simulation_.flow().is_frozen) {
    return;
  }
  const FlowScales scales(search.equations(), search.linearize());
  if (scales.reynolds_number > least_unstable_reynolds_number) {
    log::note("the stability of this flow was not checked. At a Reynolds number of " +
              to_text(std::round(scales.reynolds_number)) + " (" + scales.reynolds_basis() +
              ") the real flow may oscillate, or settle in another state. To find out, set " +
              "Stability/Modes = 1.");
  }
}

template <int dim>
void StabilityCheck<dim>::report(Summary& summary) const {
  summary.add("stability", !leading_ ? "not checked" : is_unstable_ ? "unstable" : "stable");
  if (leading_) {
    summary.add("growth_rate", leading_->real());
    summary.add("angular_frequency", leading_->imag());
  }
}

template class StabilityCheck<2>;
template class StabilityCheck<3>;

}  // namespace efflux
