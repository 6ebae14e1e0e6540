#pragma once

#include <efflux/base/ranks.h>
#include <efflux/linear/krylov.h>

#include <array>
#include <utility>

namespace efflux {

/// Runs the BiCGStab iteration on B A x = B b, in single or double precision, until `goal` stops
/// it. product(v, result) must compute B A v.
///
/// On entry work[0] must hold the residual B (b - A x), and outcome.residual its norm. Each step
/// makes two products, and counts as two iterations; it may stop after the first. Collective.
template <typename Number, typename Product>
void bicgstab_steps(const Nodes& nodes, const Product& product, std::vector<Array<Number>>& work,
                    Array<Number>& x, const Goal& goal, Outcome& outcome) {
  work.resize(std::max<std::size_t>(work.size(), 5));
  Array<Number>& r = work[0];
  Array<Number>& shadow = work[1] = r;
  Array<Number>& p = work[2] = r;
  Array<Number>& v = work[3];
  Array<Number>& t = work[4];
  const std::size_t owned = nodes.owned_size(x);
  // Returns a . a and a . b. It calls update(begin, end) on each block first, while that is in the
  // cache.
  const auto two_dots = [&](const Array<Number>& a, const Array<Number>& b, const auto& update) {
    std::array<double, 2> dots{};
    in_pieces(a.size(), [&](std::size_t begin, std::size_t end) {
      update(begin, end);
      const std::size_t size = std::clamp(owned, begin, end) - begin;
      dots[0] += dot(&a[begin], &a[begin], size);
      dots[1] += dot(&a[begin], &b[begin], size);
    });
    ranks::sum(dots.data(), dots.size());
    return dots;
  };
  const auto unchanged = [](std::size_t, std::size_t) {};

  double rho = outcome.residual * outcome.residual;
  Number last_step = 0;  // see last_step_length
  while (outcome.goes_on(goal)) {
    product(p, v);
    const auto [v_v, v_shadow] = two_dots(v, shadow, unchanged);
    const Number alpha = rho / v_shadow;
    if (outcome.iterations == 0) {  // so p is the shadow
      last_step = last_step_length(rho, v_shadow, v_v);
    }
    const double half_square = two_dots(r, r, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        r[i] -= alpha * v[i];
      }
    })[0];
    outcome.residual = std::sqrt(half_square);
    ++outcome.iterations;
    if (!outcome.goes_on(goal)) {
      last_step = outcome.converged() ? last_step : 0;
      for (std::size_t i = 0; i < x.size(); ++i) {
        x[i] += alpha * p[i] + last_step * r[i];
      }
      return;
    }
    product(r, t);
    const auto [t_t, t_r] = two_dots(t, r, unchanged);
    const Number omega = t_t > 0 ? t_r / t_t : 0;
    last_step = last_step_length(half_square, t_r, t_t);
    const auto [r_r, r_shadow] = two_dots(r, shadow, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        x[i] += alpha * p[i] + omega * r[i];
        r[i] -= omega * t[i];
      }
    });
    outcome.residual = std::sqrt(r_r);
    ++outcome.iterations;
    const Number beta = r_shadow / std::exchange(rho, r_shadow) * alpha / omega;
    if (outcome.goes_on(goal)) {
      for (std::size_t i = 0; i < p.size(); ++i) {
        p[i] = r[i] + beta * (p[i] - omega * v[i]);
      }
    } else if (outcome.converged()) {
      for (std::size_t i = 0; i < x.size(); ++i) {
        x[i] += last_step * r[i];
      }
    }
  }
}

}  // namespace efflux
