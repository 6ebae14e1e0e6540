#include <efflux/problem/fields.h>
#include <efflux/transport/scalar_boundary.h>

namespace efflux {

template <int dim>
ScalarBoundary<dim>::ScalarBoundary(const Space<dim>& space, const std::vector<Scalar>& scalars,
                                    unsigned index, const Vector& inflow)
    : space_(space), scalar_(scalars[index]), index_(index), inflow_(inflow) {
  const Nodes& nodes = space.velocity_nodes;
  const unsigned n_patches = space.boundaries.size();
  Vector priority(nodes.n_local);  // n_patches * (1 + the side's priority) + patch
  for (const Face& face : space.faces) {
    const Scalar::Side& side = scalar_.sides[face.patch];
    const BoundaryCondition<dim>& condition = space.boundaries[face.patch];
    if (side.value) {
      given_faces_.push_back(&face);
      for (const unsigned node : face.nodes) {
        priority[node] =
            std::max<double>(priority[node], n_patches * (1 + side.priority) + face.patch);
      }
    } else if (!side.flux.is_zero() || condition.is_natural() ||
               condition.type == BoundaryType::velocity) {
      flux_faces_.push_back(&face);
    }
  }
  has_flux_faces_ = ranks::max(flux_faces_.size()) > 0;
  nodes.max_equals(priority);
  for (const Nodes::Link& link : nodes.links) {
    priority[link.node] = 0;
  }
  for (unsigned node = 0; node < nodes.n_local; ++node) {
    if (priority[node] > 0) {
      given_.push_back({node, static_cast<unsigned>(priority[node]) % n_patches});
    }
  }
}

template <int dim>
void ScalarBoundary<dim>::impose(Vector& c, double time) const {
  for (const auto& [node, patch] : given_) {
    if (const std::optional<LocalFormula>& value = scalar_.sides[patch].value) {
      c[node] = (*value)(to_coordinates(space_.geometry.position(node)), time);
    }
  }
  // The two copies of a periodic node may get different values.
  space_.velocity_nodes.update_ghosts(c);
  space_.velocity_nodes.fill_links(c);
}

template <int dim>
void ScalarBoundary<dim>::project(Vector& x) const {
  for (const Given& given : given_) {
    x[given.node] = 0;
  }
}

template <int dim>
std::vector<double> ScalarBoundary<dim>::arguments_at(const KnownTransport& known,
                                                      const GaussPoint& point,
                                                      const LocalFormula& formula) const {
  if (formula.arguments.empty()) {
    return {};
  }
  const Arguments places{static_cast<unsigned>(known.scalars.size())};
  LocalFlow local(known.fluid, point, known.velocity, known.scalars);
  const double rate = std::max(local.shear_rate(), known.fluid.least_shear_rate);
  std::vector<double> values = std::move(local.scalars);
  values.resize(places.size());
  values[places.speed()] =
      std::hypot(point.velocity(known.velocity).norm(), known.fluid.has_swirl ? values[0] : 0);
  values[places.shear_rate()] = rate;
  for (unsigned d = 0; d < dim; ++d) {
    values[places.normal(d)] = point.normal[d];
  }
  return values;
}

template <int dim>
double ScalarBoundary<dim>::diffusivity_at(const KnownTransport& known,
                                           const GaussPoint& point) const {
  return scalar_.diffusivity(to_coordinates(point.position), known.time,
                             arguments_at(known, point, scalar_.diffusivity).data());
}

template <int dim>
double ScalarBoundary<dim>::excess_entry_speed(const KnownTransport& known,
                                               const GaussPoint& point) const {
  const double entry = -known.share_for(scalar_) * (point.velocity(known.velocity) * point.normal);
  return entry > 0 ? std::max(entry - 2 * space_.reference.degree * diffusivity_at(known, point) /
                                          point.depth,
                              0.0)
                   : 0;
}

template <int dim>
bool ScalarBoundary<dim>::may_enter(const KnownTransport& known, const Face& face,
                                    const GaussPoint& point) const {
  constexpr double facet_angle = 0.2;  // straight faces miss a turning wall's normal by as much
  const BoundaryCondition<dim>& condition = space_.boundaries[face.patch];
  const Tensor<1, dim> u = point.velocity(known.velocity);
  return !condition.moves() &&
         (condition.is_natural() ||
          (condition.type == BoundaryType::velocity && -u * point.normal > facet_angle * u.norm()));
}

template <int dim>
auto ScalarBoundary<dim>::term_at(const KnownTransport& known, const Face& face,
                                  const GaussPoint& point) const -> Term {
  const LocalFormula& flux = scalar_.sides[face.patch].flux;
  const BoundaryCondition<dim>& condition = space_.boundaries[face.patch];
  Term term{
      flux(to_coordinates(point.position), known.time, arguments_at(known, point, flux).data())};
  if (!scalar_.is_swirl) {
    term.entry_speed = may_enter(known, face, point) ? excess_entry_speed(known, point) : 0;
  } else if (condition.guards_backflow()) {  // the directional term of the other components
    term.entry_speed =
        std::max(-known.share_for(scalar_) * (point.velocity(known.velocity) * point.normal), 0.0) /
        2;
  }
  if (term.entry_speed > 0) {
    term.entering = term.entry_speed * (point.scalar(*known.scalars[index_]) -
                                        (scalar_.is_swirl ? 0 : point.scalar(inflow_)));
  }
  return term;
}

template <int dim>
void ScalarBoundary<dim>::add_residual(const KnownTransport& known, Vector& residual) const {
  for (const Face* face : flux_faces_) {
    for (const GaussPoint& point : face->points) {
      const Term term = term_at(known, *face, point);
      point.test_scalar(term.entering - term.flux, residual);
    }
  }
}

template <int dim>
auto ScalarBoundary<dim>::derivatives(const KnownTransport& known) const
    -> std::vector<typename FieldCouplings<dim>::OnFace> {
  const std::vector<double> sizes = magnitudes_of(known.scalars);
  const unsigned row = dim + index_;
  std::vector<typename FieldCouplings<dim>::OnFace> entries;
  for (const Face* face : flux_faces_) {
    const LocalFormula& flux = scalar_.sides[face->patch].flux;
    for (const GaussPoint& point : face->points) {
      std::vector<double> values = arguments_at(known, point, flux);
      const auto value = [&] {
        return flux(to_coordinates(point.position), known.time, values.data());
      };
      for (const unsigned k : flux.arguments) {
        if (k < sizes.size()) {
          entries.push_back(
              {face, &point, row, dim + k, -partial_derivative(value, values[k], sizes[k])});
        }
      }
      if (const Term term = term_at(known, *face, point); term.entry_speed > 0) {
        entries.push_back({face, &point, row, row, term.entry_speed});
        const double by_entry = known.share_for(scalar_) * (scalar_.is_swirl ? 0.5 : 1) *
                                term.entering / term.entry_speed;
        for (unsigned d = 0; d < dim; ++d) {
          entries.push_back({face, &point, row, d, -by_entry * point.normal[d]});
        }
      }
    }
  }
  return entries;
}

template <int dim>
Bounds ScalarBoundary<dim>::data_range(const KnownTransport& known) const {
  Bounds range;
  for (const Given& given : given_) {
    range.include((*known.scalars[index_])[given.node]);
  }
  for (const Face* face : flux_faces_) {
    if (is_entered(known, *face)) {
      for (const unsigned node : face->nodes) {
        range.include(inflow_[node]);
      }
    }
  }
  return range.over_ranks();
}

template <int dim>
bool ScalarBoundary<dim>::is_entered(const KnownTransport& known, const Face& face) const {
  return std::any_of(face.points.begin(), face.points.end(), [&](const GaussPoint& point) {
    return may_enter(known, face, point) && excess_entry_speed(known, point) > 0;
  });
}

template <int dim>
Bounds ScalarBoundary<dim>::fluxes_at(const KnownTransport& known, double value) const {
  Bounds range{0, 0};
  for (const Face* face : flux_faces_) {
    const LocalFormula& flux = scalar_.sides[face->patch].flux;
    for (const GaussPoint& point : face->points) {
      std::vector<double> values = arguments_at(known, point, flux);
      if (!values.empty()) {
        values[index_] = value;
      }
      range.include(flux(to_coordinates(point.position), known.time, values.data()));
    }
  }
  return range.over_ranks();
}

template <int dim>
void ScalarBoundary<dim>::update_inflow(const KnownTransport& known, Vector& inflow) const {
  if (!has_flux_faces_) {
    return;
  }
  const Nodes& nodes = space_.velocity_nodes;
  Vector is_in_use(nodes.n_local);
  for (const Face* face : flux_faces_) {
    if (is_entered(known, *face)) {
      for (const unsigned node : face->nodes) {
        is_in_use[node] = 1;
      }
    }
  }
  nodes.max_equals(is_in_use);
  const Vector& c = *known.scalars[index_];
  for (unsigned node = 0; node < nodes.n_local; ++node) {
    inflow[node] = is_in_use[node] > 0 ? inflow[node] : c[node];
  }
  nodes.fill_links(inflow);
}

template class ScalarBoundary<2>;
template class ScalarBoundary<3>;

}  // namespace efflux
