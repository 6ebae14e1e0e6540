#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/discretization/kernels/cell_field.h>
#include <efflux/output/formats/error_table.h>
#include <efflux/output/observers/observer.h>

namespace efflux {
namespace {

/// Norms in time run over the computed steps. The H1 norm is the full one.
template <int dim>
class Errors : public Observer {
 public:
  explicit Errors(const OutputContext<dim>& context) : context_(context) {}

  void after_step() override {
    if (!context_.flow.is_computed()) {
      return;
    }
    const auto [u, gradient, p] = squared_errors();
    const double root_step = std::sqrt(context_.flow.state().step);
    norm(0) = std::max(norm(0), std::sqrt(u));
    norm(1) = std::hypot(norm(1), root_step * std::sqrt(u + gradient));
    norm(2) = std::hypot(norm(2), root_step * std::sqrt(p));
    norm(3) = std::max(norm(3), std::sqrt(p));
  }

  void finish(Summary& summary) override {
    Summary errors;
    for (unsigned index = 0; index < ErrorTable::norm_names.size(); ++index) {
      errors.add(ErrorTable::norm_names[index], norm(index));
    }
    summary.add("errors", errors);
  }

 private:
  double& norm(unsigned index) {
    return context_.ledger.number("errors/" + ErrorTable::norm_names[index]);
  }

  /// In L2, of u, of its gradient and of p.
  std::array<double, 3> squared_errors() const {
    const Space<dim>& space = context_.space;
    const ExactSolution<dim>& exact = *context_.problem.exact;
    const double time = context_.flow.state().time;
    std::array<double, 3> sums{};
    auto& [u_square, gradient_square, p_square] = sums;
    std::vector<double> p_sums(space.boundaries.n_regions());
    for (const Batch<dim>& batch : space.batches) {
      const CellField<dim, dim> x(batch, space.geometry.positions);
      const CellField<dim, 1, Basis::pressure> p(batch, context_.flow.reported_pressure());
      CellField<dim, dim> u(batch, context_.flow.velocity());
      u.differentiate();
      for (unsigned q = 0; q < batch.n_points(); ++q) {
        std::array<std::array<Simd, dim>, dim> gradient;
        for (unsigned c = 0; c < dim; ++c) {
          gradient[c] = u.gradient(batch.map(q), c, q);
        }
        for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
          const Point<dim> at = x.point(q, lane);
          const double weight = batch.weight(q)[lane];
          Tensor<2, dim> gradient_error = exact.gradient(at, time, space.sizes.longest_edge);
          for (unsigned i = 0; i < dim * dim; ++i) {
            gradient_error[i / dim][i % dim] -= gradient[i / dim][i % dim][lane];
          }
          const double p_error = exact.pressure(at, time) - p.value[0][q][lane];
          u_square += weight * (u.point(q, lane) - exact.velocity(at, time)).norm_square();
          gradient_square += weight * gradient_error.norm_square();
          p_square += weight * p_error * p_error;
          p_sums[space.region_of(batch.cell(lane))] += weight * p_error;
        }
      }
    }
    ranks::sum(sums.data(), sums.size());
    if (!std::isfinite(u_square + gradient_square + p_square)) {
      throw RunError("the exact solution is not finite");
    }
    ranks::sum(p_sums.data(), p_sums.size());
    for (unsigned region = 0; region < p_sums.size(); ++region) {
      if (space.boundaries.is_closed(region)) {
        p_square -= std::pow(p_sums[region], 2) / context_.flow.closed_regions.volume(region);
      }
    }
    return {u_square, gradient_square,
            std::pow(context_.problem.fluid.density, 2) * std::max(p_square, 0.0)};
  }

  OutputContext<dim> context_;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_errors(const OutputContext<dim>& context) {
  return std::make_unique<Errors<dim>>(context);
}

template std::unique_ptr<Observer> observe_errors(const OutputContext<2>&);
template std::unique_ptr<Observer> observe_errors(const OutputContext<3>&);

}  // namespace efflux
