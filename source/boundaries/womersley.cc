#include <efflux/boundaries/womersley.h>

#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

namespace efflux {
namespace {

double inner(const Vector& a, const Vector& b) {
  return dot(a.data(), b.data(), a.size());
}

/// Orthonormal, and with no flow.
template <int dim>
std::vector<Vector> boundary_layer_basis(const InletFace<dim>& face, const Vector& developed) {
  const double negligible = 1e-7 * std::sqrt(inner(developed, face.product(0, 1, developed)));
  std::vector<Vector> basis;
  for (unsigned level = 0; level < 18; ++level) {  // down to layers of 3e-5 widths
    Vector w = face.profile(10 * std::pow(3, level) / std::pow(face.width(), 2));
    for (unsigned pass = 0; pass < 2; ++pass) {
      add(w, -face.inflow(w), developed);
      const Vector weighted = face.product(0, 1, w);
      for (const Vector& earlier : basis) {
        add(w, -inner(earlier, weighted), earlier);
      }
    }
    if (const double norm = std::sqrt(inner(w, face.product(0, 1, w))); norm > negligible) {
      scale(w, 1 / norm);
      basis.push_back(w);
    }
  }
  return basis;
}

}  // namespace

template <int dim>
WomersleyModes::WomersleyModes(const InletFace<dim>& face, const Vector& developed) {
  const std::vector<Vector> basis = boundary_layer_basis(face, developed);
  if (basis.empty()) {
    return;
  }
  dealii::LAPACKFullMatrix<double> stiffness(basis.size());
  for (unsigned i = 0; i < basis.size(); ++i) {
    const Vector product = face.product(1, 0, basis[i]);
    for (unsigned j = 0; j < basis.size(); ++j) {
      stiffness(i, j) = inner(basis[j], product);
    }
  }
  dealii::Vector<double> values;
  dealii::FullMatrix<double> vectors;
  stiffness.compute_eigenvalues_symmetric(0, 1e300, 0, values, vectors);
  const Vector weighted = face.product(0, 1, developed);
  for (unsigned k = 0; k < values.size(); ++k) {
    Vector& shape = shapes.emplace_back(face.size());
    for (unsigned i = 0; i < basis.size(); ++i) {
      add(shape, vectors(i, k), basis[i]);
    }
    scale(shape, -inner(shape, weighted));
    add(shape, -face.inflow(shape), developed);
    eigenvalues.push_back(values[k]);
  }
}

template WomersleyModes::WomersleyModes(const InletFace<2>&, const Vector&);
template WomersleyModes::WomersleyModes(const InletFace<3>&, const Vector&);

FlowMemory::FlowMemory(std::function<double(double)> flow_rate, std::vector<double> decay_rates,
                       std::optional<double> period, double step)
    : flow_rate_(std::move(flow_rate)),
      decay_rates_(std::move(decay_rates)),
      period_(period),
      step_(period ? std::min(step, *period / 200) : step) {}

const std::vector<double>& FlowMemory::at(double time) {
  if (!decay_rates_.empty()) {
    restart_near(time);
    march_to(time);
  }
  return values_;
}

void FlowMemory::restart_near(double time) {
  const double span = period_.value_or(30 / decay_rates_.front());  // after which all is forgotten
  if (time >= time_ && time <= time_ + span) {
    return;
  }
  values_.assign(decay_rates_.size(), 0);
  time_ = period_ ? time : std::max(time - span, 0.0);
  if (period_) {
    march_to(time + span);
    time_ = time;
    for (unsigned k = 0; k < values_.size(); ++k) {
      values_[k] /= -std::expm1(-decay_rates_[k] * span);  // adds all earlier periods
    }
  }
}

void FlowMemory::march_to(double time) {
  const auto n_steps = static_cast<std::size_t>(std::ceil((time - time_) / step_ * (1 - 1e-9)));
  const double start = std::exchange(time_, time);
  if (n_steps == 0) {
    return;
  }
  const double step = (time - start) / n_steps;
  std::vector<std::array<double, 3>> weights;  // of y, of Q's rise, and of its bend
  for (const double rate : decay_rates_) {
    const double z = rate * step;
    const double mean = -std::expm1(-z) / z;
    weights.push_back({std::exp(-z), mean, z < 1e-4 ? z / 3 : 4 * (1 - mean) / z - 2 * mean});
  }
  double first = flow_rate_(start);
  for (std::size_t n = 1; n <= n_steps; ++n) {
    const double last = flow_rate_(start + n * step);
    const double bend = first + last - 2 * flow_rate_(start + (n - 0.5) * step);
    for (unsigned k = 0; k < values_.size(); ++k) {
      values_[k] =
          weights[k][0] * values_[k] + weights[k][1] * (last - first) + weights[k][2] * bend;
    }
    first = last;
  }
}

}  // namespace efflux
