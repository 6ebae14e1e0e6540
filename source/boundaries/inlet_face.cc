#include <efflux/base/ranks.h>
#include <efflux/boundaries/inlet_face.h>
#include <efflux/linear/direct/cholesky_factor.h>

namespace efflux {
namespace {

/// Its links, or one to itself.
std::vector<Nodes::Link> masters_of(const Nodes& nodes, unsigned node) {
  const Nodes::Link itself{node, node, 1};
  const auto [first, last] =
      std::equal_range(nodes.links.begin(), nodes.links.end(), itself,
                       [](const auto& a, const auto& b) { return a.node < b.node; });
  return first == last ? std::vector{itself} : std::vector(first, last);
}

}  // namespace

template <int dim>
InletFace<dim>::InletFace(const Space<dim>& space, const std::string& boundary) : space_(space) {
  const Faces faces = space.faces_where(
      [&](const auto& side) { return side.nodal_velocity && side.boundary == boundary; });
  number_unknowns(faces, boundary);
  measure_inflows(faces);
  assemble(faces);
}

template <int dim>
void InletFace<dim>::number_unknowns(const Faces& faces, const std::string& boundary) {
  const Nodes& nodes = space_.velocity_nodes;
  Vector marks(nodes.n_local);  // 1 on this boundary, and 2 on another that gives the velocity
  const auto mark = [&](const Faces& marked, double value) {
    for (const BoundaryFace<dim>* face : marked) {
      for (const unsigned node : face->nodes) {
        marks[node] = value;
      }
    }
  };
  mark(faces, 1);
  mark(space_.faces_where([&](const auto& side) {
    return side.fixes_velocity() && !(side.nodal_velocity && side.boundary == boundary);
  }),
       2);
  nodes.max_equals(marks);
  std::vector<bool> is_unknown(nodes.n_local);
  std::transform(marks.begin(), marks.end(), is_unknown.begin(), [](double m) { return m == 1; });
  for (const Nodes::Link& link : nodes.links) {
    is_unknown[link.node] = false;
  }
  unknowns_ = nodes.enumerate(is_unknown);
  for (unsigned node = 0; node < nodes.n_local; ++node) {
    unknowns_[node] = is_unknown[node] ? unknowns_[node] : fixed;
  }
  const double count =
      ranks::sum(std::count(is_unknown.begin(), is_unknown.begin() + nodes.n_owned, true));
  inflows_.resize(static_cast<std::size_t>(count));
}

template <int dim>
void InletFace<dim>::measure_inflows(const Faces& faces) {
  const Nodes& nodes = space_.velocity_nodes;
  Vector weights = inward_ = space_.zero_velocity();
  double area = 0;
  for (const BoundaryFace<dim>* face : faces) {
    for (const auto& point : face->points) {
      area += point.weight;
      point.test(-point.normal, weights);
      for (unsigned i = 0; i < face->nodes.size(); ++i) {
        add_vector_at<dim>(
            inward_, face->nodes[i],
            -point.weight * std::pow(point.shape(face->in_cell[i]), 2) * point.normal);
      }
    }
  }
  width_ = std::pow(ranks::sum(area), 1.0 / (space_.flow_dimension() - 1));
  nodes.assemble(weights);
  nodes.sum_copies(inward_);
  for (unsigned node = 0; node < nodes.n_local; ++node) {
    if (const double length = inward_at(node).norm(); unknowns_[node] != fixed && length > 0) {
      set_vector_at<dim>(inward_, node, inward_at(node) / length);
      inflows_[unknowns_[node]] =
          node < nodes.n_owned ? inward_at(node) * vector_at<dim>(weights, node) : 0;
    }
  }
  ranks::sum(inflows_.data(), inflows_.size());

  for (const auto& [node, patch] : space_.constraints.given()) {
    const Tensor<1, dim> weight = vector_at<dim>(weights, node);
    if (node < nodes.n_owned && weight.norm() > 0 && space_.boundaries[patch].velocity) {
      rim_.push_back({patch, space_.geometry.position(node), weight});
    }
  }
  rim_ = ranks::concatenate_all(rim_);
}

template <int dim>
void InletFace<dim>::assemble(const Faces& faces) {
  for (const BoundaryFace<dim>* face : faces) {
    const unsigned n = face->nodes.size();
    for (unsigned k = 0; k < n * n; ++k) {
      const unsigned i = face->in_cell[k / n];
      const unsigned j = face->in_cell[k % n];
      double stiffness = 0;
      double mass = 0;
      for (const auto& point : face->points) {
        const Tensor<1, dim> a = point.shape_gradient(i);
        const Tensor<1, dim> b = point.shape_gradient(j);
        stiffness += point.weight * (a * b - (a * point.normal) * (b * point.normal));
        mass += point.weight * point.shape(i) * point.shape(j);
      }
      for (const Nodes::Link& row : masters_of(space_.velocity_nodes, face->nodes[k / n])) {
        for (const Nodes::Link& column : masters_of(space_.velocity_nodes, face->nodes[k % n])) {
          const double weight = row.weight * column.weight;
          if (unknowns_[row.master] != fixed && unknowns_[column.master] != fixed) {
            entries_.push_back({unknowns_[row.master], unknowns_[column.master], weight * stiffness,
                                weight * mass});
          }
        }
      }
    }
  }
  entries_ = ranks::concatenate_all(entries_);
}

template <int dim>
double InletFace<dim>::rim_inflow(double time) const {
  double sum = 0;
  for (const RimNode& node : rim_) {
    sum += node.inflow * space_.boundaries[node.patch].velocity(node.position, time);
  }
  return sum;
}

template <int dim>
Vector InletFace<dim>::profile(double shift) const {
  std::vector<MatrixEntry> lower;
  for (const auto& [row, column, stiffness, mass] : entries_) {
    if (column <= row) {
      lower.push_back({static_cast<int>(row), static_cast<int>(column), stiffness + shift * mass});
    }
  }
  Vector w;
  CholeskyFactor<double> factor(size(), std::move(lower), {}, w);
  factor.forward(inflows_);
  factor.backward(w);
  scale(w, 1 / inflow(w));
  return w;
}

template <int dim>
Vector InletFace<dim>::product(double stiffness, double mass, const Vector& w) const {
  Vector result(size());
  for (const Entry& entry : entries_) {
    result[entry.row] += (stiffness * entry.stiffness + mass * entry.mass) * w[entry.column];
  }
  return result;
}

template class InletFace<2>;
template class InletFace<3>;

}  // namespace efflux
