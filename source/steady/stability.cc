#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/linear/direct/factor_size.h>
#include <efflux/linear/eigenvalues/rightmost.h>
#include <efflux/steady/jacobian_factor.h>
#include <efflux/steady/stability.h>

namespace efflux {
namespace {

/// The real and the imaginary part.
using ComplexFlow = std::array<FlowVector, 2>;

/// y += a x
void add_multiple(ComplexFlow& y, Complex a, const ComplexFlow& x) {
  add(y[0], a.real(), x[0]);
  add(y[0], -a.imag(), x[1]);
  add(y[1], a.imag(), x[0]);
  add(y[1], a.real(), x[1]);
}

/// A disturbance grows only by the flow's gradient S, or the like of an added term, and viscosity
/// damps a wavenumber k at nu k^2. So k is below sqrt(S / nu), and below what the cell resolves.
/// The frequency is then at most k times the speed, plus the rate at which S turns it.
template <int dim>
double highest_frequency(const SteadyEquations<dim>& equations, const Vector& velocity) {
  const MomentumOperator<dim>& momentum = equations.velocity_block();
  const Space<dim>& space = equations.space;
  Simd highest{};
  for (const Batch<dim>& batch : space.batches) {
    const CellField<dim, dim> u(batch, velocity);
    const Simd viscosity = momentum.means_in(batch).viscosity;
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const auto strength = [&](auto rows, auto columns) {
        return equations.scalar_blocks().strength(batch, q, rows, columns);
      };
      Simd rate = momentum.tensors.reaction_norm(batch, q);
      for (const unsigned k :
           equations.unknowns.scalars) {  // as in a stratified or a rotating fluid
        const std::pair own{dim + k, dim + k + 1};
        rate += strength(own, own);
        for (unsigned other = 0; other < dim + k; ++other) {
          const std::pair field{other, other + 1};
          rate += lane_wise_sqrt(strength(own, field) * strength(field, own));
        }
      }
      const Simd by_viscosity = lane_wise_sqrt(u.norm_square(q) * rate / viscosity);
      const Simd by_mesh =
          static_cast<double>(space.reference.degree) *
          lane_wise_sqrt(space.reference.square_in_widths(u.in_cell_widths(batch.map(q), q)));
      const Simd carried =
          momentum.weights.convection ? (by_mesh < by_viscosity ? by_mesh : by_viscosity) : Simd{};
      highest = batch.weight(q) > 0 ? lane_wise_max(highest, carried + rate) : highest;
    }
  }
  return ranks::max(lane_max(highest));
}

/// Those with which a scalar acts on the velocity as strongly as that acts on it. They make the
/// norm of a mode its energy.
template <int dim>
Vector energy_weights(const SteadyEquations<dim>& equations, const FlowScales& scales) {
  const Space<dim>& space = equations.space;
  Vector weights = scales.weights().scalars;
  for (const unsigned k : equations.unknowns.scalars) {
    const auto strongest = [&](auto rows, auto columns) {
      Simd largest{};
      for (const Batch<dim>& batch : space.batches) {
        for (unsigned q = 0; q < batch.n_points(); ++q) {
          largest =
              lane_wise_max(largest, equations.scalar_blocks().strength(batch, q, rows, columns));
        }
      }
      return ranks::max(lane_max(largest));
    };
    const std::pair<unsigned, unsigned> velocity{0, dim};
    const std::pair own{dim + k, dim + k + 1};
    const double acting = strongest(velocity, own);
    const double acted_on = strongest(own, velocity);
    if (!equations.transport.scalars[k].scalar.is_swirl &&
        acting * acted_on > std::pow(1e-3 * scales.viscous_rate, 2)) {
      weights[k] = std::sqrt(acting / acted_on);
    }
  }
  return weights;
}

/// -J x = lambda M x. Its resolvent takes the velocity and the scalars u to those of
/// (J + shift M)^-1 M u.
template <int dim>
class Eigenproblem {
 public:
  Eigenproblem(const SteadyEquations<dim>& equations, Vector scalar_weights, double slowest_rate)
      : equations_(equations),
        weights_(std::move(scalar_weights)),
        slowest_rate_(slowest_rate),
        factor_(equations) {
    mass_.weights.mass = 1;
  }

  ResolventProblem in_resolvents(double highest_frequency) {
    return {size(), [this](Complex shift) { return resolvent(shift); }, slowest_rate_,
            highest_frequency};
  }

  /// Gives an eigenpair of the factored matrix its pressure, and makes it one of the exact J, by
  /// Newton's method with that factor for its matrix.
  Mode refine(const Eigenpair& pair) {
    factorize(pair.value + 1e-4 * (std::abs(pair.value) + slowest_rate_));
    Mode mode{pair.value, 0, factor_.solve(times_mass(unpack(pair.vector)))};
    for (unsigned step = 0;; ++step) {
      normalize(mode.shape);
      const ComplexFlow inertia = times_mass(mode.shape);
      ComplexFlow residual{equations_.apply_derivative(mode.shape[0]),
                           equations_.apply_derivative(mode.shape[1])};
      add_multiple(residual, mode.eigenvalue, inertia);
      mode.residual =
          std::sqrt(product(residual, residual).real() / product(inertia, inertia).real()) /
          (std::abs(mode.eigenvalue) + slowest_rate_);
      if (mode.residual < 1e-9 || step == 12) {
        break;
      }
      const ComplexFlow error = factor_.solve(residual);
      const ComplexFlow by_eigenvalue = factor_.solve(inertia);
      const Complex change = -product(mode.shape, error) / product(mode.shape, by_eigenvalue);
      add_multiple(mode.shape, -1, error);
      add_multiple(mode.shape, -change, by_eigenvalue);
      mode.eigenvalue += change;
    }
    if (pair.value.imag() == 0) {
      mode.eigenvalue.imag(0);
      mode.shape[1] = equations_.layout.zero();
    }
    return mode;
  }

 private:
  std::size_t size() const { return (dim + weights_.size()) * nodes_.n_owned; }

  /// Calls visit(real part, imaginary part, weight, is_velocity) for the owned entries of the
  /// velocity and the scalars.
  template <typename Flow, typename Visit>
  void for_each_entry(Flow& x, const Visit& visit) const {
    for (std::size_t i = 0; i < std::size_t{dim} * nodes_.n_owned; ++i) {
      visit(x[0].velocity[i], x[1].velocity[i], 1.0, true);
    }
    for (std::size_t k = 0; k < weights_.size(); ++k) {
      for (unsigned i = 0; i < nodes_.n_owned; ++i) {
        visit(x[0].scalars[k][i], x[1].scalars[k][i], weights_[k],
              k == 0 && equations_.fluid().has_swirl);
      }
    }
  }

  ComplexOperator resolvent(Complex shift) {
    if (log::is_terminal()) {
      log::status("Stability looking near the angular frequency " + to_text(shift.imag(), 3));
    }
    factorize(shift);
    return [this](ComplexVector& u) {
      const ComplexFlow x = factor_.solve(times_mass(unpack(u)));
      auto next = u.begin();
      for_each_entry(x, [&](double real, double imaginary, double weight, bool) {
        *next++ = weight * Complex(real, imaginary);
      });
    };
  }

  void factorize(Complex shift) {
    if (!factor_.fits_in_memory() || !factor_.factorize(shift)) {
      throw SolveError("its factorisation does not fit in the memory");
    }
  }

  ComplexFlow unpack(const ComplexVector& u) const {
    ComplexFlow x{equations_.layout.zero(), equations_.layout.zero()};
    auto next = u.begin();
    for_each_entry(x, [&](double& real, double& imaginary, double weight, bool) {
      real = next->real() / weight;
      imaginary = next++->imag() / weight;
    });
    for (FlowVector& part : x) {
      nodes_.update_ghosts(part.velocity);
      nodes_.fill_links(part.velocity);
      for (Vector& scalar : part.scalars) {
        nodes_.update_ghosts(scalar);
        nodes_.fill_links(scalar);
      }
    }
    return x;
  }

  ComplexFlow times_mass(const ComplexFlow& x) const {
    ComplexFlow result{equations_.product(equations_.scalar_mass(), x[0]),
                       equations_.product(equations_.scalar_mass(), x[1])};
    for (unsigned part = 0; part < 2 && equations_.unknowns.has_flow; ++part) {
      mass_.apply(x[part].velocity, result[part].velocity);
      nodes_.assemble(result[part].velocity);
      equations_.space.constraints.project(result[part].velocity);
    }
    return result;
  }

  /// Of the velocities and the scalars, with the first conjugated.
  Complex product(const ComplexFlow& a, const ComplexFlow& b) const {
    const auto dot = [&](unsigned i, unsigned j) {
      double sum = nodes_.dot(a[i].velocity, b[j].velocity);
      for (std::size_t k = 0; k < weights_.size(); ++k) {
        sum += weights_[k] * weights_[k] * nodes_.dot(a[i].scalars[k], b[j].scalars[k]);
      }
      return sum;
    };
    return {dot(0, 0) + dot(1, 1), dot(0, 1) - dot(1, 0)};
  }

  void normalize(ComplexFlow& x) const {
    Complex largest;
    double top = 0;
    for_each_entry(x, [&](double real, double imaginary, double weight, bool is_velocity) {
      const double size = std::norm((is_velocity ? 1 : 1e-6) * weight * Complex(real, imaginary));
      largest = size > top ? Complex(real, imaginary) : largest;
      top = std::max(top, size);
    });
    const bool is_largest = ranks::max(top) == top;
    if (ranks::min(is_largest ? ranks::mine() : ranks::count()) != ranks::mine()) {
      largest = 0;
    }
    ranks::sum(reinterpret_cast<double*>(&largest), 2);
    const ComplexFlow given =
        std::exchange(x, {equations_.layout.zero(), equations_.layout.zero()});
    add_multiple(x, 1.0 / largest, given);
  }

  const SteadyEquations<dim>& equations_;
  const Nodes& nodes_ = equations_.space.velocity_nodes;
  Vector weights_;  ///< of the scalars
  double slowest_rate_;
  MomentumOperator<dim> mass_{equations_.space};
  JacobianFactor<dim, Complex> factor_;
};

}  // namespace

template <int dim>
Spectrum find_spectrum(const SteadyEquations<dim>& equations, const FlowVector& x, unsigned count) {
  const FlowScales scales(equations, x);
  const double slowest_rate =
      scales.viscous_rate * std::max(scales.scalars_share_of_shift, 0.01) +
      0.01 * scales.crossing_rate * scales.passage_width / equations.space.sizes.domain_length;
  Eigenproblem<dim> problem(equations, energy_weights(equations, scales), slowest_rate);
  const RightmostEigenpairs found =
      rightmost_eigenpairs(problem.in_resolvents(highest_frequency(equations, x.velocity)), count);

  Spectrum spectrum{{}, found.is_complete && found.pairs.size() == count, 1e-6 * slowest_rate};
  for (const Eigenpair& pair : found.pairs) {
    spectrum.modes.push_back(problem.refine(pair));
    spectrum.is_certain &= spectrum.modes.back().residual < 1e-5;
  }
  std::stable_sort(spectrum.modes.begin(), spectrum.modes.end(), [](const Mode& a, const Mode& b) {
    return a.eigenvalue.real() > b.eigenvalue.real();
  });
  return spectrum;
}

template <int dim>
bool spectrum_may_fit(const Space<dim>& space, unsigned n_scalars) {
  return FactorSize(FactorSize::Kind::lu, space, Basis::velocity, dim + n_scalars).fits();
}

template Spectrum find_spectrum(const SteadyEquations<2>&, const FlowVector&, unsigned);
template Spectrum find_spectrum(const SteadyEquations<3>&, const FlowVector&, unsigned);
template bool spectrum_may_fit(const Space<2>&, unsigned);
template bool spectrum_may_fit(const Space<3>&, unsigned);

}  // namespace efflux
