#include <efflux/input/tables/spline.h>

#include <gsl/gsl_errno.h>
#include <gsl/gsl_spline.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>

namespace efflux {
namespace {

using GslSpline = std::shared_ptr<const gsl_spline>;

/// Fits a spline with GSL. Returns null on failure, where GSL's own error handler would abort.
GslSpline fitted_spline(const gsl_interp_type* type, const std::vector<double>& times,
                        const std::vector<double>& values) {
  gsl_error_handler_t* const handler = gsl_set_error_handler_off();
  gsl_spline* const spline = gsl_spline_alloc(type, times.size());
  const bool is_fitted = spline != nullptr && gsl_spline_init(spline, times.data(), values.data(),
                                                              times.size()) == GSL_SUCCESS;
  gsl_set_error_handler(handler);
  const GslSpline owner(spline, gsl_spline_free);
  return is_fitted ? owner : nullptr;
}

double spline_value(const gsl_spline& spline, double time) {
  double value = std::numeric_limits<double>::quiet_NaN();
  gsl_spline_eval_e(&spline, time, nullptr, &value);  // this form never calls the handler
  return value;
}

/// Whether the curve is finite, and nowhere leaves an interval's two values by over `margin`.
bool stays_near_values(const GslSpline& spline, double margin) {
  constexpr int parts = 32;
  for (std::size_t i = 1; spline && i < spline->size; ++i) {
    const auto [low, high] = std::minmax(spline->y[i - 1], spline->y[i]);
    const double width = spline->x[i] - spline->x[i - 1];
    for (int part = 1; part < parts; ++part) {
      const double value = spline_value(*spline, spline->x[i - 1] + width * part / parts);
      if (!std::isfinite(value) || value < low - margin || value > high + margin) {
        return false;
      }
    }
  }
  return spline != nullptr;
}

/// Fits Steffen's cubic. GSL has no periodic form of it, but a slope depends on the two neighbours
/// only, so one more point at each end gives both ends the same slope.
GslSpline monotone_spline(std::vector<double> times, std::vector<double> values, bool periodic) {
  if (periodic) {
    const double period = times.back() - times.front();
    times.push_back(times[1] + period);
    values.push_back(double{values[1]});
    times.insert(times.begin(), times[times.size() - 3] - period);
    values.insert(values.begin(), double{values[values.size() - 3]});
  }
  return fitted_spline(gsl_interp_steffen, times, values);
}

using Curve = std::function<double(double)>;

/// The points from one jump to the next.
struct Stretch {
  std::vector<double> times;
  std::vector<double> values;
};

Curve smooth_curve(const Stretch& stretch, bool periodic) {
  const std::vector<double>& times = stretch.times;
  const std::vector<double>& values = stretch.values;
  if (times.size() == 1) {
    return [value = values[0]](double) { return value; };
  }
  const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
  const double rounding = 1e-14 * std::abs(*highest);
  const double margin = 0.05 * (*highest - *lowest) + rounding;
  const gsl_interp_type* cubic = periodic ? gsl_interp_cspline_periodic : gsl_interp_cspline;
  GslSpline spline = fitted_spline(times.size() == 2 ? gsl_interp_linear : cubic, times, values);
  if (!stays_near_values(spline, margin)) {
    spline = monotone_spline(times, values, periodic);
    if (!stays_near_values(spline, margin)) {
      return {};
    }
  }
  return [spline, first = times.front(), last = times.back()](double time) {
    return spline_value(*spline, std::clamp(time, first, last));
  };
}

std::vector<Stretch> stretches_of(const std::vector<double>& times,
                                  const std::vector<double>& values) {
  std::vector<Stretch> stretches;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (i == 0 || times[i] == times[i - 1]) {
      stretches.emplace_back();
    }
    stretches.back().times.push_back(times[i]);
    stretches.back().values.push_back(values[i]);
  }
  return stretches;
}

/// Continues the last stretch of a period with the first of the next, and likewise backwards.
void join_ends(Stretch& first, Stretch& last) {
  const double period = last.times.back() - first.times.front();
  for (std::size_t i = 1; i < first.times.size(); ++i) {
    last.times.push_back(first.times[i] + period);
    last.values.push_back(first.values[i]);
  }
  const std::vector<double> own_times = std::exchange(first, last).times;
  for (double& time : first.times) {
    time -= period;
  }
  std::copy_backward(own_times.begin(), own_times.end(), first.times.end());  // free of rounding
}

}  // namespace

Curve spline_through(const std::vector<double>& times, const std::vector<double>& values,
                     bool periodic) {
  std::vector<Stretch> stretches = stretches_of(times, values);
  if (stretches.size() == 1) {
    return smooth_curve(stretches[0], periodic);
  }
  std::vector<double> jumps;
  for (std::size_t i = 1; i < stretches.size(); ++i) {
    jumps.push_back(stretches[i].times.front());
  }
  if (periodic && values.front() == values.back()) {
    join_ends(stretches.front(), stretches.back());
  }
  std::vector<Curve> curves;
  for (const Stretch& stretch : stretches) {
    if (!curves.emplace_back(smooth_curve(stretch, false))) {
      return {};
    }
  }
  return [jumps, curves](double time) {
    return curves[std::lower_bound(jumps.begin(), jumps.end(), time) - jumps.begin()](time);
  };
}

}  // namespace efflux
