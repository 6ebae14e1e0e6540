#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// Values of the flow at points that are fixed in space, even if the mesh moves. Exactly one rank
/// evaluates each. All calls are collective.
template <int dim>
class PointValues {
 public:
  /// Throws an InputError that begins with `where` if a point is outside the mesh. Where the
  /// boundary moves, such a point has the value NaN instead.
  PointValues(const Space<dim>& space, const std::vector<Point<dim>>& points,
              const std::string& where);

  PointValues(const PointValues&) = delete;
  PointValues& operator=(const PointValues&) = delete;

  /// For each point, the velocity's components and then the pressure.
  std::vector<std::array<double, dim + 1>> operator()(const Vector& u, const Vector& p) const;
  /// Adds the derivative of one of those numbers, at the first point, to local vectors.
  void add_derivative(unsigned component, double factor, Vector& by_u, Vector& by_p) const;

  /// The same two for a scalar on the velocity's nodes.
  std::vector<double> operator()(const Vector& scalar) const;
  void add_derivative(double factor, Vector& by_scalar) const;

 private:
  struct Place {
    unsigned point;
    unsigned cell;
    Shapes<dim> velocity;
    Shapes<dim> pressure;
  };

  /// If the mesh has moved.
  void locate() const;

  const Space<dim>& space_;
  std::vector<Point<dim>> points_;
  std::string where_;
  mutable std::vector<Place> places_;
  mutable std::vector<unsigned> outside_;
  mutable bool has_moved_ = false;
  Subscription on_move_;
};

}  // namespace efflux
