#include <efflux/mesh/cad/cad_part.h>

#include <algorithm>
#include <cmath>

namespace efflux::cad {

/// Samples lie between the ends of the ranges, so none is on a seam or a pole.
Part::Parameters Part::sample(unsigned index) const {
  const std::array<unsigned, 2> place{index % ranges_[0].n_samples, index / ranges_[0].n_samples};
  Parameters at{};
  for (unsigned d = 0; d < 2; ++d) {
    const Range& range = ranges_[d];
    at[d] = range.first + (place[d] + 0.5) / range.n_samples * (range.last - range.first);
  }
  return at;
}

Part::Foot Part::foot(const Vector3& x) const {
  if (const std::optional<Foot> found = explicit_foot(x)) {
    return *found;
  }
  const unsigned row = ranges_[0].n_samples;
  const unsigned size = row * ranges_[1].n_samples;
  while (samples_.size() < size) {
    samples_.push_back(derivatives(sample(samples_.size())).point);
  }
  const auto distance = [&](unsigned i) { return (samples_[i] - x).norm_square(); };
  std::vector<std::pair<double, unsigned>> valleys;
  for (unsigned i = 0; i < size; ++i) {
    const double here = distance(i);
    if (!(i % row > 0 && distance(i - 1) < here) && !(i >= row && distance(i - row) < here) &&
        !((i + 1) % row > 0 && distance(i + 1) < here) &&
        !(i + row < size && distance(i + row) < here)) {
      valleys.emplace_back(here, i);
    }
  }
  const std::size_t n_tries = std::min<std::size_t>(valleys.size(), 8);
  std::partial_sort(valleys.begin(), valleys.begin() + n_tries, valleys.end());
  Foot best = foot(x, sample(valleys[0].second));
  for (std::size_t i = 1; i < n_tries; ++i) {
    const Foot other = foot(x, sample(valleys[i].second));
    best = (other.point - x).norm() < (best.point - x).norm() ? other : best;
  }
  return best;
}

/// Minimises |point - x|^2. A parameter stays put at a bound that it would cross, and where it does
/// not move the point.
Part::Parameters Part::newton_step(const Derivatives& shape, const Vector3& x,
                                   const Parameters& at) const {
  const Vector3 miss = x - shape.point;
  std::array<Vector3, 2> tangents = shape.first;
  std::array<bool, 2> is_free{};
  const double extent = (upper - lower).norm();
  for (unsigned d = 0; d < 2; ++d) {
    const Range& range = ranges_[d];
    const bool is_blocked = miss * tangents[d] > 0 ? at[d] >= range.last : at[d] <= range.first;
    is_free[d] = (range.is_periodic || !is_blocked) &&
                 tangents[d].norm() * (range.last - range.first) > 1e-12 * extent;
    tangents[d] *= is_free[d] ? 1 : 0;
  }
  // Where the distance is not convex, the step is Gauss and Newton's.
  for (const double bending : {1.0, 0.0}) {
    const auto entry = [&](unsigned i, unsigned j) -> double {
      if (!is_free[i] || !is_free[j]) {
        return i == j ? 1 : 0;
      }
      return tangents[i] * tangents[j] - bending * (miss * shape.second[i + j]);
    };
    const double determinant = entry(0, 0) * entry(1, 1) - entry(0, 1) * entry(0, 1);
    if (entry(0, 0) > 0 && determinant > 0) {
      const double u = miss * tangents[0];
      const double v = miss * tangents[1];
      return {(entry(1, 1) * u - entry(0, 1) * v) / determinant,
              (entry(0, 0) * v - entry(0, 1) * u) / determinant};
    }
  }
  return {};
}

Part::Foot Part::foot(const Vector3& x, const Parameters& start) const {
  if (const std::optional<Foot> found = explicit_foot(x)) {
    return *found;
  }
  const double rounding = 1e-14 * (x.norm() + (upper - lower).norm());
  Parameters at = start;
  Derivatives shape = derivatives(at);
  Parameters step = newton_step(shape, x, at);
  for (unsigned trial = 0; trial < 100; ++trial) {
    if ((step[0] * shape.first[0]).norm() + (step[1] * shape.first[1]).norm() < rounding) {
      break;
    }
    Parameters next{};
    for (unsigned d = 0; d < 2; ++d) {
      const Range& range = ranges_[d];
      const double stride = (range.last - range.first) / 8;
      next[d] = at[d] + std::clamp(step[d], -stride, stride);
      next[d] = range.is_periodic ? next[d] : std::clamp(next[d], range.first, range.last);
    }
    const Derivatives there = derivatives(next);
    if ((there.point - x).norm() < (shape.point - x).norm() + rounding) {
      at = next;
      shape = there;
      step = newton_step(shape, x, at);
    } else {
      step = {step[0] / 2, step[1] / 2};
    }
  }
  return {shape.point, at};
}

}  // namespace efflux::cad
