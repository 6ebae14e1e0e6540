#include <efflux/discretization/elements/quadratic_cell.h>
#include <efflux/flow/forms/float_momentum.h>
#include <efflux/flow/forms/momentum_integrand.h>

#include <numeric>

namespace efflux {
namespace {

bool lies_along_axes(const Floats (&inverse)[3][3]) {
  bool result = true;
  for (unsigned lane = 0; lane < 2 * simd_width; ++lane) {
    for (unsigned i = 0; i < 9; ++i) {
      const auto size = [&](unsigned d) { return std::abs(inverse[i / 3][d][lane]); };
      result &= i / 3 == i % 3 || size(i % 3) <= 1e-8 * size(i / 3);
    }
  }
  return result;
}

/// The nodes along an edge. A constant lets the compiler unroll the loops of degree 2.
template <typename Cell>
[[gnu::always_inline]] inline unsigned line_size(const ReferenceCell<3>& reference) {
  return std::is_same_v<Cell, QuadraticCell<3, Floats>> ? 3 : reference.degree + 1;
}

}  // namespace

FloatMomentum::FloatMomentum(const MomentumOperator<3>& original)
    : original_(original), unit_weights_(reference_.weights.begin(), reference_.weights.end()) {
  const Space<3>& space = original.space;
  const std::vector<BatchPair> pairs = BatchPair::all_of(space.batches);
  const auto n_maps = [this](const BatchPair& pair) {
    return pair.is_affine() ? 1 : unit_weights_.size();
  };
  maps_.reserve(
      std::transform_reduce(pairs.begin(), pairs.end(), std::size_t{0}, std::plus(), n_maps));
  const double inverse_volume = std::pow(length_, -3);
  for (const BatchPair& pair : pairs) {
    const std::size_t first = maps_.size();
    for (unsigned q = 0; q < n_maps(pair); ++q) {
      PointMap& map = maps_.emplace_back();
      map.determinant = pair.join(
          [&](const Batch<3>& batch) { return inverse_volume * batch.map(q).determinant; });
      for (unsigned i = 0; i < 9; ++i) {
        map.inverse[i / 3][i % 3] = pair.join(
            [&](const Batch<3>& batch) { return length_ * batch.map(q).inverse[i / 3][i % 3]; });
      }
    }
    const Shape straight = lies_along_axes(maps_.back().inverse) ? Shape::box : Shape::affine;
    cells_.push_back({pair, pair.is_affine() ? straight : Shape::curved, first});
  }
  wind_.resize(pairs.size() * unit_weights_.size());
}

void FloatMomentum::update() {
  const MomentumWeights& weights = original_.weights;
  const double per_viscosity = length_ / unit();
  const double per_wind = 1 / unit();
  transposed_viscosity_ = per_viscosity * weights.transposed_viscosity;
  auto* wind = wind_.data();
  wind_totals_.clear();
  for (Cells& cells : cells_) {
    cells.grad_div = cells.pair.join([&](const Batch<3>& batch) {
      return per_viscosity * (weights.grad_div + original_.penalty_in(batch));
    });
    cells.viscosity = cells.pair.join([&](const Batch<3>& batch) {
      return per_viscosity *
             (weights.viscosity +
              (weights.penalty ? original_.stabilization[batch.index].viscosity : Simd{}));
    });
    cells.has_delay = false;
    cells.delay = cells.pair.join([&](const Batch<3>& batch) {
      const bool has_delay =
          weights.convection && weights.penalty && original_.stabilization[batch.index].has_delay;
      cells.has_delay |= has_delay;
      return has_delay ? weights.mass * original_.stabilization[batch.index].delay : Simd{};
    });
    std::array<Floats, 3>& total = wind_totals_.emplace_back();
    for (unsigned q = 0; q < unit_weights_.size(); ++q, ++wind) {
      for (unsigned e = 0; e < 3; ++e) {
        (*wind)[e] = cells.pair.join([&](const Batch<3>& batch) {
          return weights.convection ? per_wind * original_.wind_in(batch)[q][e] : Simd{};
        });
        total[e] += (*wind)[e];
      }
    }
  }
}

template <typename Kernel>
void FloatMomentum::with_cell(const Kernel& kernel) const {
  if (reference_.degree == 2) {
    kernel(QuadraticCell<3, Floats>(reference_));
  } else {
    kernel(AnyCell<3, Floats>(reference_, *operations_));
  }
}

template <FloatMomentum::Shape shape, bool has_delay, typename Cell>
[[gnu::noinline]] void FloatMomentum::add_cells(const Cell& cell, std::size_t index,
                                                const FloatVector& u, FloatVector& result,
                                                const Vector* p, double per_pressure) const {
  const unsigned n_points = cell.n_points();
  const Cells& cells = cells_[index];
  const PointMap* const maps = &maps_[cells.first_map];
  const auto* const wind = &wind_[index * n_points];
  const Floats grad_div = cells.grad_div;
  const Floats viscosity = cells.viscosity;
  const float transposed = transposed_viscosity_;
  const float* const unit_weights = unit_weights_.data();

  prefetch(&cells + 2);
  prefetch(maps + 1);
  Floats value[3][Cell::capacity];
  typename Cell::UnitGradients unit_gradient[3];
  cells.pair.read(u, line_size<Cell>(reference_), value);
  for (unsigned c = 0; c < 3; ++c) {
    cell.template interpolate<Basis::velocity>(value[c]);
    cell.differentiate(value[c], unit_gradient[c]);
  }
  Floats pressure[Cell::capacity];
  if (p != nullptr) {
    for (unsigned node = 0; node < cell.n_nodes(Basis::pressure); ++node) {
      pressure[node] = cells.pair.read_pressure(*p, node, per_pressure);
    }
    cell.template interpolate<Basis::pressure>(pressure);
  }
  const PointMap first_map = maps[0];  // a copy stays in registers
  for (unsigned q = 0; q < n_points; ++q) {
    prefetch(wind + n_points + q);
    if constexpr (shape == Shape::curved) {
      prefetch(maps + n_points + q);
    }
    const PointMap& map = shape == Shape::curved ? maps[q] : first_map;
    const std::array<Floats, 3> wind_here = wind[q];
    // The sum over k of term(k), of which a box has only the one at `diagonal`.
    const auto sum = [](unsigned diagonal, const auto& term) __attribute__((always_inline)) {
      return shape == Shape::box ? term(diagonal) : term(0) + term(1) + term(2);
    };
    const Floats weight = unit_weights[q] * map.determinant;
    std::array<std::array<Floats, 3>, 3> gradient;
#pragma GCC unroll 9
    for (unsigned i = 0; i < 9; ++i) {
      gradient[i / 3][i % 3] = sum(
          i % 3, [&](unsigned e) { return unit_gradient[i / 3][e][q] * map.inverse[e][i % 3]; });
    }
    const PointWeights<Floats> at_point{weight, viscosity * weight, transposed * weight,
                                        grad_div * weight, transposed != 0};
    const Floats push = p != nullptr ? weight * pressure[q] : Floats{};
    const Floats delay = has_delay ? (weight > 0 ? cells.delay / weight : Floats{}) : Floats{};
#pragma GCC unroll 3
    for (unsigned c = 0; c < 3; ++c) {
      const Floats convection = along_wind(wind_here, unit_gradient[c], q);
      auto integrand = momentum_integrand<true>(at_point, c, value[c][q], convection, gradient);
      integrand.flux[c] -= push;
      value[c][q] = integrand.value;
      for (unsigned e = 0; e < 3; ++e) {
        unit_gradient[c][e][q] =
            sum(e, [&](unsigned d) { return map.inverse[e][d] * integrand.flux[d]; });
        if constexpr (has_delay) {
          unit_gradient[c][e][q] += delay * convection * wind_here[e];
        }
      }
    }
  }
  for (unsigned c = 0; c < 3; ++c) {
    cell.test_gradients(unit_gradient[c], value[c]);
    cell.template test_values<Basis::velocity>(value[c]);
  }
  cells.pair.add_to(value, line_size<Cell>(reference_), result);
}

void FloatMomentum::add_and_assemble(const FloatVector& u, FloatVector& result, const Vector* p,
                                     double factor) const {
  const double per_pressure = factor * length_ * length_ / unit();
  assert(u.size() == 3 * std::size_t{original_.space.velocity_nodes.n_local} + 1 &&
         result.size() == u.size());
  original_.on_faces.add_scalar_product(u, result, 1 / unit());
  with_cell([&](const auto& cell) {
    original_.space.assemble_over_cells(BatchPair::width, result, [&](unsigned index) {
      const Shape shape = cells_[index].shape;
      if (cells_[index].has_delay) {
        shape == Shape::curved
            ? add_cells<Shape::curved, true>(cell, index, u, result, p, per_pressure)
            : add_cells<Shape::affine, true>(cell, index, u, result, p, per_pressure);
      } else if (shape == Shape::box) {
        add_cells<Shape::box>(cell, index, u, result, p, per_pressure);
      } else if (shape == Shape::affine) {
        add_cells<Shape::affine>(cell, index, u, result, p, per_pressure);
      } else {
        add_cells<Shape::curved>(cell, index, u, result, p, per_pressure);
      }
    });
  });
}

template <FloatMomentum::Shape shape, typename Cell>
[[gnu::noinline]] void FloatMomentum::add_divergence(const Cell& cell, const Cells& cells,
                                                     const FloatVector& u, Vector& result) const {
  const PointMap* const maps = &maps_[cells.first_map];
  prefetch(&cells + 2);
  prefetch(maps + 1);
  Floats value[3][Cell::capacity];
  cells.pair.read(u, line_size<Cell>(reference_), value);
  Floats divergence[Cell::capacity];
  std::fill_n(divergence, cell.n_points(), Floats{});
#pragma GCC unroll 3
  for (unsigned c = 0; c < 3; ++c) {
    typename Cell::UnitGradients unit_gradient;
    cell.template interpolate<Basis::velocity>(value[c]);
    cell.differentiate(value[c], unit_gradient);
    for (unsigned q = 0; q < cell.n_points(); ++q) {
      const PointMap& map = maps[shape == Shape::curved ? q : 0];
      const auto term = [&](unsigned e) { return unit_gradient[e][q] * map.inverse[e][c]; };
      divergence[q] += unit_weights_[q] * map.determinant *
                       (shape == Shape::box ? term(c) : term(0) + term(1) + term(2));
    }
  }
  cell.template test_values<Basis::pressure>(divergence);
  for (unsigned node = 0; node < cell.n_nodes(Basis::pressure); ++node) {
    cells.pair.add_to_pressure(divergence[node], node, result);
  }
}

void FloatMomentum::test_divergence(const FloatVector& u, Vector& result) const {
  set_zero(result, original_.space.pressure_nodes.n_local);
  with_cell([&](const auto& cell) {
    for (const Cells& cells : cells_) {
      if (cells.shape == Shape::box) {
        add_divergence<Shape::box>(cell, cells, u, result);
      } else if (cells.shape == Shape::affine) {
        add_divergence<Shape::affine>(cell, cells, u, result);
      } else {
        add_divergence<Shape::curved>(cell, cells, u, result);
      }
    }
  });
  scale(result, length_ * length_);
}

}  // namespace efflux
