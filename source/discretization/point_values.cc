#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/discretization/elements/nearest_point.h>
#include <efflux/discretization/point_values.h>

#include <algorithm>

namespace efflux {
namespace {

/// The distance from a cell's centre to its farthest node.
template <int dim>
double cell_radius(const Geometry<dim>& geometry, unsigned cell) {
  const LocalMesh<dim>& mesh = geometry.mesh;
  double radius = 0;
  for (unsigned i = 0; i < mesh.reference.velocity.size(); ++i) {
    radius = std::max(
        radius, geometry.position(mesh.velocity_nodes_of(cell)[i]).distance(geometry.centre(cell)));
  }
  return radius;
}

/// How far outside a cell a point may lie: a face misses the wall that it stands for by a small
/// part of its bulge.
template <int dim>
double slack(const Geometry<dim>& geometry, unsigned cell) {
  const LocalMesh<dim>& mesh = geometry.mesh;
  double bulge = 0;
  for (unsigned i = 0; i < mesh.reference.velocity.size(); ++i) {
    Tensor<1, dim> offset = geometry.position(mesh.velocity_nodes_of(cell)[i]);
    for (unsigned vertex = 0; vertex < mesh.reference.linear.size(); ++vertex) {
      offset -= mesh.reference.linear_at_nodes[i].value[vertex] * geometry.corner(cell, vertex);
    }
    bulge = std::max(bulge, offset.norm());
  }
  return 0.05 * bulge + 1e-7 * cell_radius(geometry, cell);
}

}  // namespace

template <int dim>
PointValues<dim>::PointValues(const Space<dim>& space, const std::vector<Point<dim>>& points,
                              const std::string& where)
    : space_(space),
      points_(points),
      where_(where),
      on_move_(space.follow([this] { has_moved_ = true; })) {
  locate();
}

template <int dim>
void PointValues<dim>::locate() const {
  if (!std::exchange(has_moved_, false)) {
    return;
  }
  const std::vector<Point<dim>>& points = points_;
  outside_.clear();
  const LocalMesh<dim>& mesh = space_.mesh;
  const Geometry<dim>& geometry = space_.geometry;
  places_.clear();
  std::vector<NearestPoint<dim>> nearest(points.size());
  std::vector<unsigned> cells(points.size());
  for (unsigned cell = 0; cell < mesh.n_cells() && !points.empty(); ++cell) {
    const Point<dim>& centre = geometry.centre(cell);
    const double reach_square = std::pow(1.2 * cell_radius(geometry, cell), 2);
    for (unsigned i = 0; i < points.size(); ++i) {
      if (points[i].distance_square(centre) <= reach_square) {
        const auto found =
            nearest_in_cell(mesh.reference.velocity, geometry.positions,
                            mesh.velocity_nodes_of(cell), points[i], mesh.reference.centre);
        if (found.distance < nearest[i].distance && found.distance <= slack(geometry, cell)) {
          nearest[i] = found;
          cells[i] = cell;
        }
      }
    }
  }
  for (unsigned i = 0; i < points.size(); ++i) {
    const double distance = ranks::min(nearest[i].distance);
    if (std::isinf(distance) && space_.boundaries.move()) {
      outside_.push_back(i);
      continue;
    }
    if (std::isinf(distance)) {
      throw InputError(where_ + ": the point " + point_text(points[i]) + " is outside the mesh");
    }
    const bool is_nearest = nearest[i].distance == distance;
    if (ranks::min(is_nearest ? ranks::mine() : ranks::count()) == ranks::mine()) {
      places_.push_back({i, cells[i], mesh.reference.velocity.shapes_at(nearest[i].unit),
                         mesh.reference.pressure.shapes_at(nearest[i].unit)});
    }
  }
}

template <int dim>
std::vector<std::array<double, dim + 1>> PointValues<dim>::operator()(const Vector& u,
                                                                      const Vector& p) const {
  locate();
  std::vector<std::array<double, dim + 1>> values(points_.size());
  for (const unsigned point : outside_) {
    values[point].fill(NAN);
  }
  for (const Place& place : places_) {
    const auto velocity = place.velocity.vector(u, space_.velocity_nodes.of_cell(place.cell));
    for (unsigned c = 0; c < dim; ++c) {
      values[place.point][c] = velocity[c];
    }
    values[place.point][dim] = place.pressure.scalar(p, space_.pressure_nodes.of_cell(place.cell));
  }
  if (!values.empty()) {
    ranks::sum(values.front().data(), values.size() * (dim + 1));
  }
  return values;
}

template <int dim>
void PointValues<dim>::add_derivative(unsigned component, double factor, Vector& by_u,
                                      Vector& by_p) const {
  locate();
  if (places_.empty() || places_.front().point != 0) {
    return;
  }
  const Place& place = places_.front();
  const bool is_pressure = component == dim;
  const std::vector<double>& shapes = (is_pressure ? place.pressure : place.velocity).value;
  for (unsigned i = 0; i < shapes.size(); ++i) {
    (is_pressure ? by_p[space_.mesh.pressure_nodes_of(place.cell)[i]]
                 : by_u[space_.mesh.velocity_nodes_of(place.cell)[i] * dim + component]) +=
        factor * shapes[i];
  }
}

template <int dim>
std::vector<double> PointValues<dim>::operator()(const Vector& scalar) const {
  locate();
  std::vector<double> values(points_.size());
  for (const unsigned point : outside_) {
    values[point] = NAN;
  }
  for (const Place& place : places_) {
    values[place.point] = place.velocity.scalar(scalar, space_.velocity_nodes.of_cell(place.cell));
  }
  if (!values.empty()) {
    ranks::sum(values.data(), values.size());
  }
  return values;
}

template <int dim>
void PointValues<dim>::add_derivative(double factor, Vector& by_scalar) const {
  locate();
  if (!places_.empty() && places_.front().point == 0) {
    const Place& place = places_.front();
    for (unsigned i = 0; i < place.velocity.value.size(); ++i) {
      by_scalar[space_.mesh.velocity_nodes_of(place.cell)[i]] += factor * place.velocity.value[i];
    }
  }
}

template class PointValues<2>;
template class PointValues<3>;

}  // namespace efflux
