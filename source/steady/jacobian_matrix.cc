#include <efflux/steady/jacobian_matrix.h>

#include <complex>

namespace efflux {

template <int dim>
JacobianMatrix<dim>::JacobianMatrix(const SteadyEquations<dim>& equations)
    : space_(equations.space),
      layout_(equations.layout),
      unknowns_(equations.unknowns),
      is_free_(layout_.n_flat(), unknowns_.has_flow ? 1 : 0),
      scalar_blocks_(equations) {
  std::fill(is_free_.begin() + layout_.first_scalar(0), is_free_.begin() + layout_.first_outlet(),
            0);
  for (const unsigned k : unknowns_.scalars) {
    Vector flags(space_.velocity_nodes.n_local, 1);
    equations.transport.scalars[k].boundary.project(flags);
    for (const Nodes::Link& link : space_.velocity_nodes.links) {
      flags[link.node] = 0;
    }
    std::copy(flags.begin(), flags.end(), is_free_.begin() + layout_.first_scalar(k));
  }
  if (!unknowns_.has_flow) {
    return;
  }
  velocity_block_.emplace(space_.velocity_nodes, dim);
  constraints_ = constraint_entries(equations);
  for (const auto& given : space_.constraints.given()) {
    std::fill_n(&is_free_[given.node * dim], dim, 0);
  }
  for (const Nodes::Link& link : space_.velocity_nodes.links) {
    std::fill_n(&is_free_[link.node * dim], dim, 0);
  }
  for (const Nodes::Link& link : space_.pressure_nodes.links) {
    is_free_[layout_.first_pressure() + link.node] = 0;
  }
  for (const unsigned node : equations.operators.closed.held_nodes()) {
    is_free_[layout_.first_pressure() + node] = 0;
  }
  constraints_.erase(std::remove_if(constraints_.begin(), constraints_.end(),
                                    [this](const ConstraintEntry& entry) {
                                      return is_free_[entry.row] * is_free_[entry.column] == 0;
                                    }),
                     constraints_.end());
}

template <int dim>
Vector JacobianMatrix<dim>::coupled_beyond_cells() const {
  const std::vector<bool> shared_velocities = space_.velocity_nodes.shared();
  const std::vector<bool> shared_pressures = space_.pressure_nodes.shared();
  Vector flags(is_free_.size(), 1);
  for (std::size_t k = 0; k < layout_.first_pressure(); ++k) {
    flags[k] = shared_velocities[k / dim] ? 1 : 0;
  }
  std::copy(shared_pressures.begin(), shared_pressures.end(),
            flags.begin() + layout_.first_pressure());
  for (const unsigned k : unknowns_.scalars) {
    std::copy(shared_velocities.begin(), shared_velocities.end(),
              flags.begin() + layout_.first_scalar(k));
  }
  for (const ConstraintEntry& entry : constraints_) {
    if (entry.row >= layout_.first_outlet()) {
      flags[entry.column] = 1;
    }
  }
  // Without the velocities there, these might find no pivot.
  for (const unsigned node :
       space_.pressure_nodes_where([](const auto& side) { return side.lumped != nullptr; })) {
    flags[layout_.first_pressure() + node] = 1;
  }
  multiply(flags, is_free_);
  return flags;
}

template <int dim>
std::vector<std::vector<unsigned>> JacobianMatrix<dim>::unknowns_of_cells() const {
  std::vector<std::vector<unsigned>> cells(space_.mesh.n_cells());
  for (unsigned cell = 0; cell < cells.size(); ++cell) {
    const auto add_nodes = [&](const Nodes& nodes, unsigned first, unsigned components) {
      for (unsigned i = 0; i < nodes.per_cell; ++i) {
        for_each_master(nodes, nodes.of_cell(cell)[i], [&](unsigned node, double) {
          for (unsigned c = 0; c < components && is_free_[first + node * components] > 0; ++c) {
            cells[cell].push_back(first + node * components + c);
          }
        });
      }
    };
    add_nodes(space_.velocity_nodes, 0, dim);
    add_nodes(space_.pressure_nodes, layout_.first_pressure(), 1);
    for (const unsigned k : unknowns_.scalars) {
      add_nodes(space_.velocity_nodes, layout_.first_scalar(k), 1);
    }
  }
  return cells;
}

template <int dim>
template <typename Visit>
void JacobianMatrix<dim>::for_each_field_entry(const Visit& visit) const {
  scalar_blocks_.for_each_entry(is_free_, visit);
  if (!velocity_block_) {
    return;
  }
  const LocalMatrix<double>& block = *velocity_block_;
  for (unsigned node = 0; node < block.nodes.n_local; ++node) {
    for (std::size_t k = block.row_start[node]; k < block.row_start[node + 1]; ++k) {
      const unsigned other = block.columns[k];
      if (is_free_[node * dim] * is_free_[other * dim] > 0) {
        for (unsigned i = 0; i < dim * dim; ++i) {
          visit(node * dim + i / dim, other * dim + i % dim, block.values[k * dim * dim + i]);
        }
      }
    }
  }
}

template <int dim>
void JacobianMatrix<dim>::for_each_place(const EntryVisit& visit) const {
  for (const ConstraintEntry& entry : constraints_) {
    visit(entry.row, entry.column);
  }
  for_each_field_entry([&](unsigned row, unsigned column, double) { visit(row, column); });
}

template <int dim>
void JacobianMatrix<dim>::assemble(const MomentumOperator<dim>& momentum, double of_derivative,
                                   double of_mass) {
  if (velocity_block_) {
    momentum.assemble(*velocity_block_);
  }
  scalar_blocks_.assemble(of_derivative, of_mass);
}

template <int dim>
auto JacobianMatrix<dim>::scales() const -> Scales {
  Vector factors = is_free_;
  scale_flow(factors);
  for (const unsigned k : unknowns_.scalars) {
    Vector sizes = scalar_blocks_.diagonal(k).row_sizes();
    space_.velocity_nodes.sum_copies(sizes);
    for (std::size_t node = 0; node < sizes.size(); ++node) {
      factors[layout_.first_scalar(k) + node] /= sizes[node] > 0 ? std::sqrt(sizes[node]) : 1;
    }
  }
  Scales result{factors, factors};
  if (!unknowns_.scalars.empty()) {
    balance_scalars(result);
  }
  return result;
}

/// A scalar's unit is arbitrary. This finds one in which it acts as strongly as it is acted on
/// (Osborne 1960), or weakly if only one of those happens.
template <int dim>
void JacobianMatrix<dim>::balance_scalars(Scales& scales) const {
  constexpr double weak = 0.01;
  const std::size_t first = layout_.first_scalar(0);
  const std::size_t n = unknowns_.scalars.back() + 2;
  const auto group_of = [&](std::size_t k) {
    return k < first ? 0 : 1 + (k - first) / space_.velocity_nodes.n_local;
  };
  std::vector<double> largest(n * n);
  scalar_blocks_.for_each_entry(is_free_, [&](unsigned row, unsigned column, double value) {
    double& entry = largest[group_of(row) * n + group_of(column)];
    entry = std::max(entry, std::abs(scales.rows[row] * value * scales.columns[column]));
  });
  ranks::max(largest.data(), largest.size());

  std::vector<double> units(n, 1);
  for (std::size_t turn = 0; turn < 4 * (n - 1); ++turn) {
    const std::size_t own = 1 + turn % (n - 1);
    double in_row = 0;
    double in_column = 0;
    for (std::size_t other = 0; other < n; ++other) {
      const double ratio = units[other] / units[own];
      in_row = std::max(in_row, other == own ? 0 : largest[own * n + other] * ratio);
      in_column = std::max(in_column, other == own ? 0 : largest[other * n + own] / ratio);
    }
    units[own] *= in_row * in_column > weak * weak
                      ? std::sqrt(in_row / in_column)
                      : std::max(in_row / weak, 1.0) / std::max(in_column / weak, 1.0);
  }
  for (std::size_t k = first; k < layout_.first_scalar(n - 1); ++k) {
    scales.rows[k] /= units[group_of(k)];
    scales.columns[k] *= units[group_of(k)];
  }
}

template <int dim>
void JacobianMatrix<dim>::scale_flow(Vector& factors) const {
  if (!velocity_block_) {
    return;
  }
  Vector of_nodes = velocity_block_->row_sizes();
  space_.velocity_nodes.sum_copies(of_nodes);
  for (std::size_t k = 0; k < layout_.first_pressure(); ++k) {
    factors[k] = is_free_[k] > 0 ? 1 / std::sqrt(of_nodes[k / dim]) : 0;
  }
  Vector of_pressures = space_.zero_pressure();
  for (const auto& [row, column, value] : constraints_) {
    if (row >= layout_.first_pressure() && row < layout_.first_outlet()) {
      of_pressures[row - layout_.first_pressure()] += std::abs(value) * factors[column];
    }
  }
  space_.pressure_nodes.sum_copies(of_pressures);
  for (std::size_t k = 0; k < of_pressures.size(); ++k) {
    factors[layout_.first_pressure() + k] *= of_pressures[k] > 0 ? 1 / of_pressures[k] : 0;
  }
}

template <int dim>
template <typename Number>
void JacobianMatrix<dim>::add_values(const Scales& scales, Number of_constraints, Number of_fields,
                                     ValueSink<Number> sink) const {
  for (const auto& [row, column, value] : constraints_) {
    sink.add(scales.rows[row] * value * scales.columns[column] * of_constraints);
  }
  for_each_field_entry([&](unsigned row, unsigned column, double value) {
    sink.add(scales.rows[row] * value * scales.columns[column] * of_fields);
  });
}

template class JacobianMatrix<2>;
template class JacobianMatrix<3>;
template void JacobianMatrix<2>::add_values(const Scales&, float, float, ValueSink<float>) const;
template void JacobianMatrix<3>::add_values(const Scales&, float, float, ValueSink<float>) const;
template void JacobianMatrix<2>::add_values(const Scales&, double, double, ValueSink<double>) const;
template void JacobianMatrix<2>::add_values(const Scales&, std::complex<double>,
                                            std::complex<double>,
                                            ValueSink<std::complex<double>>) const;
template void JacobianMatrix<3>::add_values(const Scales&, double, double, ValueSink<double>) const;
template void JacobianMatrix<3>::add_values(const Scales&, std::complex<double>,
                                            std::complex<double>,
                                            ValueSink<std::complex<double>>) const;

}  // namespace efflux
