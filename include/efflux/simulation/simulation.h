#pragma once

#include <efflux/output/observers/observer.h>
#include <efflux/simulation/discretization.h>
#include <efflux/simulation/flow_solver.h>
#include <efflux/simulation/monitors/divergence_watch.h>
#include <efflux/simulation/monitors/error_control.h>
#include <efflux/simulation/monitors/mass_watch.h>
#include <efflux/simulation/monitors/step_watch.h>
#include <efflux/state/checkpoints/checkpoint.h>

namespace efflux {

/// Owns the mesh, the state, and everything that is derived from the mesh.
///
/// To start, to resume and to adapt are one step: choose the mesh, build all that depends on it,
/// and fill the state. Nothing that was built on an earlier mesh survives that, so do not keep what
/// the accessors return across it. The loops drive a Simulation. All calls are collective.
template <int dim>
class Simulation {
 public:
  explicit Simulation(const Setup<dim>& given) : setup(given) {}

  /// Begins a run on the input's mesh. It checks what is left of the input, computes nothing, and
  /// touches no file. Checkpoints will carry `totals`.
  void set_up(const Resolution& resolution, Ledger totals);
  /// After that, computes the values at time 0.
  void start();

  /// Begins a run on the mesh of a checkpoint, with its state. It touches no file.
  void resume(const Resolution& resolution, Ledger totals, Checkpoint& checkpoint);

  /// Refines and coarsens the marked cells between two steps, and carries the state over.
  void adapt(const Marks& marks);
  /// In place of that at time 0: computes the first values anew on the finer cells.
  void start_again(const Marks& marks);
  /// Once another flow has had the boundary models, makes them serve this one again.
  void take_back_boundary_models();

  /// Opens the tables. Before it changes any, it refuses those that a resumed run cannot go on
  /// with.
  void open(const std::filesystem::path& folder);
  /// Once the state is filled and the tables are open, before the first step.
  void begin();
  /// Shows a finished step to the observers.
  void observe();
  /// With all the output so far on disk.
  void write_checkpoint(const std::filesystem::path& path);

  /// All that is built on a Discretization for one run.
  struct Parts {
    explicit Parts(Simulation& owner);

    FlowSolver<dim> solver;
    std::optional<ErrorControl<dim>> error_control;  ///< if the steps follow their errors
    DivergenceWatch<dim> divergence_watch;
    MassWatch<dim> mass_watch;
    StepWatch<dim> step_watch;
    std::vector<std::unique_ptr<Observer>> observers;
  };
  Parts& parts() { return *parts_; }
  Flow<dim>& flow() { return parts_->solver.flow; }
  SharedOperators<dim>& operators() { return discretization_->operators; }
  const Space<dim>& space() const { return discretization_->space; }
  const DrivingData& data() const { return *data_; }
  Tables& tables() { return *tables_; }
  const std::filesystem::path& folder() const { return folder_; }

  const Setup<dim>& setup;
  State state;
  Ledger ledger;  ///< the totals of the observers and the monitors
  Profile profile;
  /// If set, it gives the VTU files each cell's error indicator.
  std::function<Vector()> cell_errors;

 private:
  void forget_run(const Resolution& resolution, Ledger totals);
  /// Drops all that was derived, lets `choose_mesh` replace the discretisation, and builds on that.
  /// The fields are then declared, and zero.
  void prepare(const std::function<void()>& choose_mesh);
  /// Replaces the discretisation by one on the forest after the marks.
  void change_cells(const Marks& marks, CellCargo* cargo);
  void read_earlier_run();
  void discretize(std::shared_ptr<Forest<dim>> forest, double time);
  std::shared_ptr<Forest<dim>> restore_forest(Checkpoint& checkpoint) const;

  Resolution resolution_{};
  std::optional<unsigned>
      reusable_refinements_;  ///< of the discretisation, while it is the input's
  std::filesystem::path folder_;
  bool has_begun_ = false;
  std::optional<Tables> tables_;
  std::unique_ptr<Discretization<dim>> discretization_;
  std::optional<DrivingData> data_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace efflux
