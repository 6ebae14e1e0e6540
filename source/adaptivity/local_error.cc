#include <efflux/adaptivity/local_error.h>
#include <efflux/output/measures/nodal_mean.h>
#include <efflux/state/field_transfer.h>

namespace efflux {
namespace {

// Errors of interpolation over these jumps, for a polynomial of the next degree in one dimension.
constexpr double error_per_first_jump = 0.1;        // at degree 3
constexpr double error_per_second_jump = 1.0 / 60;  // at degree 2

/// Returns the mean of the cells' curls at each node, with the divergence as the second component
/// in 2D. Sets how far each cell's are from that at the most, with the divergence in 3D too.
template <int dim>
Vector mean_curl(const Space<dim>& space, const Vector& u, Vector& jumps) {
  const Nodes& nodes = space.velocity_nodes;
  NodalMean mean(nodes, dim);
  std::vector<Tensor<1, dim, float>> curls(nodes.in_cells.size());
  std::vector<float> divergences(nodes.in_cells.size());
  for (std::size_t k = 0; k < curls.size(); ++k) {
    const CellAtNode<dim> at(space, k / nodes.per_cell, k % nodes.per_cell);
    const Tensor<2, dim> gradient = at.velocity_gradient(u);
    const Tensor<2, dim> spin = gradient - transpose(gradient);
    if constexpr (dim == 2) {
      curls[k] = Tensor<1, 2>({spin[1][0], trace(gradient)});
    } else {
      curls[k] = Tensor<1, 3>({spin[2][1], spin[0][2], spin[1][0]});
      divergences[k] = trace(gradient);
    }
    mean.add(nodes.in_cells[k], at.weight > 0 ? 1 : 0, curls[k]);
  }
  Vector means = mean.field("").values;
  set_zero(jumps, space.mesh.n_cells());
  for (std::size_t k = 0; k < curls.size(); ++k) {
    const double jump = (curls[k] - vector_at<dim>(means, nodes.in_cells[k])).norm();
    double& largest = jumps[k / nodes.per_cell];
    largest = std::max<double>(largest, std::hypot(jump, divergences[k]));
  }
  return means;
}

/// Returns the mean of the cells' gradients of a field at each node. `gradient` takes a CellAtNode.
/// Sets how far each cell's are from that at the most.
template <int dim, typename Gradient>
Vector mean_gradient(const Space<dim>& space, const Gradient& gradient, Vector& jumps) {
  const Nodes& nodes = space.velocity_nodes;
  NodalMean mean(nodes, dim);
  std::vector<Tensor<1, dim, float>> gradients(nodes.in_cells.size());
  for (std::size_t k = 0; k < gradients.size(); ++k) {
    const CellAtNode<dim> at(space, k / nodes.per_cell, k % nodes.per_cell);
    gradients[k] = gradient(at);
    mean.add(nodes.in_cells[k], at.weight > 0 ? 1 : 0, gradients[k]);
  }
  Vector means = mean.field("").values;
  jumps.resize(space.mesh.n_cells(), 0.0);
  for (std::size_t k = 0; k < gradients.size(); ++k) {
    double& largest = jumps[k / nodes.per_cell];
    largest =
        std::max<double>(largest, (gradients[k] - vector_at<dim>(means, nodes.in_cells[k])).norm());
  }
  return means;
}

template <int dim>
Vector errors_from_jumps(const Space<dim>& space, const Vector& first, const Vector& second) {
  Vector errors(first.size());
  for (unsigned cell = 0; cell < errors.size(); ++cell) {
    const double h = space.batches[cell / simd_width].width()[cell % simd_width];
    errors[cell] =
        h * (error_per_first_jump * first[cell] + error_per_second_jump * h * second[cell]);
  }
  return errors;
}

}  // namespace

template <int dim>
Vector local_errors(const Space<dim>& space, const Vector& u) {
  Vector first;
  Vector second;
  mean_curl(space, mean_curl(space, u, first), second);
  return errors_from_jumps(space, first, second);
}

template <int dim>
Vector local_errors_of_scalar(const Space<dim>& space, const Vector& c) {
  Vector first;
  Vector second;
  const Vector slopes = mean_gradient(
      space, [&](const CellAtNode<dim>& at) { return at.scalar_gradient(c); }, first);
  for (unsigned d = 0; d < dim; ++d) {
    mean_gradient(
        space,
        [&](const CellAtNode<dim>& at) { return Tensor<1, dim>(at.velocity_gradient(slopes)[d]); },
        second);
  }
  return errors_from_jumps(space, first, second);
}

/// p4est keeps on one rank the siblings that could be joined.
template <int dim>
Vector coarsening_losses(const LocalMesh<dim>& mesh, const Vector& u, unsigned components) {
  State state;
  state.field(mesh, "velocity", Basis::velocity, components, 1).front() = u;
  FieldTransfer<dim> transfer(mesh, state);
  const CellCargo& cargo = transfer.cargo();
  std::map<CellKey, std::vector<CellCargo::Values>> families;
  for (const auto& [key, values] : cargo.of_cells) {
    families[parent_of<dim>(key)].push_back(values);
  }
  std::map<CellKey, double> of_families;
  for (const auto& [parent, children] : families) {
    double& loss = of_families[parent] = children.size() == 1U << dim ? 0 : HUGE_VAL;
    if (loss == 0) {
      const std::vector<CellCargo::Values> smoothed = cargo.to_children(cargo.to_parent(children));
      for (unsigned child = 0; child < children.size(); ++child) {
        for (std::size_t k = 0; k < children[child].size(); ++k) {
          loss = std::max(loss, std::abs(children[child][k] - smoothed[child][k]));
        }
      }
    }
  }
  Vector losses;
  for (const CellKey& key : mesh.keys) {
    losses.push_back(of_families[parent_of<dim>(key)]);
  }
  return losses;
}

template <int dim>
double velocity_range(const Space<dim>& space, const Vector& u) {
  std::array<double, 2 * dim> extremes;
  extremes.fill(-HUGE_VAL);
  for (std::size_t k = 0; k < space.velocity_nodes.owned_size(u); ++k) {
    extremes[k % dim] = std::max(extremes[k % dim], u[k]);
    extremes[dim + k % dim] = std::max(extremes[dim + k % dim], -u[k]);
  }
  ranks::max(extremes.data(), extremes.size());
  double range = 0;
  for (unsigned c = 0; c < dim; ++c) {
    range = std::max(range, (extremes[c] + extremes[dim + c]) / 2);
  }
  return range;
}

template <int dim>
void spread_downstream(const Space<dim>& space, const Vector& u, double interval, Vector& levels) {
  const Nodes& nodes = space.velocity_nodes;
  const std::vector<unsigned>& vertices = space.reference.velocity.at_vertex;
  Vector at_nodes(nodes.n_local);
  for (unsigned cell = 0; cell < levels.size(); ++cell) {
    for (const unsigned i : vertices) {
      double& level = at_nodes[nodes.of_cell(cell)[i]];
      level = std::max(level, levels[cell]);
    }
  }
  // The flow crosses a cell from a vertex to those within 60 degrees of its direction.
  const auto carry = [&](unsigned from, unsigned to) {
    if (at_nodes[to] >= at_nodes[from]) {
      return false;
    }
    const Tensor<1, dim> way = space.geometry.position(to) - space.geometry.position(from);
    const Tensor<1, dim> velocity = (vector_at<dim>(u, from) + vector_at<dim>(u, to)) / 2;
    const double level = at_nodes[from] - way.norm() / (velocity.norm() * interval);
    const bool arrives = way * velocity > way.norm() * velocity.norm() / 2 && level > at_nodes[to];
    at_nodes[to] = arrives ? level : at_nodes[to];
    return arrives;
  };
  const auto sweep = [&](bool is_forward) {
    bool has_changed = false;
    for (unsigned n = 0; n < levels.size(); ++n) {
      const unsigned* const of_cell = nodes.of_cell(is_forward ? n : levels.size() - 1 - n);
      for (const unsigned i : vertices) {
        for (const unsigned j : vertices) {
          has_changed |= carry(of_cell[i], of_cell[j]);
        }
      }
    }
    return has_changed;
  };
  for (bool is_forward = true, goes_on = true; goes_on; is_forward = !is_forward) {
    nodes.max_equals(at_nodes);
    goes_on = ranks::max(sweep(is_forward) ? 1 : 0) > 0;
  }
  for (unsigned cell = 0; cell < levels.size(); ++cell) {
    for (const unsigned i : vertices) {
      levels[cell] = std::max(levels[cell], std::ceil(at_nodes[nodes.of_cell(cell)[i]]));
    }
  }
}

template Vector local_errors(const Space<2>&, const Vector&);
template Vector local_errors(const Space<3>&, const Vector&);
template Vector local_errors_of_scalar(const Space<2>&, const Vector&);
template Vector local_errors_of_scalar(const Space<3>&, const Vector&);
template Vector coarsening_losses(const LocalMesh<2>&, const Vector&, unsigned);
template Vector coarsening_losses(const LocalMesh<3>&, const Vector&, unsigned);
template double velocity_range(const Space<2>&, const Vector&);
template double velocity_range(const Space<3>&, const Vector&);
template void spread_downstream(const Space<2>&, const Vector&, double, Vector&);
template void spread_downstream(const Space<3>&, const Vector&, double, Vector&);

}  // namespace efflux
