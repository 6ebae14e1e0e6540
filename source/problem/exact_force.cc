#include <efflux/problem/exact_force.h>
#include <efflux/problem/fields.h>

#include <cmath>

namespace efflux {
namespace {

/// The ratio of a second step to the first, for an estimate of the error. With a ratio of 1/2, both
/// steps could alias the same wave.
constexpr double other_step = 11.0 / 16;

/// The first and second derivative along each axis.
template <typename Value, int dim>
struct Derivatives {
  std::array<Value, dim> first{};
  std::array<Value, dim> second{};
};

template <int dim, typename Function>
auto central_differences(const Function& f, const Point<dim>& x, double step) {
  constexpr std::array first_weights{3.0 / 4, -3.0 / 20, 1.0 / 60};
  constexpr std::array second_weights{3.0 / 2, -3.0 / 20, 1.0 / 90};
  using Value = decltype(f(x));
  const Value centre = f(x);
  Derivatives<Value, dim> result;
  for (unsigned d = 0; d < dim; ++d) {
    for (unsigned k = 0; k < first_weights.size(); ++k) {
      Tensor<1, dim> shift;
      shift[d] = (k + 1) * step;
      const Value ahead = f(x + shift) - centre;
      const Value behind = f(x - shift) - centre;
      result.first[d] += first_weights[k] / step * (ahead - behind);
      result.second[d] += second_weights[k] / (step * step) * (ahead + behind);
    }
  }
  return result;
}

template <int dim>
Tensor<2, dim> from_columns(const std::array<Tensor<1, dim>, std::size_t{dim}>& columns) {
  Tensor<2, dim> rows;
  for (unsigned d = 0; d < dim; ++d) {
    rows[d] = columns[d];
  }
  return transpose(rows);
}

/// Returns a point of a quasi-random sequence that is spread evenly over the cells.
template <int dim>
Point<dim> scattered_point(const CoarseMesh& mesh, unsigned index) {
  const auto scattered = [index](double prime) {
    return std::fmod((index + 1) * std::sqrt(prime), 1.0);
  };
  Coordinates unit{scattered(2), scattered(3), mesh.dimension == 3 ? scattered(7) : 0};
  if (mesh.is_simplicial) {
    // GCC 14 warns of std::sort on part of so short an array.
    std::stable_sort(unit.begin(), unit.begin() + (mesh.dimension == 3 ? 3 : 2));
    for (unsigned d = mesh.dimension - 1; d > 0; --d) {
      unit[d] -= unit[d - 1];
    }
  }
  return to_point<dim>(
      mesh.chart(static_cast<std::size_t>(scattered(11) * mesh.cells.size()), unit));
}

/// Accumulates a residual over the samples, relative to a reference size. Each value is computed
/// with two steps, and a residual below ten times their difference counts as 0.
class Miss {
 public:
  template <typename Value>
  void add(const Value& value, const Value& by_other_step, double size) {
    const double error = (value - by_other_step).norm();
    if (std::isfinite(error + size)) {
      total_ += value.norm();
      error_ += error;
      size_ += size;
    }
  }

  double relative() const { return total_ > 10 * error_ ? total_ / std::max(size_, total_) : 0; }

 private:
  double total_ = 0;
  double error_ = 0;
  double size_ = 0;
};

}  // namespace

template <int dim>
ExactForce<dim>::ExactForce(const Problem<dim>& problem, const Scales& scales)
    : exact_{or_zero(problem.exact->velocity), or_zero(problem.exact->pressure)},
      fluid_(problem.fluid),
      scales_(scales) {
  constexpr unsigned n_samples = 96;
  const bool is_steady = scales.time_step == 0;
  const auto times = sample_times(scales.end_time);
  double reach = 0;
  for (unsigned i = 0; i < n_samples; ++i) {
    samples_.push_back({scattered_point<dim>(problem.mesh, i),
                        is_steady ? scales.end_time : times[1 + i % (times.size() - 1)]});
    reach = std::max(reach, samples_.back().x.norm());
  }
  // A step must stay well above the rounding of what it is added to.
  constexpr double resolvable = 1e-12;
  steps_.space = best_step(
      scales.cell_size / 4, resolvable * reach,
      [&](const Sample& at, double step) { return steady_balance(at.x, at.time, step).force; });
  if (!is_steady) {
    steps_.time = best_step(
        std::min(scales.time_step, scales.end_time / 8), resolvable * scales.end_time,
        [&](const Sample& at, double step) { return rate_of_change(at.x, at.time, step); });
  }
}

template <int dim>
double ExactForce<dim>::best_step(
    double longest, double shortest,
    const std::function<Tensor<1, dim>(const Sample&, double)>& estimate) const {
  constexpr int most_halvings = 16;
  // A power of 2 is added to a coordinate without rounding.
  const int first = std::ilogb(longest);
  int best = first;
  double least = HUGE_VAL;
  for (int power = first; power > first - most_halvings; --power) {
    const double step = std::ldexp(1.0, power);
    double sum = 0;
    double count = 0;
    for (const Sample& sample : samples_) {
      const double error = (estimate(sample, step) - estimate(sample, other_step * step)).norm();
      if (std::isfinite(error)) {
        sum += error;
        ++count;
      }
    }
    if (step >= shortest && sum / count < least) {
      least = sum / count;
      best = power;
    }
  }
  return std::ldexp(1.0, best);
}

template <int dim>
Tensor<1, dim> ExactForce<dim>::rate_of_change(const Point<dim>& x, double time,
                                               double step) const {
  if (step == 0) {
    return {};
  }
  // The slope of the polynomial through seven times, in barycentric form. They stay within the
  // run, since a formula or a table need not hold beyond it.
  constexpr std::array<double, 7> weights{1, -6, 15, -20, 15, -6, 1};
  const auto room = [step](double span) {
    return static_cast<int>(std::clamp(span / step, 0., 3.));
  };
  const int own = room(time) < 3 ? room(time) : 6 - room(scales_.end_time - time);
  const Tensor<1, dim> u = exact_.velocity(x, time);
  Tensor<1, dim> rate;
  for (int j = 0; j < 7; ++j) {
    if (j != own) {
      rate += weights[j] / (weights[own] * (own - j) * step) *
              (exact_.velocity(x, time + (j - own) * step) - u);
    }
  }
  return rate;
}

template <int dim>
Tensor<2, dim> ExactForce<dim>::gradient(const Point<dim>& x, double time, double step) const {
  const auto velocity = [&](const Point<dim>& y) { return exact_.velocity(y, time); };
  return from_columns<dim>(central_differences(velocity, x, step).first);
}

template <int dim>
auto ExactForce<dim>::steady_balance(const Point<dim>& x, double time, double step) const
    -> Balance {
  const auto velocity = [&](const Point<dim>& y) { return exact_.velocity(y, time); };
  const auto pressure = [&](const Point<dim>& y) { return exact_.pressure(y, time); };
  const auto stress = [&](const Point<dim>& y) {
    const Tensor<2, dim> slope = gradient(y, time, step);
    return Tensor<2, dim>(fluid_.viscosity_at(slope) * (slope + transpose(slope)));
  };
  Balance sum{{}, 0};
  const auto add = [&sum](const Tensor<1, dim>& term) {
    sum.force += term;
    sum.size += term.norm();
  };

  const auto of_u = central_differences(velocity, x, step);
  add(to_point<dim>(central_differences(pressure, x, step).first));
  if (fluid_.convection) {
    add(from_columns<dim>(of_u.first) * velocity(x));
  }
  if (fluid_.viscosity_law) {
    const auto of_stress = central_differences(stress, x, step);
    for (unsigned d = 0; d < dim; ++d) {
      add(-of_stress.first[d][d]);
    }
  } else {
    // Both forms of the stress have this divergence, since u has none.
    for (const Tensor<1, dim>& second : of_u.second) {
      add(-fluid_.viscosity * second);
    }
  }
  return sum;
}

template <int dim>
auto ExactForce<dim>::balance(const Point<dim>& x, double time, const Steps& steps) const
    -> Balance {
  const Balance steady = steady_balance(x, time, steps.space);
  const Tensor<1, dim> rate = rate_of_change(x, time, steps.time);
  return {steady.force + rate, steady.size + rate.norm()};
}

template <int dim>
Tensor<1, dim> ExactForce<dim>::operator()(const Point<dim>& x, double time) const {
  constexpr unsigned most_retries = 6;
  Steps steps = steps_;
  Tensor<1, dim> force = balance(x, time, steps).force;
  // The differences reach over the boundary, where a formula such as y^2.5 has no value.
  for (unsigned retries = 0; retries < most_retries && !std::isfinite(force.norm()); ++retries) {
    steps.space /= 4;
    force = balance(x, time, steps).force;
  }
  return force;
}

template <int dim>
auto ExactForce<dim>::misfit(const VectorField<dim>& given, bool at_end_only) const -> Misfit {
  const VectorField<dim> force = or_zero(given);
  const Steps others{other_step * steps_.space, other_step * steps_.time};
  double extent = 0;
  for (const Sample& sample : samples_) {
    extent = std::max(extent, sample.x.distance(samples_.front().x));
  }
  Miss of_force;
  Miss of_curl;
  Miss of_divergence;
  for (const Sample& sample : samples_) {
    const Point<dim>& x = sample.x;
    const double time = at_end_only ? scales_.end_time : sample.time;
    const auto miss = [&](const Point<dim>& y, const Steps& steps) {
      return Tensor<1, dim>(balance(y, time, steps).force - force(y, time));
    };
    const auto curl = [&](const Steps& steps) {
      const auto here = [&](const Point<dim>& y) { return miss(y, steps); };
      const Tensor<2, dim> slope =
          from_columns<dim>(central_differences(here, x, steps.space).first);
      return Tensor<2, dim>(slope - transpose(slope));
    };
    const auto divergence = [&](const Steps& steps) {
      return Point<1>(trace(gradient(x, time, steps.space)));
    };
    const double size = balance(x, time, steps_).size;
    of_force.add(miss(x, steps_), miss(x, others), size);
    of_curl.add(curl(steps_), curl(others), size / extent);
    of_divergence.add(divergence(steps_), divergence(others),
                      gradient(x, time, steps_.space).norm());
  }
  return {of_force.relative(), of_curl.relative(), of_divergence.relative()};
}

template class ExactForce<2>;
template class ExactForce<3>;

}  // namespace efflux
