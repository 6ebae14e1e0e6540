#include <efflux/base/ranks.h>
#include <efflux/steady/flow_vector.h>

namespace efflux {

FlowLayout::FlowLayout(const Nodes& velocity_nodes, const Nodes& pressure_nodes, unsigned dimension,
                       unsigned n_outlets, unsigned n_scalars)
    : velocity_nodes_(velocity_nodes),
      pressure_nodes_(pressure_nodes),
      dimension_(dimension),
      n_outlets_(n_outlets),
      n_scalars_(n_scalars) {
  packed.n_owned = packed.n_local = (dimension + n_scalars) * velocity_nodes.n_owned +
                                    pressure_nodes.n_owned + (ranks::is_root() ? n_outlets : 0);
}

FlowVector FlowLayout::zero() const {
  return {Vector(dimension_ * velocity_nodes_.n_local), Vector(pressure_nodes_.n_local),
          Vector(n_outlets_), std::vector<Vector>(n_scalars_, Vector(velocity_nodes_.n_local))};
}

Vector FlowLayout::pack(const FlowVector& x, const Weights& weights) const {
  Vector array(packed.n_owned);
  auto next = array.begin();
  const auto append = [&next](const Vector& part, std::size_t size, double weight) {
    next = std::transform(part.begin(), part.begin() + size, next,
                          [weight](double value) { return weight * value; });
  };
  append(x.velocity, dimension_ * velocity_nodes_.n_owned, 1);
  append(x.pressure, pressure_nodes_.n_owned, weights.pressure);
  for (unsigned k = 0; k < n_scalars_; ++k) {
    append(x.scalars[k], velocity_nodes_.n_owned, weights.scalars[k]);
  }
  append(x.outlets, array.end() - next, weights.pressure);
  return array;
}

FlowVector FlowLayout::with_ghosts(const Vector& x) const {
  FlowVector parts = zero();
  const auto pressures = x.begin() + dimension_ * velocity_nodes_.n_owned;
  auto next = pressures + pressure_nodes_.n_owned;
  std::copy(x.begin(), pressures, parts.velocity.begin());
  std::copy(pressures, next, parts.pressure.begin());
  for (Vector& scalar : parts.scalars) {
    std::copy_n(next, velocity_nodes_.n_owned, scalar.begin());
    next += velocity_nodes_.n_owned;
    velocity_nodes_.update_ghosts(scalar);
  }
  std::copy(next, x.end(), parts.outlets.begin());
  velocity_nodes_.update_ghosts(parts.velocity);
  pressure_nodes_.update_ghosts(parts.pressure);
  if (n_outlets_ > 0) {
    ranks::sum(parts.outlets.data(), n_outlets_);
  }
  return parts;
}

FlowVector FlowLayout::unpack(const Vector& x, const Weights& weights) const {
  FlowVector parts = with_ghosts(x);
  velocity_nodes_.fill_links(parts.velocity);
  pressure_nodes_.fill_links(parts.pressure);
  scale(parts.pressure, 1 / weights.pressure);
  scale(parts.outlets, 1 / weights.pressure);
  for (unsigned k = 0; k < n_scalars_; ++k) {
    velocity_nodes_.fill_links(parts.scalars[k]);
    scale(parts.scalars[k], 1 / weights.scalars[k]);
  }
  return parts;
}

Vector FlowLayout::flatten_owned(const FlowVector& x) const {
  Vector flat(n_flat());
  std::copy_n(x.velocity.begin(), dimension_ * velocity_nodes_.n_owned, flat.begin());
  std::copy_n(x.pressure.begin(), pressure_nodes_.n_owned, flat.begin() + first_pressure());
  for (unsigned k = 0; k < n_scalars_; ++k) {
    std::copy_n(x.scalars[k].begin(), velocity_nodes_.n_owned, flat.begin() + first_scalar(k));
  }
  std::copy_n(x.outlets.begin(), ranks::is_root() ? n_outlets_ : 0, flat.begin() + first_outlet());
  return flat;
}

FlowVector FlowLayout::unflatten(const Vector& flat) const {
  const auto part = [&flat](std::size_t begin, std::size_t end) {
    return Vector(flat.begin() + begin, flat.begin() + end);
  };
  FlowVector x{part(0, first_pressure()), part(first_pressure(), first_scalar(0)),
               part(first_outlet(), n_flat())};
  for (unsigned k = 0; k < n_scalars_; ++k) {
    x.scalars.push_back(part(first_scalar(k), first_scalar(k + 1)));
  }
  return x;
}

std::pair<std::vector<int>, std::size_t> FlowLayout::enumerate(const Vector& flags) const {
  Vector owned = pack(unflatten(flags), unit_weights());
  const std::size_t count = std::count(owned.begin(), owned.end(), 1);
  std::size_t next = ranks::sum_before(count);
  for (double& entry : owned) {
    entry = entry == 1 ? static_cast<double>(next++) : -1;
  }
  const FlowVector parts = with_ghosts(owned);
  std::vector<int> numbers(parts.velocity.begin(), parts.velocity.end());
  numbers.insert(numbers.end(), parts.pressure.begin(), parts.pressure.end());
  for (const Vector& scalar : parts.scalars) {
    numbers.insert(numbers.end(), scalar.begin(), scalar.end());
  }
  numbers.insert(numbers.end(), parts.outlets.begin(), parts.outlets.end());
  return {numbers, count};
}

}  // namespace efflux
