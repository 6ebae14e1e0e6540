#include <efflux/flow/motion/kinematics.h>

#include <efflux/discretization/nodes/masters.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>

namespace efflux {

template <int dim>
struct Kinematics<dim>::Factor {
  struct Entry {
    unsigned row;
    unsigned column;
    double value;
  };

  void factorize(unsigned size, const std::vector<Entry>& entries) {
    if (pattern.empty()) {
      dealii::DynamicSparsityPattern growing(size);
      for (const Entry& entry : entries) {
        growing.add(entry.row, entry.column);
      }
      pattern.copy_from(growing);
    }
    dealii::SparseMatrix<double> matrix(pattern);
    for (const Entry& entry : entries) {
      matrix.add(entry.row, entry.column, entry.value);
    }
    try {
      lu.initialize(matrix);
    } catch (const dealii::SparseDirectUMFPACK::ExcUMFPACKError&) {
      throw SolveError("the motion of the free surface has no solution");
    }
  }

  dealii::SparsityPattern pattern;
  dealii::SparseDirectUMFPACK lu;
};

template <int dim>
Kinematics<dim>::Kinematics(const SurfaceNodes<dim>& nodes)
    : nodes_(nodes), factor_(std::make_unique<Factor>()) {
  const Space<dim>& space = nodes.space;
  // It holds a surface that could slide as a whole.
  const double anchor = 1e-4 / std::pow(space.sizes.domain_length, 2);
  for (const BoundaryFace<dim>* face : nodes.faces) {
    FaceData& data = faces_.emplace_back();
    const unsigned n = face->nodes.size();
    std::vector<Share> pinned;
    for (unsigned i = 0; i < n; ++i) {
      for_each_master(space.velocity_nodes, face->nodes[i], [&](unsigned node, double weight) {
        (nodes.number_of(node) == nodes.pinned ? pinned : data.unknowns)
            .push_back({i, node, weight});
      });
    }
    data.tests = data.unknowns;
    for (const Share& held : pinned) {
      for (const Share& other : data.unknowns) {
        data.tests.push_back({held.in_face, other.node, held.weight / data.unknowns.size()});
      }
    }
    data.stiffness.resize(std::size_t{n} * n);
    for (const GaussPoint& point : face->points) {
      for (unsigned k = 0; k < n * n; ++k) {
        const unsigned i = face->in_cell[k / n];
        const unsigned j = face->in_cell[k % n];
        data.stiffness[k] +=
            point.planar_weight * (point.surface_gradient(i) * point.surface_gradient(j) +
                                   anchor * point.shape(i) * point.shape(j));
      }
    }
  }
}

template <int dim>
Kinematics<dim>::~Kinematics() = default;

template <int dim>
void Kinematics<dim>::factorize(const Field& rate, const Vector& v, const Field& sinking_rate) {
  nodes_.normals();
  std::vector<typename Factor::Entry> entries;
  const auto index = [this](unsigned node, unsigned k) { return dim * nodes_.number_of(node) + k; };
  for (const unsigned node : nodes_.numbered()) {
    const auto& own = directions_[node] = nodes_.directions(node);
    for (unsigned k = 0; k < dim; ++k) {
      entries.push_back({index(node, k), index(node, k), own[k].norm_square() == 0 ? 1.0 : 0.0});
    }
  }
  std::vector<Tensor<1, dim>> following;
  Vector slopes;
  for (std::size_t f = 0; f < faces_.size(); ++f) {
    const BoundaryFace<dim>& face = *nodes_.faces[f];
    const std::size_t n = face.nodes.size();
    following.assign(n * n, Tensor<1, dim>());
    std::vector<double>& all_tests = faces_[f].test_values;
    all_tests.resize(face.points.size() * n);
    slopes.resize(n);
    for (std::size_t q = 0; q < face.points.size(); ++q) {
      const GaussPoint& point = face.points[q];
      const Tensor<1, dim> passing = point.velocity(v);
      const double own_rate = rate(point);
      double crossing_rate = 0;
      for (unsigned j = 0; j < n; ++j) {
        slopes[j] = passing * point.surface_gradient(face.in_cell[j]);
        crossing_rate += std::abs(slopes[j]);
      }
      const double lean =
          1 / std::max(std::hypot(2 * sinking_rate(point), crossing_rate), 1e-6 * own_rate);
      double* const tests = &all_tests[q * n];
      for (unsigned i = 0; i < n; ++i) {
        tests[i] = point.shape(face.in_cell[i]) + lean * slopes[i];
      }
      for (unsigned j = 0; j < n; ++j) {
        const double change = point.weight * (own_rate * point.shape(face.in_cell[j]) + slopes[j]);
        for (unsigned i = 0; i < n; ++i) {
          following[i * n + j] += tests[i] * change * point.normal;
        }
      }
    }
    for (const Share& column : faces_[f].unknowns) {
      for (unsigned k = 0; k < dim; ++k) {
        const Tensor<1, dim> along = column.weight * directions_[column.node][k];
        for (const Share& row : faces_[f].tests) {
          entries.push_back({index(row.node, 0), index(column.node, k),
                             row.weight * (following[row.in_face * n + column.in_face] * along)});
        }
        for (const Share& row : faces_[f].unknowns) {
          for (unsigned l = 1; l < dim; ++l) {
            entries.push_back({index(row.node, l), index(column.node, k),
                               row.weight * faces_[f].stiffness[row.in_face * n + column.in_face] *
                                   (directions_[row.node][l] * along)});
          }
        }
      }
    }
  }
  if (nodes_.size() > 0) {
    factor_->factorize(dim * nodes_.size(), ranks::concatenate_all(entries));
  }
}

template <int dim>
Vector Kinematics<dim>::load(const Field& value) const {
  Vector result(nodes_.size());
  for (std::size_t f = 0; f < faces_.size(); ++f) {
    const BoundaryFace<dim>& face = *nodes_.faces[f];
    for (std::size_t q = 0; q < face.points.size(); ++q) {
      const double weighted = face.points[q].weight * value(face.points[q]);
      const double* const tests = &faces_[f].test_values[q * face.nodes.size()];
      for (const Share& row : faces_[f].tests) {
        result[nodes_.number_of(row.node)] += row.weight * tests[row.in_face] * weighted;
      }
    }
  }
  ranks::sum(result.data(), result.size());
  return result;
}

template <int dim>
Vector Kinematics<dim>::solve(const Vector& load, const Vector* drift) const {
  dealii::Vector<double> x(dim * nodes_.size());
  for (std::size_t f = 0; f < faces_.size() && drift != nullptr; ++f) {
    const std::vector<unsigned>& of_face = nodes_.faces[f]->nodes;
    for (const Share& row : faces_[f].unknowns) {
      Tensor<1, dim> pull;
      for (unsigned j = 0; j < of_face.size(); ++j) {
        pull -= row.weight * faces_[f].stiffness[row.in_face * of_face.size() + j] *
                vector_at<dim>(*drift, of_face[j]);
      }
      for (unsigned l = 1; l < dim; ++l) {
        x[dim * nodes_.number_of(row.node) + l] += directions_.at(row.node)[l] * pull;
      }
    }
  }
  if (drift != nullptr) {
    ranks::sum(x.data(), x.size());
  }
  for (unsigned number = 0; number < load.size(); ++number) {
    x[dim * number] = load[number];
  }
  if (nodes_.size() > 0) {
    factor_->lu.solve(x);
  }

  Vector shift = nodes_.space.zero_velocity();
  for (const auto& [node, along] : directions_) {
    for (unsigned k = 0; k < dim; ++k) {
      add_vector_at<dim>(shift, node, x[dim * nodes_.number_of(node) + k] * along[k]);
    }
  }
  nodes_.space.velocity_nodes.update_ghosts(shift);
  nodes_.space.velocity_nodes.fill_links(shift);
  return shift;
}

template class Kinematics<2>;
template class Kinematics<3>;

}  // namespace efflux
