#include <efflux/discretization/kernels/line_inverse.h>
#include <efflux/discretization/node_shares.h>
#include <efflux/flow/preconditioners/cellwise_inverse.h>

namespace efflux {

CellwiseInverse::CellwiseInverse(const MomentumOperator<3>& momentum) : momentum_(momentum) {
  const double length = space_.mean_edge();
  cells_.reserve((space_.batches.size() + 1) / 2);
  for (const BatchPair& pair : BatchPair::all_of(space_.batches)) {
    Cells& cells = cells_.emplace_back(Cells{pair, {}, {}, {}, {}, {}});
    cells.inverse_volume = pair.join([&](const Batch<3>& batch) {
      const Simd volume = batch.volume();
      return volume > 0 ? std::pow(length, 3) / volume : Simd{};
    });
    for (unsigned e = 0; e < 3; ++e) {
      cells.inverse_squares[e] = pair.join([&](const Batch<3>& batch) {
        Simd mean{};
        for (unsigned q = 0; q < batch.n_points(); ++q) {
          for (const Simd& derivative : batch.map(q).inverse[e]) {
            mean += batch.unit_weight(q) * derivative * derivative;
          }
        }
        return length * length * mean;
      });
    }
  }
  share_nodes();
}

std::vector<double> CellwiseInverse::row_masses() {
  std::vector<double> masses(BatchPair::n_nodes);
  for (unsigned i = 0; i < masses.size(); ++i) {
    masses[i] = row_mass(i);
  }
  return masses;
}

void CellwiseInverse::share_nodes() {
  const std::vector<double> masses = row_masses();
  const Vector inverse_volumes = inverse_node_volumes(space_, Basis::velocity, masses);
  for (Cells& cells : cells_) {
    for (unsigned i = 0; i < BatchPair::n_nodes; ++i) {
      cells.shares[i] = cells.pair.join([&](const Batch<3>& batch) {
        return masses[i] * batch.volume() *
               gather<1>(inverse_volumes.data(), batch.nodes(Basis::velocity)[i])[0];
      });
    }
  }
}

void CellwiseInverse::update(const FloatMomentum& updated) {
  constexpr float wind_share = 0.65F;  // the product of the axes overshoots with all of it
  const MomentumWeights& weights = momentum_.weights;
  const double length = space_.mean_edge();
  const double per_viscosity = 1 / (weights.mass * length * length);
  for (std::size_t index = 0; index < cells_.size(); ++index) {
    Cells& cells = cells_[index];
    const Floats diffusion = cells.pair.join([&](const Batch<3>& batch) {
      const auto means = momentum_.means_in(batch);
      return per_viscosity * (means.viscosity + means.stabilization);
    });
    for (unsigned e = 0; e < 3; ++e) {
      const Floats cfl = cells.inverse_volume * updated.wind_total(index)[e];
      cells.diffusion[e] = diffusion * cells.inverse_squares[e] + updated.delay(index) * cfl * cfl;
      cells.convection[e] = wind_share * cfl;
    }
  }
}

[[gnu::noinline]] void CellwiseInverse::add_cells(const Cells& cells, const FloatVector& residual,
                                                  FloatVector& correction) {
  BatchPair::Values values;
  const auto share = [&]() __attribute__((always_inline)) {
    for (unsigned i = 0; i < BatchPair::n_nodes; ++i) {
      prefetch(&(&cells + 1)->shares[i]);
      for (Floats* const component : values) {
        component[i] *= cells.shares[i];
      }
    }
  };
  const auto inverse = [&](unsigned e) __attribute__((always_inline)) {
    return line_inverse(cells.diffusion[e], cells.convection[e],
                        e == 0 ? cells.inverse_volume : 1 + Floats{});
  };
  const Cells* const next = &cells + 1;
  prefetch(&next->pair);
  prefetch(&next->inverse_volume);
  prefetch(&next->diffusion);
  prefetch(&next->convection);
  cells.pair.read(residual, values);
  share();
  sweep_lines<1>(inverse(0), values);
  sweep_lines<3>(inverse(1), values);
  sweep_lines<9>(inverse(2), values);
  share();
  cells.pair.add_to(values, correction);
}

void CellwiseInverse::apply(FloatVector& residual, FloatVector& correction) const {
  const Nodes& nodes = space_.velocity_nodes;
  space_.constraints.project(residual);
  nodes.fill_links(residual);
  set_zero(correction, residual.size());
  for (const Cells& cells : cells_) {
    add_cells(cells, residual, correction);
  }
  nodes.assemble(correction);
  space_.constraints.project(correction);
  nodes.fill_links(correction);
}

}  // namespace efflux
