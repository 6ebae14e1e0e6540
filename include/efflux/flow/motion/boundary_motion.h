#pragma once

#include <efflux/discretization/mesh_motion.h>
#include <efflux/flow/motion/mesh_extension.h>

namespace efflux {

/// Reports that the nodes cannot go where a step would put them. A shorter one may pass.
struct Tangle : SolveError {
  using SolveError::SolveError;
};

/// Reports that the mesh cannot follow its boundaries any further. The state is that of the last
/// whole step, so the run can leave a checkpoint.
struct MeshFailure : RunError {
  using RunError::RunError;
};

/// The motion of a mesh whose boundaries move: walls by their formulas, and a free surface by the
/// `path` that FreeSurface gives it. All calls are collective.
template <int dim>
class BoundaryMotion : public MeshMotion<dim> {
 public:
  /// `initial` deforms the mesh at the start. The mesh is then where the walls put it at time 0.
  BoundaryMotion(Space<dim>& space, Displacement<dim> initial, const SolverSettings& settings);

  void check_until(double end_time) override;

  /// Gives the displacement at a time, in place of the walls' formulas. Call `forget_place` when
  /// what it gives has changed.
  std::function<const Vector&(double time)> path;
  void forget_place() { this->time_.reset(); }

  /// With any free surface where it began.
  Vector evaluate(double time) const override;
  /// Puts the walls of a displacement where they are at that time.
  void put_walls(Vector& displacement, double time) const;
  /// Fits the inner nodes of a displacement to its boundaries.
  void extend(Vector& displacement) const;
  bool has_walls() const { return has_walls_; }
  const Vector& initial_displacement() const { return this->initial_; }
  const MeshExtension<dim>& extension() const { return *extension_; }
  double initial_volume() const { return initial_volume_; }

  /// The place of a cell that is about to fold or to vanish, if there is one.
  std::optional<Point<dim>> failing_cell() const;

 private:
  const Vector& displacement_at(double time) override {
    return path ? path(time) : MeshMotion<dim>::displacement_at(time);
  }
  void place(const Vector& displacement, double time) override;

  const bool has_walls_;
  std::optional<MeshExtension<dim>> extension_;
  std::vector<Simd> initial_determinants_;  ///< at the Gauss points
  double initial_volume_ = 0;
};

/// The point that the first rank to have one has. Collective.
template <int dim>
std::optional<Point<dim>> first_of_all_ranks(const std::optional<Point<dim>>& own) {
  const std::vector<Point<dim>> all =
      ranks::concatenate_all(own ? std::vector{*own} : std::vector<Point<dim>>());
  return all.empty() ? std::nullopt : std::optional(all.front());
}

}  // namespace efflux
