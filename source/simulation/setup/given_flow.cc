#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/flow/mass_balance.h>
#include <efflux/flow/shared_operators.h>
#include <efflux/mesh/boundary_names.h>
#include <efflux/simulation/setup/given_flow.h>

#include <boost/format.hpp>

#include <set>

namespace efflux {
namespace {

/// Through one patch, at one time.
struct Delivery {
  double time = 0;
  double delivered = 0;  ///< inward, by the nodal values
  double asked = 0;      ///< inward, by the formula
  double scale = 0;      ///< what a miss is compared with

  double miss() const { return std::abs(delivered - asked); }
};

template <int dim>
Delivery delivery(const Space<dim>& space, unsigned patch, const Vector& u, double time) {
  std::array<double, 3> sums{};
  for (const BoundaryFace<dim>* face : space.faces_in({patch})) {
    for (const auto& point : face->points) {
      const Tensor<1, dim> asked = space.boundaries[patch].velocity(point.position, time);
      sums[0] -= point.weight * (point.velocity(u) * point.normal);
      sums[1] -= point.weight * (asked * point.normal);
      // A sliding wall has no flow rate to compare with.
      sums[2] += point.weight * std::max(std::abs(asked * point.normal), 0.05 * asked.norm());
    }
  }
  ranks::sum(sums.data(), sums.size());
  return {time, sums[0], sums[1], sums[2]};
}

void warn_of_miss(const std::string& boundary, const Delivery& worst) {
  const double inward = worst.asked < 0 ? -1 : 1;
  log::warning(
      str(boost::format(
              "boundary %s delivers a flow rate of %#.3g, but its formula gives %#.3g (at t = "
              "%.3g). A no-slip wall holds the nodes that it shares at rest, and the mesh may "
              "miss the profile. Give a profile that vanishes at the wall, or refine there.") %
          in_quotes(boundary) % (inward * worst.delivered) % (inward * worst.asked) % worst.time));
}

template <int dim>
[[noreturn]] void refuse_region(const Space<dim>& space, const CoarseMesh& mesh, unsigned region,
                                double net, const std::string& file) {
  std::set<std::string> names;
  Point<dim> inside;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    if (space.boundaries.region_of(cell) != region) {
      continue;
    }
    inside = to_point<dim>(mesh.chart(cell, to_coordinates(space.reference.centre)));
    for (unsigned side = 0; side < kind_of(mesh).n_sides(); ++side) {
      if (const int patch = mesh.cells[cell].patch[side]; patch != CoarseMesh::interior) {
        names.insert(patch_label(mesh, patch));
      }
    }
  }
  throw InputError(file + ": " + mesh.source + " has " +
                   std::to_string(space.boundaries.n_regions()) +
                   " regions that are not joined. In the one that holds " + point_text(inside) +
                   ", with the boundaries " + joined({names.begin(), names.end()}) + ", fluid " +
                   (net < 0 ? "enters and cannot leave" : "leaves and cannot enter") +
                   ", at a rate of " + to_text(std::abs(net), 3) +
                   "; join the regions, or give this one a pressure or outflow boundary");
}

}  // namespace

template <int dim>
void check_given_flow(const Space<dim>& space, const CoarseMesh& mesh, double end_time,
                      const std::string& file) {
  const Boundaries<dim>& boundaries = space.boundaries;
  const MassBalance<dim> balance(space);
  // Each at its peak, since a miss means little while the flow is small.
  std::vector<Delivery> deliveries(boundaries.size());
  std::vector<MassFlow> regions(boundaries.n_regions());
  Vector u = space.zero_velocity();
  for (const double time : sample_times(end_time)) {
    space.constraints.impose(u, time);
    for (unsigned patch = 0; patch < boundaries.size(); ++patch) {
      if (boundaries[patch].type == BoundaryType::velocity && boundaries[patch].velocity) {
        const Delivery now = delivery(space, patch, u, time);
        deliveries[patch] = now.scale > deliveries[patch].scale ? now : deliveries[patch];
      }
    }
    const double speed = ranks::max(largest_magnitude(u));
    const std::vector<MassFlow> flows = balance(u, 1e-3 * speed);
    for (unsigned region = 0; region < regions.size(); ++region) {
      regions[region] =
          flows[region].through > regions[region].through ? flows[region] : regions[region];
    }
  }

  for (unsigned region = 0; region < regions.size() && regions.size() > 1; ++region) {
    // Less than this may be the mesh's error, of which the run warns.
    if (boundaries.is_closed(region) && std::abs(regions[region].defect()) > 0.25) {
      refuse_region(space, mesh, region, regions[region].net, file);
    }
  }
  for (unsigned patch = 0; patch < boundaries.size(); ++patch) {
    if (deliveries[patch].miss() > 0.01 * deliveries[patch].scale) {
      warn_of_miss(patch_label(mesh, patch), deliveries[patch]);
    }
  }
}

template <int dim>
void check_frozen_velocity(const Flow<dim>& flow, const std::string& where) {
  const Space<dim>& space = flow.space;
  for (unsigned patch = 0; patch < space.boundaries.size(); ++patch) {
    const BoundaryType type = space.boundaries[patch].type;
    if (type != BoundaryType::no_slip && type != BoundaryType::slip) {
      continue;
    }
    std::array<double, 2> sums{};
    auto& [across, allowed] = sums;
    for (const BoundaryFace<dim>* face : space.faces_in({patch})) {
      for (const auto& point : face->points) {
        const Tensor<1, dim> u = point.velocity(flow.velocity());
        across += point.weight * std::abs(u * point.normal);
        // Straight faces miss a turning wall's normal, and another mesh its place.
        allowed += point.weight * (0.2 * u.norm() + 0.01 * flow.measures().top_speed);
      }
    }
    ranks::sum(sums.data(), sums.size());
    if (across > allowed) {
      throw InputError(where + ": the flow passes through " +
                       in_quotes(patch_label(flow.problem().mesh, patch)) +
                       ", which is a wall; give that boundary the Type outflow");
    }
  }
  if (const double loss = std::max(flow.inner_loss(), flow.net_loss()); loss > 0.01) {
    log::warning(where + ": the flow misses the conservation of mass by " + to_text(100 * loss, 2) +
                 " %, so the scalars may be off by as much.");
  }
}

template void check_frozen_velocity(const Flow<2>&, const std::string&);
template void check_frozen_velocity(const Flow<3>&, const std::string&);
template void check_given_flow(const Space<2>&, const CoarseMesh&, double, const std::string&);
template void check_given_flow(const Space<3>&, const CoarseMesh&, double, const std::string&);

}  // namespace efflux
