#pragma once

#include <efflux/flow/flow.h>
#include <efflux/simulation/setup/settings.h>
#include <efflux/state/ledger.h>
#include <efflux/transport/transport.h>

namespace efflux {

/// Chooses steps from their local errors, which it estimates from the distance between the new
/// level of each field and a polynomial through the earlier ones. All calls are collective.
template <int dim>
class ErrorControl {
 public:
  /// Has the flow keep one more level than the scheme needs.
  ErrorControl(const Settings& settings, Flow<dim>& flow, const Transport<dim>& transport,
               bool is_split, Ledger& ledger);

  /// While the first, tiny steps resolve what no mesh does.
  bool is_starting() const { return flow_.state().time < start_; }

  /// The longest step that should pass.
  double proposal() const { return std::max(proposal_, least_step_); }

  /// Judges the step that has taken the flow on from `before`, and makes the next proposal.
  bool accepts(const State& before);

  std::size_t rejected_steps() const { return rejected_steps_; }

 private:
  double relative_error(const State& before, const std::vector<double>& steps) const;

  const TimeSettings& time_;
  const Flow<dim>& flow_;
  const Transport<dim>& transport_;
  const unsigned order_;
  const bool is_split_;
  const double start_;       ///< its end
  const double least_step_;  ///< with which the run begins, and crosses a jump in its data
  double& proposal_;
  std::size_t& rejected_steps_;
  std::size_t& forced_steps_;  ///< in a row
};

}  // namespace efflux
