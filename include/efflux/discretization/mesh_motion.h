#pragma once

#include <efflux/base/bdf.h>
#include <efflux/discretization/space.h>

#include <deque>

namespace efflux {

/// The user's formulas for where the nodes go.
template <int dim>
struct Displacement {
  VectorField<dim> field;  ///< of the undisplaced position and the time; empty means none
  bool changes_in_time = false;
  std::string where;  ///< it was given, for messages
};

/// Moves the nodes of a space to x = X + d(X, t), with X their undisplaced positions. The boundary
/// must keep the shape that it has at t = 0, and periodic sides must move alike.
///
/// A nodal value travels with its node, so its rate of change is u_t + (w . grad) u, with w the
/// mesh's velocity. The convection term takes that out again, by having u - w as its wind.
/// All calls are collective, and throw InputError for a displacement that breaks the rules.
template <int dim>
class MeshMotion {
 public:
  MeshMotion(Space<dim>& space, Displacement<dim> displacement);

  virtual ~MeshMotion() = default;

  /// Does nothing if the mesh is there already.
  void move_to(double time);

  /// Looks at some times up to `end_time`, so that a run need not fail on its way. Moves nothing.
  virtual void check_until(double end_time);

  /// Where the nodes were at the given level, for a step to `time`. Level 0 is the last before it.
  Vector positions_at_level(const Bdf& bdf, double time, unsigned level);

  /// w = Dx, by the step's own backward differences. Complete.
  Vector velocity(const Bdf& bdf, double time);

 protected:
  virtual const Vector& displacement_at(double time);
  virtual Vector evaluate(double time) const { return from_formulas(time); }
  virtual void place(const Vector& displacement, double time);

  [[noreturn]] void refuse(unsigned node, double time, const std::string& cause) const;

  Space<dim>& space_;
  Displacement<dim> displacement_;
  double tolerance_;
  Vector initial_;              ///< of the formulas, at time 0
  std::optional<double> time_;  ///< at which the mesh is

 private:
  Vector from_formulas(double time) const;

  std::vector<unsigned> boundary_nodes_;
  std::deque<std::pair<double, Vector>> recent_;  ///< times and displacements, the newest first
};

/// The largest gradient of a displacement, on the mesh as it is. Collective.
template <int dim>
double strain_of(const Space<dim>& space, const Vector& shift);

}  // namespace efflux
