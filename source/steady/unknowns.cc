#include <efflux/steady/unknowns.h>

#include <algorithm>
#include <set>

namespace efflux {

Unknowns all_unknowns(const std::vector<Scalar>& scalars, bool is_frozen) {
  Unknowns all{!is_frozen};
  for (unsigned k = 0; k < scalars.size(); ++k) {
    if (!is_frozen || !scalars[k].is_swirl) {
      all.scalars.push_back(k);
    }
  }
  return all;
}

std::vector<Unknowns> in_groups(const Unknowns& all, const std::vector<Scalar>& scalars,
                                const std::vector<unsigned>& acting) {
  const Arguments places{static_cast<unsigned>(scalars.size())};
  const auto depends_on = [&](const Scalar& scalar, unsigned k) {
    return scalar.reads(k) || (scalars[k].is_swirl &&
                               (scalar.reads(places.speed()) || scalar.reads(places.shear_rate())));
  };
  std::set<unsigned> left(all.scalars.begin(), all.scalars.end());
  const auto group_from = [&](bool has_flow, std::vector<unsigned> needed) {
    Unknowns group{has_flow};
    for (std::size_t i = 0; i < needed.size(); ++i) {
      if (const unsigned k = needed[i]; left.erase(k) > 0) {
        group.scalars.push_back(k);
        std::copy_if(left.begin(), left.end(), std::back_inserter(needed),
                     [&](unsigned other) { return depends_on(scalars[k], other); });
      }
    }
    std::sort(group.scalars.begin(), group.scalars.end());
    return group;
  };

  std::vector<Unknowns> groups;
  if (all.has_flow) {
    groups.push_back(group_from(true, acting));
  }
  while (!left.empty()) {
    groups.push_back(group_from(false, {*left.begin()}));
  }
  return groups;
}

}  // namespace efflux
