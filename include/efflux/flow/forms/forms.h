#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// The integrals over cells, other than the momentum operator. Arguments are complete vectors.
///
/// On the bent faces S of slip walls, the pressure's terms are integrated by parts: <p, v . n>_S is
/// taken off (p, div v), and <u . n, z>_S off (div u, z). So, whatever the nodes' normals, such a
/// wall loses no mass, and only a pressure's gradient moves the fluid along it.
template <int dim>
struct Forms {
  /// Sets the local vector (h, v) + grad_div (div h, div v) + (p, div v).
  static void momentum_load(const Space<dim>& space, const Vector& h, double grad_div,
                            const Vector& p, Vector& load);

  /// Adds factor (p, div v) to a local vector.
  static void add_pressure(const Space<dim>& space, double factor, const Vector& p, Vector& load);

  /// Adds (s, div v) to a local vector, for a pressure s on the velocity's nodes.
  static void add_known_pressure(const Space<dim>& space, const Vector& s, Vector& load);

  /// Adds factor <p, v . n>_S to a local vector.
  static void add_wall_pressure(const Space<dim>& space, double factor, const Vector& p,
                                Vector& load, Basis basis = Basis::pressure);

  /// Adds factor (div u, div v) to a local vector, where div u is taken on the mesh as it was with
  /// its nodes at `positions`. Collective.
  static void add_earlier_divergence(const Space<dim>& space, double factor, const Vector& u,
                                     const Vector& positions, Vector& load);

  /// Sets the assembled vector (div u, z) - <u . n, z>_S.
  static void test_divergence(const Space<dim>& space, const Vector& u, Vector& result);
  /// Makes that of the local vector (div u, z).
  static void complete_divergence(const Space<dim>& space, const Vector& u, Vector& of_cells);

  /// Adds (f, v), or (f, z), to a local vector.
  static void add_source(const Space<dim>& space, const VectorField<dim>& f, double time,
                         Vector& load);
  static void add_source(const Space<dim>& space, const ScalarField<dim>& f, double time,
                         Vector& load);

  /// What one pass over a velocity field tells.
  struct VelocityMeasures {
    double norm_square = 0;        ///< of u in L2
    double divergence_square = 0;  ///< of div u in L2
    double net_outflow = 0;        ///< through all faces but S
    double cells_per_time = 0;     ///< the largest speed, in cell widths
    double widths_square = 0;      ///< of u in subdivisions of a cell, in L2
    double top_speed = 0;
    /// In the cell of that speed, |div u| over the speed in subdivisions: near 0 in a flow that the
    /// mesh resolves, and near 1 or above in noise.
    double roughness_at_top = 0;
    std::optional<unsigned> top_cell;  ///< on the ranks that have it

    /// The same ratio for the whole flow, in L2.
    double roughness() const {
      return widths_square > 0 ? std::sqrt(divergence_square / widths_square) : 0;
    }
  };

  /// As `test_divergence`, and measures u on the way.
  static VelocityMeasures divergence(const Space<dim>& space, const Vector& u, Vector& result);
};

}  // namespace efflux
