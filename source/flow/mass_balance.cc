#include <efflux/base/ranks.h>
#include <efflux/flow/mass_balance.h>

namespace efflux {

template <int dim>
MassBalance<dim>::MassBalance(const Space<dim>& space)
    : space_(space), faces_(space.faces_where([](const BoundaryCondition<dim>& side) {
        return side.is_natural() || side.type == BoundaryType::velocity;
      })) {}

template <int dim>
std::vector<MassFlow> MassBalance<dim>::operator()(const Vector& u, double least_speed) const {
  std::vector<MassFlow> flows(space_.boundaries.n_regions());
  std::vector<double> in_and_out(2 * flows.size());
  for (const BoundaryFace<dim>* face : faces_) {
    for (const auto& point : face->points) {
      const double outward = point.weight * (point.velocity(u) * point.normal);
      in_and_out[2 * space_.region_of(face->cell) + (outward > 0 ? 1 : 0)] += std::abs(outward);
    }
  }
  ranks::sum(in_and_out.data(), in_and_out.size());
  const double least = least_speed * space_.sizes.volume / space_.sizes.domain_length;
  for (std::size_t region = 0; region < flows.size(); ++region) {
    const double in = in_and_out[2 * region];
    const double out = in_and_out[2 * region + 1];
    flows[region] = {out - in, std::max({in, out, least})};
  }
  return flows;
}

template class MassBalance<2>;
template class MassBalance<3>;

}  // namespace efflux
