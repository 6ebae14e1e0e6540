#include <efflux/base/ranks.h>
#include <efflux/discretization/elements/quadratic_cell.h>
#include <efflux/flow/preconditioners/mobility.h>
#include <efflux/flow/preconditioners/schur_inverse.h>

namespace efflux {

template <int dim>
SchurInverse<dim>::SchurInverse(const MomentumOperator<dim>& momentum,
                                SharedOperators<dim>& operators)
    : momentum_(momentum), operators_(operators) {}

template <int dim>
void SchurInverse<dim>::build_poisson(const Resistances& resistances) {
  const MomentumWeights& weights = momentum_.weights;
  built_for_ = resistances;
  built_mass_ = weights.mass;
  built_viscosity_ = weights.viscosity;
  mobility_.assign(space_.batches.size(), 1 + Simd{});
  if (resistances.walls) {
    mobility_ = wall_mobility(space_, weights.mass, weights.viscosity);
    for (Simd& m : mobility_) {
      m *= weights.mass;
    }
  }
  for (std::size_t index = 0; resistances.drag > 0 && index < mobility_.size(); ++index) {
    mobility_[index] /=
        1 + mobility_[index] * momentum_.means_in(space_.batches[index]).reaction / weights.mass;
  }
  const SolverSettings& settings = operators_.solver_settings;
  const InverseKind kind = rough_poisson_inverse(settings, space_.pressure_nodes, dim);
  if (space_.boundaries.is_closed() && !resistances.any() &&
      kind == poisson_inverse(settings, space_.pressure_nodes, dim)) {
    own_poisson_.reset();
    poisson_ = &operators_.elliptic_solver(0);
    return;
  }

  // A pressure on the natural boundary pushes only the layer of nodes there.
  PressureOperator<dim> form{space_, 0, 1, mobility_};
  std::vector<unsigned> outlet_of_lump;
  const double layers = std::pow(space_.reference.degree + 1, 2);
  for (const BoundaryFace<dim>* face : space_.faces_where(&BoundaryCondition<dim>::is_natural)) {
    for (const unsigned i : space_.reference.pressure.on_side[face->side]) {
      double weight = 0;
      for (const auto& point : face->points) {
        weight += point.weight * point.pressure_shape(i) * layers / point.depth;
      }
      form.lumps.push_back({face->cell, i, mobility_of(face->cell) * std::abs(weight)});
      outlet_of_lump.push_back(outlets_.index_of(space_.boundaries[face->patch]));
    }
  }
  poisson_ = &own_poisson_.emplace("coupled", form, closed_.held_nodes(), kind, settings);
  if (!outlets_.empty()) {
    build_outlet_modes(form, outlet_of_lump);
  }
}

template <int dim>
void SchurInverse<dim>::build_outlet_modes(PressureOperator<dim> form,
                                           const std::vector<unsigned>& outlet_of_lump) {
  const auto lumps = std::exchange(form.lumps, {});
  std::vector<Vector> shapes(outlets_.size(), space_.zero_pressure());
  for (unsigned outlet = 0; outlet < shapes.size(); ++outlet) {
    Vector load = space_.zero_pressure();
    for (std::size_t k = 0; k < lumps.size(); ++k) {
      load[space_.pressure_nodes.of_cell(lumps[k].cell)[lumps[k].in_cell]] +=
          outlet_of_lump[k] == outlet ? lumps[k].weight : 0;
    }
    space_.pressure_nodes.assemble(load);
    poisson_->solve(load, shapes[outlet]);
  }
  modes_.emplace(form, std::move(shapes), outlets_.are_all_natural_ones);
  modes_->add_lumps(lumps, outlet_of_lump);
}

template <int dim>
void SchurInverse<dim>::update(const Vector& u, bool is_short_step) {
  const MomentumWeights& weights = momentum_.weights;
  // No channel is narrower than a cell.
  Resistances now{std::isfinite(space_.sizes.gap) &&
                  12 * weights.viscosity > weights.mass * std::pow(space_.sizes.shortest_edge, 2)};
  if (weights.has_tensors) {
    for (const Batch<dim>& batch : space_.batches) {
      now.drag = std::max(now.drag, lane_max(momentum_.means_in(batch).reaction));
    }
    now.drag = ranks::max(now.drag);
    now.drag = now.drag > weights.mass / 2 ? now.drag : 0;
  }
  const auto differ = [](double a, double b) { return a > 2 * b || b > 2 * a; };
  const bool has_changed =
      (now.walls && differ(weights.mass / built_mass_, weights.viscosity / built_viscosity_)) ||
      differ(now.drag / weights.mass, built_for_.drag / built_mass_);
  if (poisson_ == nullptr || now.walls != built_for_.walls || has_changed) {
    build_poisson(now);
  }
  built_mass_ = now.any() ? built_mass_ : weights.mass;
  viscosities_ = space_.mean_at_pressure_nodes(
      [this](const Batch<dim>& batch) { return momentum_.means_in(batch).bulk_viscosity; });

  has_wind_ = weights.convection && !is_short_step;
  inflows_ = space_.zero_pressure();
  for (const BoundaryFace<dim>& face : space_.faces) {
    if (has_wind_ && space_.boundaries[face.patch].type == BoundaryType::velocity) {
      for (const auto& point : face.points) {
        const double entering = std::max(-(point.velocity(u) * point.normal), 0.0);
        point.test_pressure(mobility_of(face.cell) * entering, inflows_);
      }
    }
  }
}

template <int dim>
void SchurInverse<dim>::add_convection(const Vector& q, Vector& integrals) const {
  with_fastest_cell(space_.reference, [&](auto cell) {
    for (const Batch<dim>& batch : space_.batches) {
      CellField<dim, 1, Basis::pressure, decltype(cell)> field(batch, q);
      field.differentiate();
      const auto* const wind = momentum_.wind_in(batch);
      for (unsigned point = 0; point < field.n_points(); ++point) {
        Simd along_wind{};
        for (unsigned e = 0; e < dim; ++e) {
          along_wind += wind[point][e] * field.unit_gradient[0][e][point];
        }
        field.value[0][point] = mobility_[batch.index] * along_wind;
      }
      field.template test<false>();
      field.add_to(batch, integrals);
    }
  });
}

template <int dim>
void SchurInverse<dim>::apply(Vector& divergence, Vector& pressure, const Vector& impedances,
                              Vector& at_outlets) {
  closed_.remove_totals(divergence);
  if (modes_) {
    Vector drawn_in = modes_->tested(divergence);
    multiply(drawn_in, impedances);
    add(at_outlets, -1, drawn_in);
  }
  mass_solver_.approximate(divergence, projected_);
  scale(divergence, built_mass_);
  if (has_wind_) {
    convected_ = inflows_;
    multiply(convected_, projected_);
    add_convection(projected_, convected_);
    space_.pressure_nodes.assemble(convected_);
    closed_.remove_totals(convected_);
    add(divergence, 1, convected_);
  }
  poisson_->approximate(divergence, pressure);
  multiply(projected_, viscosities_);
  combine(pressure, -1, pressure, -1, projected_);
  if (modes_) {
    at_outlets = modes_->raise(at_outlets, impedances, built_mass_, pressure);
  }
  space_.pressure_nodes.fill_links(pressure);
  closed_.remove_means(pressure);
}

template class SchurInverse<2>;
template class SchurInverse<3>;

}  // namespace efflux
