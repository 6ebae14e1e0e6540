#include <efflux/discretization/node_shares.h>
#include <efflux/flow/preconditioners/cellwise_inverse.h>

namespace efflux {

template <typename Action>
void CellwiseInverse::with_forms(const Action& action) const {
  static_assert(highest_degree == 4);
  const unsigned degree = space_.reference.degree;
  degree == 2   ? action(std::get<0>(forms_))
  : degree == 3 ? action(std::get<1>(forms_))
                : action(std::get<2>(forms_));
}

CellwiseInverse::CellwiseInverse(const MomentumOperator<3>& momentum) : momentum_(momentum) {
  with_forms([this](const auto& forms) {
    row_masses_.assign(forms.row_masses.begin(), forms.row_masses.end());
  });
  const double length = space_.mean_edge();
  cells_.reserve((space_.batches.size() + 1) / 2);
  for (const BatchPair& pair : BatchPair::all_of(space_.batches)) {
    Cells& cells = cells_.emplace_back(Cells{pair, {}, {}, {}});
    cells.inverse_volume = pair.join([&](const Batch<3>& batch) {
      const Simd volume = batch.volume();
      return volume > 0 ? std::pow(length, 3) / volume : Simd{};
    });
    Square& squares = inverse_squares_.emplace_back();
    for (unsigned k = 0; k < 9; ++k) {
      squares[k / 3][k % 3] = pair.join([&](const Batch<3>& batch) {
        Simd mean{};
        for (unsigned q = 0; q < batch.n_points(); ++q) {
          const Simd& derivative = batch.map(q).inverse[k / 3][k % 3];
          mean += batch.unit_weight(q) * derivative * derivative;
        }
        return length * length * mean;
      });
    }
  }
  share_nodes();
}

void CellwiseInverse::share_nodes() {
  const Vector inverse_volumes = inverse_node_volumes(space_, Basis::velocity, row_masses_);
  shares_.reserve(cells_.size() * row_masses_.size());
  for (const Cells& cells : cells_) {
    for (unsigned i = 0; i < row_masses_.size(); ++i) {
      shares_.push_back(cells.pair.join([&](const Batch<3>& batch) {
        return row_masses_[i] * batch.volume() *
               gather<1>(inverse_volumes.data(), batch.nodes(Basis::velocity)[i])[0];
      }));
    }
  }
}

Vector CellwiseInverse::row_sizes() const {
  Vector sizes(space_.velocity_nodes.n_local);
  for (const Batch<3>& batch : space_.batches) {
    for (unsigned i = 0; i < row_masses_.size(); ++i) {
      scatter_add<1>({momentum_.weights.mass * row_masses_[i] * batch.volume()},
                     batch.nodes(Basis::velocity)[i], sizes.data());
    }
  }
  return sizes;
}

void CellwiseInverse::update(const FloatMomentum& updated) {
  constexpr float wind_share = 0.65F;     // the product of the axes overshoots with all of it
  constexpr double directed_share = 0.9;  // of the penalty; the rest steadies the other directions
  const MomentumWeights& weights = momentum_.weights;
  const double length = space_.mean_edge();
  const double per_viscosity = 1 / (weights.mass * length * length);
  for (std::size_t index = 0; index < cells_.size(); ++index) {
    Cells& cells = cells_[index];
    const Floats directed = cells.pair.join([&](const Batch<3>& batch) {
      return per_viscosity * directed_share * momentum_.penalty_in(batch);
    });
    const Floats diffusion = cells.pair.join([&](const Batch<3>& batch) {
      const auto means = momentum_.means_in(batch);
      return per_viscosity * (means.viscosity + means.stabilization);
    });
    for (unsigned e = 0; e < 3; ++e) {
      const Floats cfl = cells.inverse_volume * updated.wind_total(index)[e];
      const std::array<Floats, 3>& squares = inverse_squares_[index][e];
      const Floats common = (diffusion - directed / 3) * (squares[0] + squares[1] + squares[2]) +
                            updated.delay(index) * cfl * cfl;
      for (unsigned c = 0; c < 3; ++c) {
        cells.diffusion[e][c] = common + directed * squares[c];
      }
      cells.convection[e] = wind_share * cfl;
    }
  }
}

template <unsigned n>
[[gnu::noinline]] void CellwiseInverse::add_cells(const LineForms<n>& forms, std::size_t index,
                                                  const FloatVector& residual,
                                                  FloatVector& correction) const {
  constexpr unsigned n_nodes = n * n * n;
  const Cells& cells = cells_[index];
  const Floats* const shares = &shares_[index * n_nodes];
  Floats values[3][n_nodes];
  const auto share = [&]() __attribute__((always_inline)) {
    for (unsigned i = 0; i < n_nodes; ++i) {
      prefetch(shares + n_nodes + i);
      for (Floats* const component : values) {
        component[i] *= shares[i];
      }
    }
  };
  // All are found first, so that their divisions overlap.
  LineSquare<Floats, n> inverses[3][3];
#pragma GCC unroll 3
  for (unsigned e = 0; e < 3; ++e) {
    for (unsigned c = 0; c < 3; ++c) {
      inverses[e][c] = forms.inverse(cells.diffusion[e][c], cells.convection[e],
                                     e == 0 ? cells.inverse_volume : 1 + Floats{});
    }
  }
  prefetch(&cells + 1);
  cells.pair.read(residual, n, values);
  share();
  for (unsigned c = 0; c < 3; ++c) {
    sweep_lines<0>(inverses[0][c], values[c]);
    sweep_lines<1>(inverses[1][c], values[c]);
    sweep_lines<2>(inverses[2][c], values[c]);
  }
  share();
  cells.pair.add_to(values, n, correction);
}

void CellwiseInverse::apply(FloatVector& residual, FloatVector& correction) const {
  const Nodes& nodes = space_.velocity_nodes;
  space_.constraints.project(residual);
  nodes.fill_links(residual);
  set_zero(correction, residual.size());
  with_forms([&](const auto& forms) {
    space_.assemble_over_cells(BatchPair::width, correction, [&](unsigned index) {
      add_cells(forms, index, residual, correction);
    });
  });
  space_.constraints.project(correction);
  nodes.fill_links(correction);
}

}  // namespace efflux
