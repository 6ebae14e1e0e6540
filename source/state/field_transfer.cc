#include <efflux/state/field_transfer.h>

namespace efflux {
namespace {

/// Interpolates records between a quadrilateral or a hexahedron and its children.
template <int dim>
class FamilyInterpolation {
 public:
  using Values = CellCargo::Values;

  FamilyInterpolation(const ReferenceCell<dim>& reference, RecordLayout layout)
      : layout_(std::move(layout)) {
    for (const Basis basis : both_bases) {
      const Element<dim>& element = reference.element(basis);
      Samples& samples = samples_[static_cast<unsigned>(basis)];
      for (const Point<dim>& node : element.nodes) {
        unsigned holder = 0;
        for (unsigned d = 0; d < dim; ++d) {
          holder += node[d] > 0.5 ? 1U << d : 0;
        }
        samples.for_parent.emplace_back(
            holder, element.shapes_at(Point<dim>(2 * node - corner(holder))).value);
        for (unsigned child = 0; child < n_children; ++child) {
          samples.for_children[child].push_back(
              element.shapes_at((node + corner(child)) / 2).value);
        }
      }
    }
  }

  std::vector<Values> operator()(const Values& parent) const {
    std::vector<Values> children(n_children, Values(parent.size()));
    for (const RecordedVector& part : layout_.vectors()) {
      for (unsigned child = 0; child < n_children; ++child) {
        const auto& at_nodes = samples_[static_cast<unsigned>(part.basis)].for_children[child];
        for (unsigned node = 0; node < at_nodes.size(); ++node) {
          add_sample(part, at_nodes[node], parent, node, children[child]);
        }
      }
    }
    return children;
  }

  Values operator()(const std::vector<Values>& children) const {
    Values parent(layout_.size());
    for (const RecordedVector& part : layout_.vectors()) {
      const auto& at_nodes = samples_[static_cast<unsigned>(part.basis)].for_parent;
      for (unsigned node = 0; node < at_nodes.size(); ++node) {
        add_sample(part, at_nodes[node].second, children[at_nodes[node].first], node, parent);
      }
    }
    return parent;
  }

 private:
  static constexpr unsigned n_children = 1U << dim;

  /// The shape functions of the old cell, at each node of the new one.
  struct Samples {
    std::array<std::vector<Values>, n_children> for_children;
    std::vector<std::pair<unsigned, Values>> for_parent;  ///< with the child that holds the node
  };

  /// Of a child, in its own widths.
  static Point<dim> corner(unsigned child) {
    Point<dim> point;
    for (unsigned d = 0; d < dim; ++d) {
      point[d] = child >> d & 1U;
    }
    return point;
  }

  static void add_sample(const RecordedVector& part, const Values& shapes, const Values& from,
                         unsigned node, Values& to) {
    const std::size_t n = part.components;
    for (std::size_t k = 0; k < n * shapes.size(); ++k) {
      to[part.offset + n * node + k % n] += shapes[k / n] * from[part.offset + k];
    }
  }

  RecordLayout layout_;
  std::array<Samples, 2> samples_;
};

}  // namespace

template <int dim>
FieldTransfer<dim>::FieldTransfer(const LocalMesh<dim>& mesh, const State& state)
    : layout_(mesh.reference) {
  for (const auto& [name, field] : state.fields) {
    layout_.add(name, field);
  }
  for (unsigned cell = 0; cell < mesh.n_cells(); ++cell) {
    CellCargo::Values& record = cargo_.of_cells[mesh.keys[cell]];
    record.resize(layout_.size());
    for (const RecordedVector& part : layout_.vectors()) {
      write_to_record(mesh, cell, part, state.fields.at(part.name).levels[part.level],
                      record.data());
    }
  }
  if (!mesh.reference.kind.is_simplex) {
    const FamilyInterpolation<dim> interpolation(mesh.reference, layout_);
    cargo_.to_children = interpolation;
    cargo_.to_parent = interpolation;
  }
}

template <int dim>
void FieldTransfer<dim>::fill(const LocalMesh<dim>& mesh, State& state) const {
  for (const RecordedVector& part : layout_.vectors()) {
    Vector& x = state.fields.at(part.name).levels[part.level];
    for (unsigned cell = 0; cell < mesh.n_cells(); ++cell) {
      read_from_record(mesh, cell, part, cargo_.of_cells.at(mesh.keys[cell]).data(), x);
    }
    mesh.nodes(part.basis).update_ghosts(x);
    mesh.nodes(part.basis).fill_links(x);
  }
}

template class FieldTransfer<2>;
template class FieldTransfer<3>;

}  // namespace efflux
