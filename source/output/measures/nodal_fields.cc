#include <efflux/base/ranks.h>
#include <efflux/output/measures/nodal_fields.h>

namespace efflux {
template <int dim>
std::vector<NodalField> velocity_and_scalars(const Problem<dim>& problem, const Vector& u,
                                             const ScalarVectors& scalars,
                                             const std::string& prefix) {
  std::vector<NodalField> fields{{prefix + "velocity", dim, u}};
  for (std::size_t k = 0; k < scalars.size(); ++k) {
    const Vector& values = *scalars[k];
    if (const Scalar& scalar = scalars_of(problem)[k]; !scalar.is_swirl) {
      fields.push_back({prefix + scalar.name, 1, values});
      continue;
    }
    fields.front().components = 3;
    fields.front().values.resize(3 * values.size());
    for (std::size_t node = 0; node < values.size(); ++node) {
      set_vector_at<3>(fields.front().values, node,
                       Point<3>(u[2 * node], u[2 * node + 1], values[node]));
    }
  }
  return fields;
}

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
std::vector<NodalField> derived_fields(const Space<dim>& space, const Fluid& fluid, const Vector& u,
                                       const ScalarVectors& scalars) {
  const Nodes& nodes = space.velocity_nodes;
  const bool is_planar = dim == 2 && !fluid.has_swirl;
  NodalMean vorticity(nodes, is_planar ? 1 : 3);
  NodalMean divergence(nodes, 1);
  NodalMean q_criterion(nodes, 1);
  NodalMean shear_rate(nodes, 1);
  for (unsigned cell = 0; cell < space.mesh.n_cells(); ++cell) {
    for (unsigned i = 0; i < nodes.per_cell; ++i) {
      const unsigned node = nodes.of_cell(cell)[i];
      const CellAtNode<dim> at(space, cell, i);
      const Tensor<2, 3> gradient =
          LocalFlow(fluid, at, u, fluid.has_swirl ? scalars : ScalarVectors()).gradient;
      const Tensor<2, 3> spin = gradient - transpose(gradient);
      vorticity.add(node, at.weight,
                    std::array{is_planar ? spin[1][0] : spin[2][1], spin[0][2], spin[1][0]});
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
    Vector& values = fields.emplace_back(shear_rate.field("viscosity")).values;
    std::vector<double> here(scalars.size());
    for (std::size_t node = 0; node < values.size(); ++node) {
      std::transform(scalars.begin(), scalars.end(), here.begin(),
                     [node](const Vector* scalar) { return (*scalar)[node]; });
      values[node] = fluid.density * fluid.viscosity_at_rate(values[node], here.data());
    }
  }
  return fields;
}

template std::vector<NodalField> velocity_and_scalars(const Problem<2>&, const Vector&,
                                                      const ScalarVectors&, const std::string&);
template std::vector<NodalField> velocity_and_scalars(const Problem<3>&, const Vector&,
                                                      const ScalarVectors&, const std::string&);
template NodalField nodal_pressure(const Space<2>&, const Fluid&, const Vector&,
                                   const std::string&);
template NodalField nodal_pressure(const Space<3>&, const Fluid&, const Vector&,
                                   const std::string&);
template std::vector<NodalField> derived_fields(const Space<2>&, const Fluid&, const Vector&,
                                                const ScalarVectors&);
template std::vector<NodalField> derived_fields(const Space<3>&, const Fluid&, const Vector&,
                                                const ScalarVectors&);

}  // namespace efflux
