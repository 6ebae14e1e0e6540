#include <efflux/output/nodal_fields.h>

namespace efflux {
namespace {

/// The mean of what the cells or faces at each node give it.
class NodalMean {
 public:
  NodalMean(const Nodes& nodes, unsigned components)
      : nodes_(nodes),
        components_(components),
        sums_(std::size_t{nodes.n_local} * components),
        weights_(nodes.n_local) {}

  template <typename Values>
  void add(unsigned node, double weight, const Values& values) {
    for (unsigned c = 0; c < components_; ++c) {
      sums_[node * components_ + c] += weight * values[c];
    }
    weights_[node] += weight;
  }

  NodalField field(const std::string& name) {
    nodes_.sum_copies(sums_);
    nodes_.sum_copies(weights_);
    for (std::size_t i = 0; i < sums_.size(); ++i) {
      sums_[i] /= weights_[i / components_] > 0 ? weights_[i / components_] : 1;
    }
    return {name, components_, std::move(sums_)};
  }

 private:
  const Nodes& nodes_;
  unsigned components_;
  Vector sums_;
  Vector weights_;
};

template <int dim>
struct AtNode {
  double weight = 0;  ///< 0 where the cell's map is singular
  Tensor<2, dim> inverse_jacobian;
  Tensor<2, dim> gradient;

  AtNode(const Space<dim>& space, const Vector& u, unsigned cell, unsigned i) {
    const Shapes<dim>& shapes = space.reference.velocity_at_nodes[i];
    const unsigned* nodes = space.velocity_nodes.of_cell(cell);
    const Tensor<2, dim> jacobian = shapes.vector_slope(space.mesh.positions, nodes);
    if (determinant(jacobian) > 0) {
      weight = determinant(jacobian);
      inverse_jacobian = invert(jacobian);
      gradient = shapes.vector_slope(u, nodes) * inverse_jacobian;
    }
  }
};

}  // namespace

template <int dim>
std::vector<NodalField> nodal_fields(const Space<dim>& space, double viscosity, const Vector& u,
                                     const Vector& p) {
  const Nodes& nodes = space.velocity_nodes;
  NodalMean pressure(nodes, 1);
  NodalMean vorticity(nodes, dim == 2 ? 1 : 3);
  NodalMean divergence(nodes, 1);
  for (unsigned cell = 0; cell < space.mesh.n_cells(); ++cell) {
    for (unsigned i = 0; i < nodes.per_cell; ++i) {
      const unsigned node = nodes.of_cell(cell)[i];
      const AtNode<dim> at(space, u, cell, i);
      const Tensor<2, dim> spin = at.gradient - transpose(at.gradient);
      if constexpr (dim == 2) {
        vorticity.add(node, at.weight, std::array{spin[1][0]});
      } else {
        vorticity.add(node, at.weight, std::array{spin[2][1], spin[0][2], spin[1][0]});
      }
      divergence.add(node, at.weight, std::array{trace(at.gradient)});
      const unsigned* pressure_nodes = space.pressure_nodes.of_cell(cell);
      pressure.add(node, 1,
                   std::array{space.reference.pressure_at_nodes[i].scalar(p, pressure_nodes)});
    }
  }

  NodalMean shear(nodes, dim);
  const auto is_wall = [](const auto& side) { return side.type == BoundaryType::no_slip; };
  for (const BoundaryFace<dim>* face : space.faces_where(is_wall)) {
    for (unsigned i = 0; i < face->nodes.size(); ++i) {
      if (const AtNode<dim> at(space, u, face->cell, face->in_cell[i]); at.weight > 0) {
        const Tensor<1, dim> normal = face->normal(at.inverse_jacobian);
        const Tensor<1, dim> stress = -viscosity * (at.gradient + transpose(at.gradient)) * normal;
        shear.add(face->nodes[i], at.weight, stress - (stress * normal) * normal);
      }
    }
  }
  return {{"velocity", dim, u},
          pressure.field("pressure"),
          vorticity.field("vorticity"),
          divergence.field("divergence"),
          shear.field("wall_shear_stress")};
}

template std::vector<NodalField> nodal_fields(const Space<2>&, double, const Vector&,
                                              const Vector&);
template std::vector<NodalField> nodal_fields(const Space<3>&, double, const Vector&,
                                              const Vector&);

}  // namespace efflux
