#include <efflux/base/ranks.h>
#include <efflux/discretization/space.h>
#include <efflux/problem/fields.h>

#include <algorithm>

namespace efflux {

template <int dim>
Space<dim>::Space(std::shared_ptr<Forest<dim>> forest, const Boundaries<dim>& conditions,
                  unsigned degree)
    : boundaries(conditions), mesh(std::move(forest), degree) {}

template <int dim>
void Space<dim>::move(const Vector& displacement, const std::string& cause) {
  if (boundaries.is_axisymmetric) {
    require_axis_to_stay(displacement, cause);
  }
  geometry.move(displacement, cause);
  constraints.find_sliding_nodes();
  sizes = measure();
  // A follower may build or destroy others, so this goes through a copy of the list.
  for (const auto& follower : std::vector(followers_)) {
    if (const Subscription update = follower.lock()) {
      (*update)();
    }
  }
}

template <int dim>
void Space<dim>::require_axis_to_stay(const Vector& displacement, const std::string& cause) const {
  const double rounding = 1e-9 * sizes.domain_length;
  ranks::together([&] {
    for (unsigned node = 0; node < velocity_nodes.n_local; ++node) {
      const Point<dim> before(vector_at<dim>(mesh.undisplaced, node));
      const double radius = before[1] + vector_at<dim>(displacement, node)[1];
      if ((before[1] < rounding) != (radius < rounding) || radius < -rounding) {
        throw InputError(cause + ": it moves the node at " + point_text(before) +
                         (before[1] < rounding ? " off the axis" : " onto or across the axis"));
      }
    }
  });
}

template <int dim>
Subscription Space<dim>::follow(std::function<void()> update) const {
  update();
  followers_.erase(std::remove_if(followers_.begin(), followers_.end(),
                                  [](const auto& follower) { return follower.expired(); }),
                   followers_.end());
  auto subscription = std::make_shared<const std::function<void()>>(std::move(update));
  followers_.push_back(subscription);
  return subscription;
}

template <int dim>
auto Space<dim>::measure() const -> Sizes {
  Sizes local{HUGE_VAL, 0, HUGE_VAL, HUGE_VAL, 0, 0, 0, 0, 0};
  for (unsigned cell = 0; cell < mesh.n_cells(); ++cell) {
    const auto [shortest, longest] = geometry.edge_range(cell);
    local.shortest_edge = std::min(local.shortest_edge, shortest);
    local.longest_edge = std::max(local.longest_edge, longest);
  }
  for (const BoundaryFace<dim>* face : faces_where(&Condition::is_natural)) {
    local.shortest_natural_edge =
        std::min(local.shortest_natural_edge, geometry.edge_range(face->cell).first);
  }
  for (unsigned d = 0; d < dim; ++d) {
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    for (unsigned node = 0; node < velocity_nodes.n_local; ++node) {
      lowest = std::min(lowest, geometry.position(node)[d]);
      highest = std::max(highest, geometry.position(node)[d]);
    }
    highest = ranks::max(highest);
    const double side = highest - ranks::min(lowest);
    local.domain_width = std::min(local.domain_width, side);
    local.domain_length = std::max(local.domain_length, side);
  }
  for (const Batch<dim>& batch : batches) {
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      local.volume += lane_sum(batch.weight(q));
      local.mesh_volume +=
          lane_sum(batch.is_axisymmetric() ? batch.weight(q) * batch.inverse_radius(q) / (2 * M_PI)
                                           : batch.weight(q));
    }
  }
  const double volume = ranks::sum(local.volume);
  const double gap =
      std::min(2 * volume / area_of(faces_where(&Condition::fixes_velocity)), local.domain_length);
  return {ranks::min(local.shortest_edge),
          ranks::max(local.longest_edge),
          ranks::min(local.shortest_natural_edge),
          local.domain_width,
          local.domain_length,
          gap,
          volume,
          ranks::sum(mesh.n_cells()),
          ranks::sum(local.mesh_volume)};
}

template <int dim>
std::vector<const BoundaryFace<dim>*> Space<dim>::faces_where(
    const std::function<bool(const Condition&)>& selected) const {
  std::vector<unsigned> patches;
  for (unsigned patch = 0; patch < boundaries.size(); ++patch) {
    if (selected(boundaries[patch])) {
      patches.push_back(patch);
    }
  }
  return faces_in(patches);
}

template <int dim>
std::vector<const BoundaryFace<dim>*> Space<dim>::faces_in(
    const std::vector<unsigned>& patches) const {
  std::vector<const BoundaryFace<dim>*> result;
  for (const BoundaryFace<dim>& face : faces) {
    if (std::count(patches.begin(), patches.end(), face.patch) > 0) {
      result.push_back(&face);
    }
  }
  return result;
}

template <int dim>
std::vector<unsigned> Space<dim>::pressure_nodes_where(
    const std::function<bool(const Condition&)>& selected) const {
  Vector is_selected = zero_pressure();
  for (const BoundaryFace<dim>* face : faces_where(selected)) {
    for (const unsigned i : reference.pressure.on_side[face->side]) {
      is_selected[pressure_nodes.of_cell(face->cell)[i]] = 1;
    }
  }
  pressure_nodes.max_equals(is_selected);
  std::vector<unsigned> nodes;
  for (unsigned node = 0; node < is_selected.size(); ++node) {
    if (is_selected[node] > 0) {
      nodes.push_back(node);
    }
  }
  return nodes;
}

template <int dim>
Vector Space<dim>::interpolate(const VectorField<dim>& velocity, double time) const {
  Vector u = zero_velocity();
  for (unsigned node = 0; node < velocity_nodes.n_local && velocity; ++node) {
    set_vector_at<dim>(u, node, velocity(geometry.position(node), time));
  }
  velocity_nodes.fill_links(u);
  return u;
}

template <int dim>
Vector Space<dim>::interpolate(const ScalarField<dim>& pressure, double time) const {
  Vector p = zero_pressure();
  for (unsigned node = 0; node < p.size() && pressure; ++node) {
    p[node] = pressure(Point<dim>(vector_at<dim>(geometry.pressure_positions, node)), time);
  }
  pressure_nodes.fill_links(p);
  return p;
}

template <int dim>
Vector Space<dim>::mean_at_pressure_nodes(
    const std::function<Simd(const Batch<dim>&)>& of_cells) const {
  Vector sums = zero_pressure();
  Vector n_cells = sums;
  for (const Batch<dim>& batch : batches) {
    const Simd value = of_cells(batch);
    for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
      for (unsigned i = 0; i < pressure_nodes.per_cell; ++i) {
        sums[pressure_nodes.of_cell(batch.cell(lane))[i]] += value[lane];
        n_cells[pressure_nodes.of_cell(batch.cell(lane))[i]] += 1;
      }
    }
  }
  pressure_nodes.sum_copies(sums);
  pressure_nodes.sum_copies(n_cells);
  divide(sums, n_cells);
  pressure_nodes.fill_links(sums);
  return sums;
}

template class Space<2>;
template class Space<3>;

}  // namespace efflux
