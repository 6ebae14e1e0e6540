#include "library_parts.h"

#include <efflux/linear/incomplete_lu.h>
#include <efflux/linear/krylov.h>

// With the templates, the vector's loops get our compiler flags rather than Debian's.
#include <deal.II/lac/la_parallel_vector.templates.h>
#include <deal.II/lac/solver_bicgstab.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/vector_memory.templates.h>

namespace efflux::benchmarks {
namespace {

using Distributed = dealii::LinearAlgebra::distributed::Vector<double>;

/// What deal.II's solvers ask of a vector, by our operations on one rank.
struct Wrapped : Vector {
  void reinit(const Wrapped& like, bool keeps_values = false) {
    keeps_values ? resize(like.size()) : set_zero(*this, like.size());
  }
  Wrapped& operator=(double value) {
    assign(size(), value);
    return *this;
  }
  void operator*=(double factor) { scale(*this, factor); }
  double operator*(const Wrapped& x) const { return ranks::sum(dot(data(), x.data(), size())); }
  double l2_norm() const { return std::sqrt(*this * *this); }
  void add(double a, const Wrapped& x) { efflux::add(*this, a, x); }
  void add(double a, const Wrapped& x, double b, const Wrapped& y) {
    add(a, x);
    add(b, y);
  }
  void sadd(double s, double a, const Wrapped& x) { combine(*this, s, *this, a, x); }
  double add_and_dot(double a, const Wrapped& x, const Wrapped& y) {
    add(a, x);
    return *this * y;
  }
  std::size_t memory_consumption() const { return capacity() * sizeof(double); }
};

Distributed distributed(const Vector& x) {
  Distributed result(x.size());
  std::copy(x.begin(), x.end(), result.begin());
  return result;
}

/// Its time is left out, since both sides have the same products and the copies are avoidable.
struct Operator {
  Action action;
  double& seconds;
  mutable Vector source{}, target{};

  void vmult(Vector& out, const Vector& in) const {
    const Timed timed(seconds);
    action(in, out);
  }
  void vmult(Distributed& out, const Distributed& in) const {
    const Timed timed(seconds);
    source.assign(in.begin(), in.end());
    action(source, target);
    std::copy(target.begin(), target.end(), out.begin());
  }
};

/// Every side makes `products` iterations from zero, with no confirmation by the true residual.
void compare_solvers(Step step, const System& system, bool is_gmres, unsigned products) {
  IncompleteLu ilu(system.one_component);
  double excluded = 0;
  const Operator a{system.multiply, excluded};
  const Operator b{system.preconditioner(ilu), excluded};
  const auto measure = [&](auto x, const auto& solve) {
    std::size_t reductions = 0;
    const auto from_zero = [&] {
      {
        const Timed timed(excluded);
        std::fill(x.begin(), x.end(), 0.0);
      }
      const std::size_t before = ranks::reductions();
      solve(x);
      reductions = ranks::reductions() - before;
    };
    return Result{best_time(from_zero, excluded), Vector(x.begin(), x.end()),
                  std::to_string(reductions) + " reductions"};
  };
  const auto library = [&](const auto& right_side) {
    using Values = std::decay_t<decltype(right_side)>;
    using Bicgstab = dealii::SolverBicgstab<Values>;
    dealii::IterationNumberControl control(is_gmres ? products : products / 2, 0, false, false);
    dealii::SolverGMRES<Values> gmres(control);
    Bicgstab bicgstab(control, typename Bicgstab::AdditionalData(/*exact_residual=*/false));
    return measure(right_side, [&](Values& x) {
      is_gmres ? gmres.solve(a, x, right_side, b) : bicgstab.solve(a, x, right_side, b);
    });
  };

  Vector r;
  const auto product = [&](const Vector& x, Vector& result) {
    a.vmult(r, x);
    b.vmult(result, r);
  };
  const auto residual = [&](const Vector& x, Vector& result) {
    a.vmult(r, x);
    combine(r, 1, system.right_side, -1, r);
    b.vmult(result, r);
  };
  const PreconditionedSystem both{system.one_component.nodes, product, residual, residual};
  Krylov krylov;
  const Result ours = measure(system.right_side, [&](Vector& x) {
    is_gmres ? krylov.gmres(both, x, {0, products}) : krylov.bicgstab(both, x, {0, products});
  });
  if (!is_gmres) {  // a step with this solve is that much longer
    Vector y;
    step.seconds += ours.seconds + (products - step.iterations) *
                                       best_time([&] { product(system.right_side, y); });
  }
  const Result wrapped = library(Wrapped{system.right_side});
  Result native = library(distributed(system.right_side));
  native.counts = wrapped.counts;  // the same algorithm, but its sums pass our counter by

  // deal.II's BiCGStab preconditions from the right, so the answers meet only as they converge.
  const double tolerance = is_gmres ? 1e-9 : 1e-2;
  const std::string name = (is_gmres ? "GMRES, " : "BiCGStab, ") + std::to_string(products) +
                           " iterations less their products, ";
  print_row(step, name + "deal.II's vector", 1, ours, native, tolerance);
  print_row(step, name + "our vector", 1, ours, wrapped, tolerance);
}

}  // namespace

void compare_krylov(const Step& step, const System& usual, const System& with_grad_div) {
  compare_solvers(step, usual, true, step.iterations);
  compare_solvers(step, with_grad_div, false, 100);
}

void compare_vectors(const Step& step, const Vector& x) {
  const auto measure = [](const auto& source, const auto& operation) {
    auto y = source;
    operation(y, source);
    Vector answer(y.begin(), y.end());
    return Result{best_time([&] { operation(y, source); }), answer};
  };
  const auto row = [&](const std::string& name, double calls, const auto& operation) {
    print_row(step, name, calls, measure(Wrapped{x}, operation),
              measure(distributed(x), operation));
  };
  // The calls of Gram-Schmidt and the update, which the rows for GMRES hold already.
  const double calls = step.iterations * (step.iterations + 3) / 2.0;
  row("add", calls, [](auto& y, const auto& z) { y.add(0.5, z); });
  row("dot", calls, [](auto& y, const auto& z) { *y.begin() = 1e-6 * (y * z); });
  // The wind, the history and two residuals.
  row("combine", 4, [](auto& y, const auto& z) { y.sadd(0.5, 0.25, z); });
}

}  // namespace efflux::benchmarks
