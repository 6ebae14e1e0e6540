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
    const Flow<dim>& flow = context_.flow;
    const double root_step = std::sqrt(flow.state().step);
    const auto add_to_norms = [&](const std::string& name, double square, double gradient_square) {
      norm(name + "_linf_l2") = std::max(norm(name + "_linf_l2"), std::sqrt(square));
      norm(name + "_l2_h1") =
          std::hypot(norm(name + "_l2_h1"), root_step * std::sqrt(square + gradient_square));
    };
    if (context_.problem.exact && (flow.is_computed() || flow.is_frozen)) {
      const auto [u, gradient, p] = squared_errors();
      const auto [w, of_w] = flow.fluid().has_swirl
                                 ? squared_errors(context_.transport.scalars.front())
                                 : std::array<double, 2>{};
      add_to_norms("u", u + w, gradient + of_w);
      norm("p_l2_l2") = std::hypot(norm("p_l2_l2"), root_step * std::sqrt(p));
      norm("p_linf_l2") = std::max(norm("p_linf_l2"), std::sqrt(p));
    }
    for (const CarriedScalar<dim>& each : context_.transport.scalars) {
      if (each.scalar.exact && !each.scalar.is_swirl && each.is_computed()) {
        const auto [square, gradient_square] = squared_errors(each);
        add_to_norms(each.scalar.name, square, gradient_square);
      }
    }
  }

  void finish(Summary& summary) override {
    Summary errors;
    for (const std::string& name : ErrorTable(context_.problem).norm_names()) {
      errors.add(name, norm(name));
    }
    summary.add("errors", errors);
  }

 private:
  double& norm(const std::string& name) { return context_.ledger.number("errors/" + name); }

  /// In L2, of a scalar and of its gradient.
  std::array<double, 2> squared_errors(const CarriedScalar<dim>& carried) const {
    const Space<dim>& space = context_.space;
    const auto exact = [&, time = context_.flow.state().time](const Point<dim>& x) {
      return (*carried.scalar.exact)(to_coordinates(x), time);
    };
    std::array<double, 2> sums{};
    for (const Batch<dim>& batch : space.batches) {
      const CellField<dim, dim> x(batch, space.geometry.positions);
      CellField<dim, 1> c(batch, carried.values());
      c.differentiate();
      for (unsigned q = 0; q < batch.n_points(); ++q) {
        const auto gradient = c.gradient(batch.map(q), 0, q);
        for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
          const Point<dim> at = x.point(q, lane);
          sums[0] += batch.weight(q)[lane] * std::pow(c.value[0][q][lane] - exact(at), 2);
          for (unsigned d = 0; d < dim; ++d) {
            const Tensor<1, dim> shift = 1e-4 * batch.width()[lane] * Point<dim>::unit_vector(d);
            const double slope = (exact(at + shift) - exact(at - shift)) / (2 * shift[d]);
            sums[1] += batch.weight(q)[lane] * std::pow(gradient[d][lane] - slope, 2);
          }
        }
      }
    }
    ranks::sum(sums.data(), sums.size());
    if (!std::isfinite(sums[0] + sums[1])) {
      throw RunError("the exact value of " + in_quotes(carried.scalar.name) + " is not finite");
    }
    return sums;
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
