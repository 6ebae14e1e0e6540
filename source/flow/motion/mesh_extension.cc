#include <efflux/flow/motion/mesh_extension.h>

#include <efflux/discretization/kernels/cell_matrix.h>
#include <efflux/linear/algebraic_multigrid.h>
#include <efflux/linear/direct/direct_solver.h>

#include <deal.II/base/symmetric_tensor.h>

namespace efflux {
namespace {

/// The projector onto the eigenvectors of a sum of n n^T in which it is next to 0.
template <int dim>
Tensor<2, dim> null_projector(const Tensor<2, dim>& spread, double threshold) {
  Tensor<2, dim> projector;
  for (const auto& [weight, direction] :
       eigenvectors(symmetrize(spread), dealii::SymmetricTensorEigenvectorMethod::jacobi)) {
    if (weight <= threshold * trace(spread)) {
      projector += outer_product(direction, direction);
    }
  }
  return projector;
}

template <int dim>
Tensor<2, dim> spread_of(const BoundaryFace<dim>& face) {
  Tensor<2, dim> spread;
  for (const auto& point : face.points) {
    spread += point.unit_weight() * outer_product(point.normal, point.normal);
  }
  return spread;
}

/// For each patch that is a tube of some section, the projector onto its axis. Tetrahedra follow a
/// tube too roughly for a single face to show that.
template <int dim>
std::vector<std::optional<Tensor<2, dim>>> axes_of_tubes(const Space<dim>& space) {
  std::vector<Tensor<2, dim>> spreads(space.boundaries.size());
  for (const BoundaryFace<dim>& face : space.faces) {
    spreads[face.patch] +=
        face.points.front().planar_weight / face.points.front().unit_weight() * spread_of(face);
  }
  ranks::sum(&spreads[0][0][0], spreads.size() * dim * dim);
  std::vector<std::optional<Tensor<2, dim>>> axes;
  for (const Tensor<2, dim>& spread : spreads) {
    const Tensor<2, dim> along = null_projector(spread, 1e-3);
    axes.push_back(dim == 3 && std::lround(trace(along)) == 1 ? std::optional(along)
                                                              : std::nullopt);
  }
  return axes;
}

template <int dim>
std::array<Vector, dim> find_freedoms(const Space<dim>& space) {
  const Nodes& nodes = space.velocity_nodes;
  const Tensor<2, dim> identity = dealii::unit_symmetric_tensor<dim>();
  const auto axes = axes_of_tubes(space);
  std::array<Vector, dim> rows;
  rows.fill(space.zero_velocity());
  Vector last_patch(nodes.n_local, -HUGE_VAL);
  Vector minus_first_patch = last_patch;
  for (const BoundaryFace<dim>* face :
       space.faces_where([](const auto& side) { return !side.moves(); })) {
    const Tensor<2, dim> spread =
        axes[face->patch] ? identity - *axes[face->patch] : spread_of(*face);
    for (const unsigned node : face->nodes) {
      for (unsigned d = 0; d < dim; ++d) {
        add_vector_at<dim>(rows[d], node, spread[d]);
      }
      last_patch[node] = std::max<double>(last_patch[node], face->patch);
      minus_first_patch[node] = std::max(minus_first_patch[node], -1.0 * face->patch);
    }
  }
  for (Vector& row : rows) {
    nodes.sum_copies(row);
  }
  nodes.max_copies(last_patch);
  nodes.max_copies(minus_first_patch);

  for (unsigned node = 0; node < nodes.n_local; ++node) {
    const Tensor<2, dim> spread = tensor_at<dim>(rows, node);
    Tensor<2, dim> freedom = trace(spread) > 0 ? null_projector(spread, 1e-9) : identity;
    // Where two boundaries meet in one plane, sliding would move the line between them.
    if (last_patch[node] > -minus_first_patch[node] && trace(freedom) > dim - 1.5) {
      freedom = Tensor<2, dim>();
    }
    for (unsigned d = 0; d < dim; ++d) {
      set_vector_at<dim>(rows[d], node, freedom[d]);
    }
  }
  return rows;
}

/// Nodes that slid freely along a wall would crowd where a surface meets it at an angle. So the
/// wall is stiffer than the cells beside it, and spreads its own nodes.
template <int dim>
void add_stiffness_of_walls(const Space<dim>& space, LocalMatrix<double>& matrix) {
  for (const BoundaryFace<dim>* face : space.faces_where(
           [](const auto& side) { return !side.moves() && side.type != BoundaryType::periodic; })) {
    const std::size_t n = face->nodes.size();
    std::vector<double> entries(n * n);
    for (const auto& point : face->points) {
      const double size = point.face_size();
      for (std::size_t k = 0; k < n * n; ++k) {
        entries[k] += 4 * space.sizes.domain_width * space.mean_edge() / size *
                      point.planar_weight * point.surface_gradient(face->in_cell[k / n]) *
                      point.surface_gradient(face->in_cell[k % n]);
      }
    }
    matrix.add(face->cell, face->in_cell, entries.data(), 1);
  }
}

/// It is planar in an axisymmetric mesh too, or the axis would not hold the nodes beside it.
template <int dim>
LocalMatrix<double> stiffness_matrix(const Space<dim>& space) {
  LocalMatrix<double> matrix(space.velocity_nodes, 1);
  CellMatrix<dim, 1, Basis::velocity> cells(space.reference);
  for (const Batch<dim>& batch : space.batches) {
    const Simd stiffness = batch.volume() > 0 ? space.mean_edge() / batch.width() : Simd{};
    cells.compute(batch, [&](auto& d) {
      d.differentiate();
      for (unsigned q = 0; q < batch.n_points(); ++q) {
        const Simd weight =
            stiffness * batch.weight(q) *
            (batch.is_axisymmetric() ? batch.inverse_radius(q) / (2 * M_PI) : 1 + Simd{});
        auto flux = d.gradient(batch.map(q), 0, q);
        for (Simd& entry : flux) {
          entry *= weight;
        }
        d.set_flux(batch.map(q), 0, q, flux);
        d.value[0][q] = Simd{};
      }
      d.template test<true>();
    });
    cells.add_to(batch, matrix);
  }
  add_stiffness_of_walls(space, matrix);
  return matrix;
}

}  // namespace

template <int dim>
MeshExtension<dim>::MeshExtension(const Space<dim>& space, const SolverSettings& settings)
    : space_(space), freedoms_(find_freedoms(space)), matrix_(stiffness_matrix(space)) {
  Vector moves(nodes_.n_local);
  for (const BoundaryFace<dim>* face : space.faces_where(&BoundaryCondition<dim>::moves)) {
    for (const unsigned node : face->nodes) {
      moves[node] = 1;
    }
  }
  nodes_.max_equals(moves);
  for (unsigned node = 0; node < nodes_.n_local; ++node) {
    if (moves[node] > 0 || trace(freedom(node)) < dim - 0.5) {
      confined_.emplace_back(node, (1 - moves[node]) * freedom(node));
    }
  }
  const bool is_direct = poisson_inverse(settings, nodes_, dim, dim) == InverseKind::direct;
  for (unsigned c = 0; c < dim; ++c) {
    LocalMatrix<double> own = matrix_;
    for (const auto& [node, projector] : confined_) {
      if (projector[c][c] < 1e-6) {
        own.confine(node);
      }
    }
    inverses_[c] =
        is_direct ? std::make_unique<DirectSolver<double>>(own) : make_algebraic_multigrid(own);
  }
}

template <int dim>
void MeshExtension<dim>::project(Vector& x) const {
  for (const auto& [node, projector] : confined_) {
    set_vector_at<dim>(x, node, projector * vector_at<dim>(x, node));
  }
}

template <int dim>
void MeshExtension<dim>::precondition_product(const Vector& d, Vector& result) const {
  result.resize(d.size());
  Vector component(nodes_.n_local);
  Vector image;
  const auto by_components = [&](const Vector& from, const auto& apply) {
    for (unsigned c = 0; c < dim; ++c) {
      for (unsigned node = 0; node < nodes_.n_local; ++node) {
        component[node] = from[node * dim + c];
      }
      apply(c);
      for (unsigned node = 0; node < nodes_.n_local; ++node) {
        result[node * dim + c] = image[node];
      }
    }
  };
  by_components(d, [&](unsigned) { matrix_.multiply(component, image); });
  nodes_.assemble(result);
  project(result);
  for (const Nodes::Link& link : nodes_.links) {
    set_vector_at<dim>(result, link.node, {});
  }
  by_components(result, [&](unsigned c) { inverses_[c]->apply(component, image); });
  project(result);
  nodes_.fill_links(result);
}

template <int dim>
void MeshExtension<dim>::extend(Vector& d) const {
  nodes_.fill_links(d);
  const auto product = [this](const Vector& x, Vector& result) { precondition_product(x, result); };
  const auto residual = [this](const Vector& x, Vector& result) {
    precondition_product(x, result);
    scale(result, -1);
  };
  krylov_.gmres({nodes_, product, residual, {}}, d, {1e-11, 1000, 0, 1e-6}, 100).require("mesh");
}

template class MeshExtension<2>;
template class MeshExtension<3>;

}  // namespace efflux
