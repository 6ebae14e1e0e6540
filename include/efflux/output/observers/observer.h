#pragma once

#include <efflux/extension/solution_observer.h>
#include <efflux/flow/flow.h>
#include <efflux/output/formats/summary.h>
#include <efflux/output/formats/tables.h>
#include <efflux/output/settings.h>
#include <efflux/problem/fields.h>
#include <efflux/state/ledger.h>
#include <efflux/transport/transport.h>

namespace efflux {

/// What observers are built from. Building one checks its input and touches no file.
template <int dim>
struct OutputContext {
  const Problem<dim>& problem;
  const Space<dim>& space;
  const Flow<dim>& flow;
  const Transport<dim>& transport;
  const OutputSettings& settings;
  const std::filesystem::path& folder;  ///< known from `begin` on
  Tables& tables;
  Ledger& ledger;
  double end_time;
  /// A field that checkpoints carry, as the ledger. It begins as zero, and must be kept complete.
  std::function<Levels&(const std::string& name, Basis basis, unsigned components)> kept_field;
  /// Gives each cell's error indicator, if it is set.
  const std::function<Vector()>& cell_errors;
};

/// Reports on the flow as it goes. It is built anew for each mesh, so it keeps in the ledger and in
/// kept fields whatever must last. All calls are collective.
class Observer {
 public:
  virtual ~Observer() = default;

  /// Before its first step: at the start, after a resume, and after the mesh has changed.
  virtual void begin() {}
  virtual void after_step() {}
  /// Puts on disk whatever the ledger says has been written.
  virtual void before_checkpoint() {}
  /// At the end of a run, after its last checkpoint.
  virtual void finish(Summary& /*summary*/) {}
};

/// "fx,fy" from ("f", 2).
inline std::string component_columns(const std::string& prefix, unsigned dim) {
  return prefix + "x," + prefix + "y" + (dim == 3 ? "," + prefix + "z" : "");
}

/// Whether the flow's last step reached a multiple of the interval.
inline bool has_passed_multiple(const State& state, double interval) {
  const auto count = [&](double time) { return std::floor((time + 1e-6 * state.step) / interval); };
  return interval > 0 && count(state.time) > count(state.time - state.step);
}

/// Whether the next step may reach this time.
inline bool is_about_to_reach(const State& state, double time) {
  return state.step == 0 || state.time + 5 * state.step > time;
}

template <int dim>
std::unique_ptr<Observer> observe_history(const OutputContext<dim>& context);
template <int dim>
std::unique_ptr<Observer> observe_forces(const OutputContext<dim>& context);
template <int dim>
std::unique_ptr<Observer> observe_flow_rates(const OutputContext<dim>& context);
template <int dim>
std::unique_ptr<Observer> observe_scalars(const OutputContext<dim>& context);
template <int dim>
std::unique_ptr<Observer> observe_surface(const OutputContext<dim>& context);
template <int dim>
std::unique_ptr<Observer> observe_probes(const OutputContext<dim>& context);
template <int dim>
std::unique_ptr<Observer> observe_quantities(const OutputContext<dim>& context,
                                             const std::vector<QuantitySettings>& settings,
                                             const FieldReader<dim>& formulas);
template <int dim>
std::unique_ptr<Observer> observe_fields(const OutputContext<dim>& context);

template <int dim>
std::unique_ptr<Observer> observe_cycles(const OutputContext<dim>& context, double period);

/// Runs the SolutionObservers of an outside program.
template <int dim>
using ObserverMaker =
    std::function<std::unique_ptr<SolutionObserver<dim>>(const ObserverContext<dim>&)>;
template <int dim>
std::unique_ptr<Observer> observe_with_added(const OutputContext<dim>& context,
                                             const PartContext<dim>& of_parts,
                                             const std::vector<ObserverMaker<dim>>& makers);
/// Keeps the norms of ErrorTable in the ledger.
template <int dim>
std::unique_ptr<Observer> observe_errors(const OutputContext<dim>& context);

}  // namespace efflux
