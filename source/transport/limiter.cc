#include <efflux/transport/limiter.h>

#include <efflux/discretization/elements/quadratic_cell.h>

namespace efflux {
namespace {

Simd clamped(const Simd& value, const Bounds& bounds) {
  const Simd raised = lane_wise_max(value, bounds.lowest + Simd{});
  return raised < bounds.highest ? raised : bounds.highest + Simd{};
}

/// Sets a vector at the nodes of a batch's cells.
template <int dim>
void write_nodes(const Batch<dim>& batch, const CellField<dim, 1>& field, Vector& x) {
  for (unsigned i = 0; i < field.n_nodes(); ++i) {
    for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
      x[batch.nodes(Basis::velocity)[i][lane]] = field.value[0][i][lane];
    }
  }
}

/// The largest entry at the nodes of each cell.
template <int dim>
Simd largest_in(const Batch<dim>& batch, const Vector& x) {
  Simd largest{};
  for (unsigned i = 0, n = batch.reference().velocity.size(); i < n; ++i) {
    largest = lane_wise_max(largest, gather<1>(x.data(), batch.nodes(Basis::velocity)[i])[0]);
  }
  return largest;
}

template <int dim>
void add_to_nodes(const Batch<dim>& batch, const Simd& value, Vector& x) {
  for (unsigned i = 0, n = batch.reference().velocity.size(); i < n; ++i) {
    scatter_add<1>({value}, batch.nodes(Basis::velocity)[i], x.data());
  }
}

}  // namespace

template <int dim>
Limiter<dim>::Limiter(const Space<dim>& space, const ScalarBoundary<dim>& boundary)
    : space_(space), extremes_(space.batches.size()) {
  Vector is_given(nodes_.n_local);
  for (const auto& given : boundary.given()) {
    is_given[given.node] = 1;
  }
  for (const Nodes::Link& link : nodes_.links) {
    is_given[link.node] = std::max(is_given[link.node], is_given[link.master]);
  }
  for (const Batch<dim>& batch : space.batches) {
    if (lane_max(has_given_node_.emplace_back(largest_in<dim>(batch, is_given))) > 0) {
      with_given_nodes_.push_back(batch.index);
    }
  }
}

template <int dim>
Bounds Limiter<dim>::examine(const Vector& c) {
  std::array<Simd, 2> all{-HUGE_VAL + Simd{}, -HUGE_VAL + Simd{}};
  const auto examine_batch = [&](const Batch<dim>& batch, auto cell) {
    CellField<dim, 1, Basis::velocity, decltype(cell)> field(batch);
    const auto extremes = [&](unsigned n) {
      std::array<Simd, 2> ends{-HUGE_VAL + Simd{}, -HUGE_VAL + Simd{}};
      for (unsigned i = 0; i < n; ++i) {
        ends = {lane_wise_max(ends[0], -field.value[0][i]),
                lane_wise_max(ends[1], field.value[0][i])};
      }
      return ends;
    };
    field.read(batch, c);
    const auto at_nodes = extremes(field.n_nodes());
    field.interpolate();
    const auto at_points = extremes(field.n_points());
    for (unsigned end = 0; end < 2; ++end) {
      extremes_[batch.index][end] = has_given_node_[batch.index] > 0
                                        ? at_nodes[end]
                                        : lane_wise_max(at_nodes[end], at_points[end]);
      all[end] = lane_wise_max(all[end], extremes_[batch.index][end]);
    }
  };
  with_fastest_cell(space_.reference, [&](auto cell) {
    for (const Batch<dim>& batch : space_.batches) {
      examine_batch(batch, cell);
    }
  });
  return Bounds{-lane_max(all[0]), lane_max(all[1])}.over_ranks();
}

template <int dim>
Simd Limiter<dim>::overshoots(const Batch<dim>& batch, const Bounds& allowed) const {
  const auto& [minus_least, largest] = extremes_[batch.index];
  return (((-minus_least < allowed.lowest) | (largest > allowed.highest)) & (batch.volume() > 0))
             ? 1 + Simd{}
             : Simd{};
}

template <int dim>
void Limiter<dim>::spread(const std::vector<ActiveBatch>& active, const Bounds& bounds,
                          const Vector& volumes, Vector& coefficients) const {
  Vector changes(nodes_.n_local);
  for (const auto& [batch, volume] : active) {
    CellField<dim, 1> field(*batch);
    field.read(*batch, coefficients);
    Simd* const values = field.value[0];
    const unsigned n = field.n_nodes();
    Simd sum{};
    Simd kept{};
    for (unsigned i = 0; i < n; ++i) {
      sum += values[i];
      kept += clamped(values[i], bounds);
    }
    // Each node takes of the excess as it has room. What finds none is spread evenly, and goes on
    // to the neighbours.
    const Simd excess = sum - kept;
    const Simd bound = excess > 0 ? bounds.highest + Simd{} : bounds.lowest + Simd{};
    const Simd room = static_cast<double>(n) * bound - kept;
    const Simd share = excess * excess < room * room ? excess / room : 1 + Simd{};
    const Simd rest = (excess - share * room) / static_cast<double>(n);
    for (unsigned i = 0; i < n; ++i) {
      const Simd inside = clamped(values[i], bounds);
      values[i] = volume * (inside + share * (bound - inside) + rest - values[i]);
    }
    field.add_to(*batch, changes);
  }
  nodes_.sum_copies(changes);
  for (unsigned node = 0; node < nodes_.n_local; ++node) {
    coefficients[node] += volumes[node] > 0 ? changes[node] / volumes[node] : 0;
  }
}

template <int dim>
void Limiter<dim>::limit(Vector& c, const Bounds& bounds, const Bounds& allowed) const {
  constexpr unsigned passes = 2;
  Vector is_marked(nodes_.n_local);
  Vector coefficients = c;
  Vector volumes(nodes_.n_local);
  for (const Batch<dim>& batch : space_.batches) {
    if (const Simd marks = overshoots(batch, allowed) * (1 - has_given_node_[batch.index]);
        lane_max(marks) > 0) {
      add_to_nodes<dim>(batch, marks, is_marked);
    }
    add_to_nodes<dim>(batch, batch.volume(), volumes);
    CellField<dim, 1> field(batch);
    field.read(batch, c);
    bernstein_.from_nodal(field.value[0]);
    write_nodes<dim>(batch, field, coefficients);
  }
  nodes_.sum_copies(is_marked);
  nodes_.sum_copies(volumes);

  std::vector<ActiveBatch> active;
  for (const Batch<dim>& batch : space_.batches) {
    const Simd volume = largest_in<dim>(batch, is_marked) > 0
                            ? (1 - has_given_node_[batch.index]) * batch.volume()
                            : Simd{};
    if (lane_max(volume) > 0) {
      active.push_back({&batch, volume});
    }
  }
  for (unsigned pass = 0; pass < passes; ++pass) {
    spread(active, bounds, volumes, coefficients);
  }
  for (unsigned node = 0; node < nodes_.n_local; ++node) {
    coefficients[node] = is_marked[node] > 0
                             ? std::clamp(coefficients[node], bounds.lowest, bounds.highest)
                             : coefficients[node];
  }

  for (const Batch<dim>& batch : space_.batches) {
    CellField<dim, 1> field(batch);
    field.read(batch, coefficients);
    bernstein_.to_nodal(field.value[0]);
    write_nodes<dim>(batch, field, c);
  }
  for (double& value : c) {
    value = std::clamp(value, allowed.lowest, allowed.highest);
  }
  nodes_.update_ghosts(c);
  nodes_.fill_links(c);
}

template class Limiter<2>;
template class Limiter<3>;

}  // namespace efflux
