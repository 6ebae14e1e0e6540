#include <efflux/output/measures/scalar_measures.h>

namespace efflux {

template <int dim>
auto ScalarMeasures<dim>::flux(const std::vector<unsigned>& patches) const -> Measure {
  return {[&balance = carried.balance, patches] {
            double sum = 0;
            for (const unsigned patch : patches) {
              sum += balance.carried(patch) + balance.diffused(patch);
            }
            return sum;
          },
          [&balance = carried.balance] { return balance.rates().gross(); },
          [*this, patches](double weight, Sensitivity& sum) {
            carried.fluxes.add_derivative(transport.known(flow.state().time), patches, weight, true,
                                          sum);
          }};
}

template <int dim>
auto ScalarMeasures<dim>::mean(const std::vector<unsigned>& patches) const -> Measure {
  const auto faces = flow.space.faces_in(patches);
  return {[*this, faces] {
            double integral = 0;
            for (const BoundaryFace<dim>* face : faces) {
              for (const auto& point : face->points) {
                integral += point.weight * point.scalar(carried.values());
              }
            }
            return ranks::sum(integral) / area_of(faces);
          },
          [*this] { return carried.bounds().magnitude(); },
          [*this, faces](double weight, Sensitivity& sum) {
            weight /= area_of(faces);
            for (const BoundaryFace<dim>* face : faces) {
              for (const auto& point : face->points) {
                point.test_scalar(weight, sum.scalars[carried.index]);
              }
            }
          }};
}

template <int dim>
auto ScalarMeasures<dim>::mean() const -> Measure {
  return {[*this] { return carried.amount() / flow.space.sizes.volume; },
          [*this] { return carried.bounds().magnitude(); },
          [*this](double weight, Sensitivity& sum) {
            for (unsigned node = 0; node < flow.space.velocity_nodes.n_owned; ++node) {
              sum.scalars[carried.index][node] +=
                  weight * carried.node_volumes()[node] / flow.space.sizes.volume;
            }
          }};
}

template <int dim>
auto ScalarMeasures<dim>::at(const std::shared_ptr<const PointValues<dim>>& point) const
    -> Measure {
  return {[*this, point] { return (*point)(carried.values()).front(); },
          [*this] { return carried.bounds().magnitude(); },
          [*this, point](double weight, Sensitivity& sum) {
            point->add_derivative(weight, sum.scalars[carried.index]);
          }};
}

template struct ScalarMeasures<2>;
template struct ScalarMeasures<3>;

}  // namespace efflux
