#include <efflux/base/ranks.h>
#include <efflux/output/measures/nodal_fields.h>

namespace efflux {
namespace {

NodalField dynamic_viscosity(const Fluid& fluid, NodalField rates) {
  for (double& value : rates.values) {
    value = fluid.density * fluid.viscosity_at_rate(value);
  }
  return rates;
}

}  // namespace

template <int dim>
NodalField nodal_pressure(const Space<dim>& space, const Fluid& fluid, const Vector& p,
                          const std::string& name) {
  NodalMean pressure(space.velocity_nodes, 1);
  for (unsigned cell = 0; cell < space.mesh.n_cells(); ++cell) {
    for (unsigned i = 0; i < space.velocity_nodes.per_cell; ++i) {
      const double value =
          space.reference.pressure_at_nodes[i].scalar(p, space.pressure_nodes.of_cell(cell));
      pressure.add(space.velocity_nodes.of_cell(cell)[i], 1, std::array{fluid.density * value});
    }
  }
  return pressure.field(name);
}

template <int dim>
std::vector<NodalField> derived_fields(const Space<dim>& space, const Fluid& fluid,
                                       const Vector& u) {
  const Nodes& nodes = space.velocity_nodes;
  NodalMean vorticity(nodes, dim == 2 ? 1 : 3);
  NodalMean divergence(nodes, 1);
  NodalMean q_criterion(nodes, 1);
  NodalMean shear_rate(nodes, 1);
  for (unsigned cell = 0; cell < space.mesh.n_cells(); ++cell) {
    for (unsigned i = 0; i < nodes.per_cell; ++i) {
      const unsigned node = nodes.of_cell(cell)[i];
      const CellAtNode<dim> at(space, cell, i);
      const Tensor<2, dim> gradient = at.gradient(u);
      const Tensor<2, dim> spin = gradient - transpose(gradient);
      if constexpr (dim == 2) {
        vorticity.add(node, at.weight, std::array{spin[1][0]});
      } else {
        vorticity.add(node, at.weight, std::array{spin[2][1], spin[0][2], spin[1][0]});
      }
      divergence.add(node, at.weight, std::array{trace(gradient)});
      q_criterion.add(node, at.weight, std::array{-trace(gradient * gradient) / 2});
      if (fluid.viscosity_law) {
        shear_rate.add(node, at.weight, std::array{Fluid::shear_rate(gradient)});
      }
    }
  }
  std::vector fields{vorticity.field("vorticity"), divergence.field("divergence"),
                     q_criterion.field("q_criterion")};
  if (fluid.viscosity_law) {
    fields.push_back(dynamic_viscosity(fluid, shear_rate.field("viscosity")));
  }
  return fields;
}

template NodalField nodal_pressure(const Space<2>&, const Fluid&, const Vector&,
                                   const std::string&);
template NodalField nodal_pressure(const Space<3>&, const Fluid&, const Vector&,
                                   const std::string&);
template std::vector<NodalField> derived_fields(const Space<2>&, const Fluid&, const Vector&);
template std::vector<NodalField> derived_fields(const Space<3>&, const Fluid&, const Vector&);

}  // namespace efflux
