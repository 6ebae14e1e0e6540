#include <efflux/base/ranks.h>
#include <efflux/discretization/elements/quadratic_cell.h>
#include <efflux/discretization/kernels/cell_field.h>
#include <efflux/flow/forms/forms.h>

namespace efflux {
namespace {

template <int dim, int components, Basis basis, typename Function>
void add_integrals(const Space<dim>& space, const Function& f, Vector& load) {
  assert(space.mesh.nodes(basis).fits(load, components));
  for (const Batch<dim>& batch : space.batches) {
    const CellField<dim, dim> x(batch, space.geometry.positions);
    CellField<dim, components, basis> test(batch);
    test.clear();
    for (unsigned q = 0; q < x.n_points(); ++q) {
      const Simd weight = batch.weight(q);
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        const Tensor<1, components> value = f(x.point(q, lane));
        for (unsigned c = 0; c < components; ++c) {
          test.value[c][q][lane] = weight[lane] * value[c];
        }
      }
    }
    test.template test<false>();
    test.add_to(batch, load);
  }
}

/// Adds (s, div v) on one batch to a local vector, with s(q) at its Gauss points.
template <typename Cell, int dim, typename AtPoint>
[[gnu::always_inline]] inline void add_isotropic_stress(const Batch<dim>& batch, const AtPoint& s,
                                                        Vector& load) {
  CellField<dim, dim, Basis::velocity, Cell> test(batch);
  test.clear();
  for (unsigned q = 0, n = test.n_points(); q < n; ++q) {
    test.set_isotropic_flux(batch, q, batch.weight(q) * s(q));
  }
  test.template test<true>();
  test.add_to(batch, load);
}

template <Basis basis, typename Cell, int dim>
void add_pressure_term(const Space<dim>& space, double factor, const Vector& p, Vector& load) {
  for (const Batch<dim>& batch : space.batches) {
    const CellField<dim, 1, basis, Cell> pressure(batch, p);
    add_isotropic_stress<Cell, dim>(
        batch, [&](unsigned q) { return factor * pressure.value[0][q]; }, load);
  }
}

template <typename Cell, int dim>
void add_momentum_load(const Space<dim>& space, const Vector& h, double grad_div, const Vector& p,
                       Vector& load) {
  for (const Batch<dim>& batch : space.batches) {
    CellField<dim, dim, Basis::velocity, Cell> field(batch, h);
    const CellField<dim, 1, Basis::pressure, Cell> pressure(batch, p);
    if (grad_div != 0) {
      field.differentiate();
    }
    for (unsigned q = 0, n = field.n_points(); q < n; ++q) {
      const Simd weight = batch.weight(q);
      Simd isotropic = pressure.value[0][q];
      if (grad_div != 0) {
        isotropic += grad_div * field.divergence(batch, q);
      }
      for (unsigned c = 0; c < dim; ++c) {
        field.value[c][q] *= weight;
      }
      field.set_isotropic_flux(batch, q, weight * isotropic);
    }
    field.template test<true>();
    field.add_to(batch, load);
  }
}

/// Adds (div u, z) on one batch to a local vector, and calls visit(velocity, q, div u) on the way.
template <typename Cell, int dim, typename Visit>
[[gnu::always_inline]] inline void add_divergence(const Batch<dim>& batch, const Vector& u,
                                                  Vector& result, const Visit& visit) {
  CellField<dim, dim, Basis::velocity, Cell> velocity(batch, u);
  CellField<dim, 1, Basis::pressure, Cell> test(batch);
  velocity.differentiate();
  for (unsigned q = 0, n = velocity.n_points(); q < n; ++q) {
    const Simd divergence = velocity.divergence(batch, q);
    test.value[0][q] = batch.weight(q) * divergence;
    visit(velocity, q, divergence);
  }
  test.template test<false>();
  test.add_to(batch, result);
}

/// VelocityMeasures of the cells in each lane. The tops are squares.
struct LaneMeasures {
  Simd norm_square{};
  Simd divergence_square{};
  Simd net_outflow{};
  Simd widths_square{};
  Simd top_widths{};
  Simd top_speed{};
  Simd roughness_at_top{};
  Simd top_batch{};
};

template <typename Cell, int dim>
LaneMeasures add_and_measure_divergence(const Space<dim>& space, const Vector& u, Vector& result) {
  LaneMeasures all;
  for (const Batch<dim>& batch : space.batches) {
    Simd cell_speed{};
    Simd cell_widths{};
    Simd cell_divergence{};
    const auto measure = [&](const auto& velocity, unsigned q, const Simd& divergence)
        __attribute__((always_inline)) {
      const Simd weight = batch.weight(q);
      const Simd widths =
          space.reference.square_in_widths(velocity.in_cell_widths(batch.map(q), q));
      all.norm_square += weight * velocity.norm_square(q);
      all.divergence_square += weight * divergence * divergence;
      all.net_outflow += weight * divergence;
      all.widths_square += weight * widths;
      cell_speed = lane_wise_max(cell_speed, velocity.norm_square(q));
      cell_widths = lane_wise_max(cell_widths, widths);
      cell_divergence = lane_wise_max(cell_divergence, divergence * divergence);
    };
    add_divergence<Cell, dim>(batch, u, result, measure);
    all.top_widths = lane_wise_max(all.top_widths, cell_widths);
    const auto is_faster = (cell_speed > all.top_speed) & (cell_widths > 0);
    all.top_speed = is_faster ? cell_speed : all.top_speed;
    all.roughness_at_top = is_faster ? cell_divergence / cell_widths : all.roughness_at_top;
    all.top_batch = is_faster ? static_cast<double>(batch.index) + Simd{} : all.top_batch;
  }
  return all;
}

/// Takes <u . n, z>_S off a local vector, and returns this rank's flow through S.
template <int dim>
double remove_wall_flow(const Space<dim>& space, const Vector& u, Vector& result) {
  double flow = 0;
  for (const BoundaryFace<dim>* face : space.constraints.bent_faces()) {
    for (const auto& point : face->points) {
      const double outward = point.velocity(u) * point.normal;
      point.test_pressure(-outward, result);
      flow += point.weight * outward;
    }
  }
  return flow;
}

}  // namespace

template <int dim>
void Forms<dim>::momentum_load(const Space<dim>& space, const Vector& h, double grad_div,
                               const Vector& p, Vector& load) {
  assert(space.velocity_nodes.fits(h, dim) && space.velocity_nodes.is_complete(h));
  assert(space.pressure_nodes.fits(p, 1) && space.pressure_nodes.is_complete(p));
  set_zero(load, h.size());
  with_fastest_cell(space.reference, [&](auto cell) {
    add_momentum_load<decltype(cell)>(space, h, grad_div, p, load);
  });
}

template <int dim>
void Forms<dim>::add_pressure(const Space<dim>& space, double factor, const Vector& p,
                              Vector& load) {
  assert(space.pressure_nodes.fits(p, 1) && space.pressure_nodes.is_complete(p));
  with_fastest_cell(space.reference, [&](auto cell) {
    add_pressure_term<Basis::pressure, decltype(cell)>(space, factor, p, load);
  });
}

template <int dim>
void Forms<dim>::add_known_pressure(const Space<dim>& space, const Vector& s, Vector& load) {
  add_pressure_term<Basis::velocity, AnyCell<dim>>(space, 1, s, load);
}

template <int dim>
void Forms<dim>::add_earlier_divergence(const Space<dim>& space, double factor, const Vector& u,
                                        const Vector& positions, Vector& load) {
  CellBatches<dim> earlier(space.mesh, space.geometry.is_axisymmetric);
  earlier.place(positions, space.mesh.source);
  for (const Batch<dim>& batch : space.batches) {
    CellField<dim, dim> velocity(batch, u);
    velocity.differentiate();
    add_isotropic_stress<AnyCell<dim>, dim>(
        batch, [&](unsigned q) { return factor * velocity.divergence(earlier[batch.index], q); },
        load);
  }
}

template <int dim>
void Forms<dim>::add_wall_pressure(const Space<dim>& space, double factor, const Vector& p,
                                   Vector& load, Basis basis) {
  for (const BoundaryFace<dim>* face : space.constraints.bent_faces()) {
    for (const auto& point : face->points) {
      point.test(
          factor * (basis == Basis::pressure ? point.pressure(p) : point.scalar(p)) * point.normal,
          load);
    }
  }
}

template <int dim>
void Forms<dim>::test_divergence(const Space<dim>& space, const Vector& u, Vector& result) {
  assert(space.velocity_nodes.fits(u, dim) && space.velocity_nodes.is_complete(u));
  set_zero(result, space.pressure_nodes.n_local);
  with_fastest_cell(space.reference, [&](auto cell) {
    for (const Batch<dim>& batch : space.batches) {
      add_divergence<decltype(cell), dim>(batch, u, result,
                                          [](const auto&, unsigned, const Simd&) {});
    }
  });
  complete_divergence(space, u, result);
}

template <int dim>
void Forms<dim>::complete_divergence(const Space<dim>& space, const Vector& u, Vector& of_cells) {
  remove_wall_flow(space, u, of_cells);
  space.pressure_nodes.assemble(of_cells);
}

template <int dim>
void Forms<dim>::add_source(const Space<dim>& space, const VectorField<dim>& f, double time,
                            Vector& load) {
  add_integrals<dim, dim, Basis::velocity>(
      space, [&](const Point<dim>& x) { return f(x, time); }, load);
}

template <int dim>
void Forms<dim>::add_source(const Space<dim>& space, const ScalarField<dim>& f, double time,
                            Vector& load) {
  add_integrals<dim, 1, Basis::pressure>(
      space, [&](const Point<dim>& x) { return Point<1>(f(x, time)); }, load);
}

template <int dim>
auto Forms<dim>::divergence(const Space<dim>& space, const Vector& u, Vector& result)
    -> VelocityMeasures {
  assert(space.velocity_nodes.fits(u, dim) && space.velocity_nodes.is_complete(u));
  set_zero(result, space.pressure_nodes.n_local);
  const LaneMeasures lanes = with_fastest_cell(space.reference, [&](auto cell) {
    return add_and_measure_divergence<decltype(cell)>(space, u, result);
  });
  const double wall_flow = remove_wall_flow(space, u, result);
  space.pressure_nodes.assemble(result);

  const double subdivisions = space.reference.subdivisions();
  std::array tops{lane_max(lanes.top_widths), lane_max(lanes.top_speed)};
  ranks::max(tops.data(), tops.size());
  std::optional<unsigned> top_cell;
  double roughness = 0;
  for (unsigned lane = 0; lane < simd_width; ++lane) {
    if (lanes.top_speed[lane] == tops[1] && tops[1] > 0) {
      top_cell = space.batches[static_cast<std::size_t>(lanes.top_batch[lane])].cell(lane);
      roughness = std::sqrt(lanes.roughness_at_top[lane]) / subdivisions;
    }
  }
  std::array sums{lane_sum(lanes.norm_square),
                  lane_sum(lanes.divergence_square),
                  lane_sum(lanes.net_outflow) - wall_flow,
                  lane_sum(lanes.widths_square) * subdivisions * subdivisions,
                  roughness,
                  top_cell ? 1.0 : 0.0};
  ranks::sum(sums.data(), sums.size());
  return {sums[0],
          sums[1],
          sums[2],
          std::sqrt(tops[0]),
          sums[3],
          std::sqrt(tops[1]),
          sums[4] / std::max(sums[5], 1.0),
          top_cell};
}

template struct Forms<2>;
template struct Forms<3>;

}  // namespace efflux
