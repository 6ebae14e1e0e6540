#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/flow/boundary/lumped_boundary.h>
#include <efflux/mesh/boundary_names.h>
#include <efflux/simulation/setup/data_sources.h>

namespace efflux {
namespace {

constexpr unsigned points_per_source = 6;

/// A place at which the data may be sampled.
template <int dim>
struct Site {
  Point<dim> position;
  Tensor<1, dim> normal;
  CellKey key;
  unsigned side;
};

/// A few of all ranks' sites. Each has the least of some hash of its cell's key, which scatters
/// them whatever the partition.
template <int dim>
std::vector<Site<dim>> scattered(const std::vector<Site<dim>>& sites) {
  std::vector<Site<dim>> chosen;
  for (std::uint64_t salt = 1; salt <= points_per_source; ++salt) {
    double least = HUGE_VAL;
    Site<dim> best{};
    for (const Site<dim>& site : sites) {
      std::uint64_t hash = salt;
      for (const std::uint64_t word : {site.key[0], site.key[1], std::uint64_t{site.side}, salt}) {
        hash = (hash ^ (hash >> 29U) ^ word) * 0x9E3779B97F4A7C15U;
      }
      if (const auto value = static_cast<double>(hash); value < least) {
        least = value;
        best = site;
      }
    }
    const bool is_least = ranks::min(least) == least;
    if (ranks::min(is_least ? ranks::mine() : ranks::count()) != ranks::mine()) {
      best = {};
    }
    ranks::sum(&best.position[0], dim);
    ranks::sum(&best.normal[0], dim);
    chosen.push_back(best);
  }
  return chosen;
}

/// A direction along which no ordinary vector has a component of 0.
template <int dim>
Tensor<1, dim> askew() {
  return to_point<dim>(Coordinates{0.83, 0.47, 0.29});
}

template <int dim>
std::vector<std::function<double(double)>> at_sites(const VectorField<dim>& field,
                                                    const std::vector<Site<dim>>& sites) {
  std::vector<std::function<double(double)>> functions;
  for (const Site<dim>& site : scattered(sites)) {
    functions.emplace_back(
        [field, x = site.position, along = askew<dim>()](double t) { return field(x, t) * along; });
  }
  return functions;
}

/// Adds a formula as a source, if it changes in time. It takes the fluid's state as 0.
template <int dim>
void add_scalar_data(const std::string& name, const LocalFormula& formula, unsigned n_scalars,
                     const std::vector<Site<dim>>& sites, std::vector<DataSource>& sources) {
  if (!formula.uses_time) {
    return;
  }
  DataSource& source = sources.emplace_back(DataSource{name, DataSource::Kind::scalar, {}});
  for (const Site<dim>& site : scattered(sites)) {
    source.functions.emplace_back([formula, x = to_coordinates(site.position),
                                   state = std::vector<double>(Arguments{n_scalars}.size())](
                                      double t) { return formula(x, t, state.data()); });
  }
}

/// The pressure in g, with some of its shear.
template <int dim>
std::vector<std::function<double(double)>> pressures(const BoundaryCondition<dim>& condition,
                                                     const std::vector<Site<dim>>& sites) {
  if (condition.lumped) {
    return {[lumped = condition.lumped](double t) { return lumped->model->steady_law(t).rest; }};
  }
  if (!condition.traction) {
    return {[](double) { return 0.0; }};
  }
  std::vector<std::function<double(double)>> functions;
  for (const Site<dim>& site : scattered(sites)) {
    const Tensor<1, dim> along = (1 - askew<dim>() * site.normal) * site.normal + askew<dim>();
    functions.emplace_back([g = condition.traction, site, along](double t) {
      return -(g(site.position, t, site.normal) * along);
    });
  }
  return functions;
}

}  // namespace

template <int dim>
std::vector<DataSource> data_sources(const Setup<dim>& setup, const Space<dim>& space) {
  using Kind = DataSource::Kind;
  const double cross_section = space.sizes.volume / space.sizes.domain_length;
  const std::vector<Scalar>& scalars = scalars_of(setup.problem);
  std::vector<DataSource> sources;
  for (unsigned patch = 0; patch < space.boundaries.size(); ++patch) {
    const BoundaryCondition<dim>& condition = space.boundaries[patch];
    const std::string name = "boundary " + in_quotes(patch_label(setup.problem.mesh, patch));
    std::vector<Site<dim>> sites;

    for (const BoundaryFace<dim>* face : space.faces_in({patch})) {
      const auto& first = face->points.front();
      sites.push_back({first.position, first.normal, space.mesh.keys[face->cell], face->side});
    }
    const double area = area_of(space.faces_in({patch}));
    if (area == 0) {
      continue;
    }
    for (const Scalar& scalar : scalars) {
      const Scalar::Side& side = scalar.sides[patch];
      if (scalar.is_swirl && side.value && !side.value->is_zero()) {
        const VectorField<dim> round_axis = [w = *side.value](const Point<dim>& x, double t) {
          return w(to_coordinates(x), t) * askew<dim>();
        };
        sources.push_back({name, Kind::velocity, at_sites(round_axis, sites)});
      } else {
        add_scalar_data(in_quotes(scalar.name) + " on " + name, side.value.value_or(side.flux),
                        scalars.size(), sites, sources);
      }
    }
    if (condition.is_natural()) {
      sources.push_back({name, Kind::pressure, pressures(condition, sites)});
    } else if (const VectorField<dim>& given =
                   condition.displacement ? condition.displacement_rate : condition.velocity;
               condition.type == BoundaryType::velocity && given) {
      sources.push_back(
          {name, Kind::velocity, at_sites(given, sites), std::min(1.0, area / cross_section)});
    }
  }
  for (const auto& model : setup.boundary_models) {
    if (model->condition.nodal_velocity) {
      const auto rate = [&model = *model](double t) { return model.datum({}, t); };
      sources.push_back({"boundary " + in_quotes(model->condition.boundary),
                         Kind::velocity,
                         {rate},
                         1 / cross_section});
    }
  }
  std::vector<Site<dim>> sites;
  for (unsigned cell = 0; cell < space.mesh.n_cells(); ++cell) {
    sites.push_back({space.geometry.centre(cell), {}, space.mesh.keys[cell], 0});
  }
  if (setup.problem.body_force) {
    sources.push_back({"the body force", Kind::force, at_sites(setup.problem.body_force, sites)});
  }
  for (const Scalar& scalar : scalars) {
    add_scalar_data("the source of " + in_quotes(scalar.name), scalar.source, scalars.size(), sites,
                    sources);
  }
  add_scalar_data("the resistance", setup.local_forces.resistance, scalars.size(), sites, sources);
  return sources;
}

template std::vector<DataSource> data_sources(const Setup<2>&, const Space<2>&);
template std::vector<DataSource> data_sources(const Setup<3>&, const Space<3>&);

}  // namespace efflux
