#pragma once

#include <efflux/flow/flow.h>
#include <efflux/simulation/setup/driving_data.h>
#include <efflux/state/ledger.h>
#include <efflux/transport/transport.h>

#include <deque>

namespace efflux {

/// Warns if the step is too long for the data or for the flow, and names one that would do.
///
/// A field that changes at a rate omega is (omega tau)^J from the polynomial through its J earlier
/// levels, and a BDF of order J has 1 / (J + 1) of that as its error. This is taken for u, p
/// and the scalars, relative to the largest that each becomes in the run. All calls are collective.
template <int dim>
class StepWatch {
 public:
  StepWatch(const Setup<dim>& setup, Flow<dim>& flow, const Transport<dim>& transport,
            const DrivingData& data, Ledger& ledger);

  /// Before a run with equal steps.
  void check_data(double step) const;

  /// Once the flow has its first level, or that of a checkpoint.
  void begin();
  /// The pressure jumps by the change in the mesh's error, which is no fault of the step.
  void note_new_mesh() { pressure_.steps_to_skip = 2 * order_ + 4; }
  void observe();

  /// At the end of a run that is not steady.
  void finish() const;

 private:
  /// What is known of one field. Sizes are root mean squares over the nodes.
  struct Record {
    /// Keeps `n_levels` levels of its own, since a scheme may keep none of the pressure.
    Record(const std::string& name, Basis basis, unsigned components, unsigned n_levels,
           Flow<dim>& flow, Ledger& ledger);

    const Nodes& nodes;
    Levels& levels;
    std::vector<double*> times;
    std::size_t& n_known;        ///< of those
    std::size_t& steps_to_skip;  ///< until a jump or a kink has left the levels
    double& tail;                ///< a fading bound on what it leaves behind
    double& size;
    double& error;
    double& error_time;
    double& error_step;
  };

  /// Adds the level, and returns its distance from the earlier ones' polynomial, or 0.
  double take_level(Record& record, const Vector& level);
  void note_error(Record& record, double error);
  void observe_scalars();
  bool meets_break(bool only_of_velocity) const;

  const Flow<dim>& flow_;
  const Transport<dim>& transport_;
  const DrivingData& data_;
  const bool is_on_;
  const unsigned order_;
  const bool has_outlets_;
  const double decay_;  ///< the rate at which the walls damp an error; 0 if they may not
  Record velocity_;
  Record pressure_;
  std::deque<Record> scalars_;
  double& first_pressure_level_;
};

}  // namespace efflux
