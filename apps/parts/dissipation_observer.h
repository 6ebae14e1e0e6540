// An observer, written with deal.II's FEValues: nu |grad u|^2 at each step, and its sum over time.
#pragma once

#include <efflux/base/ranks.h>
#include <efflux/discretization/nodes/numbering.h>
#include <efflux/simulation/parts.h>

#include <deal.II/base/partitioner.h>
#include <deal.II/fe/fe_values.h>

namespace efflux {

template <int dim>
class DissipationObserver : public Observer {
 public:
  explicit DissipationObserver(const OutputContext<dim>& context)
      : flow_(context.flow),
        viscosity_(context.problem.fluid.viscosity),
        table_(context.tables.add("dissipation.csv", "time,dissipation")),
        dissipated_(context.ledger.number("dissipation/total")) {}

  void after_step() override {
    const double rate = viscosity_ * gradient_square();
    table_.add_row(flow_.state().time, {rate});
    dissipated_ += flow_.state().step * rate;
  }

  void finish(Summary& summary) override { summary.add("dissipated_energy", dissipated_); }

 private:
  double gradient_square() const {
    const Space<dim>& space = flow_.space;
    const dealii::DoFHandler<dim>& dofs = space.mesh.numbering(Basis::velocity).dofs;
    const auto rule = dofs.get_fe().reference_cell().template get_gauss_type_quadrature<dim>(
        space.reference.degree + 1);
    dealii::FEValues<dim> values(space.mesh.mapping(), dofs.get_fe(), rule,
                                 dealii::update_gradients | dealii::update_JxW_values);
    std::vector<GlobalIndex> indices(values.dofs_per_cell);
    double sum = 0;
    for (const auto& cell : dofs.active_cell_iterators()) {
      if (!cell->is_locally_owned()) {
        continue;
      }
      values.reinit(cell);
      cell->get_dof_indices(indices);
      for (const unsigned q : values.quadrature_point_indices()) {
        Tensor<2, dim> gradient;
        for (const unsigned i : values.dof_indices()) {
          const unsigned node = space.velocity_nodes.partitioner().global_to_local(indices[i]);
          gradient +=
              outer_product(vector_at<dim>(flow_.velocity(), node), values.shape_grad(i, q));
        }
        sum += gradient.norm_square() * values.JxW(q);
      }
    }
    return ranks::sum(sum);
  }

  const Flow<dim>& flow_;
  double viscosity_;
  Table& table_;
  double& dissipated_;  ///< in the ledger, so that it survives a resume
};

}  // namespace efflux
