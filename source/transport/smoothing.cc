#include <efflux/transport/smoothing.h>

namespace efflux {

template <int dim>
bool raise_smoothing(const Space<dim>& space, const Limiter<dim>& limiter, const Bounds& allowed,
                     const Vector& velocity, Vector& smoothing) {
  // Over the cell's width times its speed.
  constexpr double least = 0.01;
  constexpr double most = 1;
  Vector raised = smoothing;
  for (const Batch<dim>& batch : space.batches) {
    const Simd marks = limiter.overshoots(batch, allowed);
    if (lane_max(marks) == 0) {
      continue;
    }
    const CellField<dim, dim> u(batch, velocity);
    Simd square{};
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      square = lane_wise_max(square, u.norm_square(q));
    }
    const Simd scale = marks * batch.width() * lane_wise_sqrt(square);
    for (unsigned i = 0; i < space.pressure_nodes.per_cell; ++i) {
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        const unsigned node = batch.nodes(Basis::pressure)[i][lane];
        raised[node] = std::max(
            raised[node], std::clamp(2 * smoothing[node], least * scale[lane], most * scale[lane]));
      }
    }
  }
  space.pressure_nodes.max_equals(raised);
  space.pressure_nodes.fill_links(raised);
  bool has_changed = false;
  for (std::size_t node = 0; node < raised.size(); ++node) {
    has_changed |= raised[node] > 1.1 * std::abs(smoothing[node]);
  }
  if (ranks::max(has_changed ? 1 : 0) == 0) {
    return false;
  }
  smoothing = raised;
  return true;
}

template <int dim>
double smoothed_share(const std::vector<const BoundaryFace<dim>*>& faces, const Vector& smoothing) {
  double smoothed = 0;
  for (const BoundaryFace<dim>* face : faces) {
    for (const auto& point : face->points) {
      smoothed += point.pressure(smoothing) > 0 ? point.weight : 0;
    }
  }
  smoothed = ranks::sum(smoothed);
  return smoothed > 0 ? smoothed / area_of(faces) : 0;
}

template bool raise_smoothing(const Space<2>&, const Limiter<2>&, const Bounds&, const Vector&,
                              Vector&);
template bool raise_smoothing(const Space<3>&, const Limiter<3>&, const Bounds&, const Vector&,
                              Vector&);
template double smoothed_share(const std::vector<const BoundaryFace<2>*>&, const Vector&);
template double smoothed_share(const std::vector<const BoundaryFace<3>*>&, const Vector&);

}  // namespace efflux
