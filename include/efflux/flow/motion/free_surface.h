#pragma once

#include <efflux/base/bdf.h>
#include <efflux/flow/motion/boundary_motion.h>
#include <efflux/flow/motion/kinematics.h>
#include <efflux/state/running_integral.h>
#include <efflux/state/state.h>

namespace efflux {

/// Moves the mesh with its free surfaces, and keeps the nodes' displacement in the state.
///
/// A step extrapolates the nodes, and the flow takes its step on that mesh. The nodes are then
/// shifted so that their backward difference follows the new velocity. All calls are collective.
template <int dim>
class FreeSurface {
 public:
  /// The mesh goes to where it is at the start.
  FreeSurface(const Space<dim>& space, BoundaryMotion<dim>& motion, State& state, unsigned order);
  FreeSurface(const FreeSurface&) = delete;
  FreeSurface& operator=(const FreeSurface&) = delete;
  ~FreeSurface();

  const SurfaceNodes<dim>& nodes() const { return *nodes_; }
  Kinematics<dim>& kinematics() { return *kinematics_; }
  const BoundaryMotion<dim>& motion() const { return motion_; }

  /// Sets the level of time 0.
  void start();
  /// After something else has filled the state.
  void refresh();
  /// After a change of the cells, which has interpolated the inner nodes.
  void fit_to_new_cells();

  /// Extrapolates the nodes. The mesh is there at `time`, until the step is finished.
  void begin_step(const Bdf& bdf, double time);
  /// The shift from there that this velocity would cause. It is the one that carries the surface's
  /// shape along in this step.
  Vector foresee(const Vector& u, const typename Kinematics<dim>::Field& sinking_rate);
  /// Adds the new level, and moves the mesh there. Throws SolveError.
  void finish_step(const Vector& u, double time);

  /// A steady flow has no steps, and sets the displacement itself.
  bool is_steady = false;
  /// Whether the surface tension acts.
  bool has_tension = true;
  const Vector& displacement() const { return levels_.front(); }
  /// Throws Tangle.
  void place(const Vector& displacement);

  /// The largest gradient of the last step's displacement.
  double last_strain() const { return last_strain_; }
  /// The node of a surface that moved furthest in it.
  Point<dim> fastest_place() const;
  std::optional<Point<dim>> near_contact() const;

  /// Whether no fluid enters or leaves but through given velocities, so that they set the volume.
  bool has_given_volume() const;
  /// The volume, less the initial one and what has come in, over the initial one.
  double volume_drift() const;
  /// What the steps have added to keep the volume of a closed domain, likewise.
  double restored_volume() const { return restored_ / motion_.initial_volume(); }

 private:
  const Vector& displacement_at(double time);
  Vector relative_velocity(const Vector& u);
  /// Adds to the shift what keeps the volume, and counts what has come in.
  void keep_volume(const Vector& u, Vector& shift);

  const Space<dim>& space_;
  BoundaryMotion<dim>& motion_;
  State& state_;
  unsigned order_;
  Levels& levels_;
  std::optional<SurfaceNodes<dim>> nodes_;
  std::optional<Kinematics<dim>> kinematics_;
  double& restored_ = state_.totals.number("surface/restored");
  RunningIntegral inflow_{state_.totals, "surface/inflow/"};  ///< the volume that has come in
  double last_strain_ = 0;

  // Of the step under way.
  struct Step {
    Bdf bdf;
    double time;
    Vector predicted;
    bool is_factorized = false;
  };
  std::optional<Step> step_;
  std::optional<double> finished_at_;  ///< until the state has that time
};

}  // namespace efflux
