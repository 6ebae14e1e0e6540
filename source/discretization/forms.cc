#include <efflux/base/ranks.h>
#include <efflux/discretization/cell_matrix.h>
#include <efflux/discretization/forms.h>

namespace efflux {
namespace {

template <int dim, int components, int degree, typename Function>
void add_integrals(const Space<dim>& space, const Function& f, Vector& load) {
  for (const Batch<dim>& batch : space.batches) {
    const CellField<dim, dim> x(batch, space.mesh.positions);
    CellField<dim, components, degree> test;
    test.clear();
    for (unsigned q = 0; q < n_points<dim>; ++q) {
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

}  // namespace

template <int dim>
void Forms<dim>::momentum_load(const Space<dim>& space, const Vector& h, double grad_div,
                               const Vector& p, Vector& load) {
  set_zero(load, h.size());
  for (const Batch<dim>& batch : space.batches) {
    CellField<dim, dim> field(batch, h);
    const CellField<dim, 1, 1> pressure(batch, p);
    if (grad_div != 0) {
      field.differentiate();
    }
    for (unsigned q = 0; q < n_points<dim>; ++q) {
      const auto& map = batch.map(q);
      const Simd weight = batch.weight(q);
      Simd isotropic = pressure.value[0][q];
      if (grad_div != 0) {
        isotropic += grad_div * field.divergence(map, q);
      }
      for (unsigned c = 0; c < dim; ++c) {
        field.value[c][q] *= weight;
        for (unsigned e = 0; e < dim; ++e) {
          field.slope[c][e][q] = weight * isotropic * map.inverse[e][c];
        }
      }
    }
    field.template test<true>();
    field.add_to(batch, load);
  }
}

template <int dim>
void Forms<dim>::add_source(const Space<dim>& space, const VectorField<dim>& f, double time,
                            Vector& load) {
  add_integrals<dim, dim, 2>(
      space, [&](const Point<dim>& x) { return f(x, time); }, load);
}

template <int dim>
void Forms<dim>::add_source(const Space<dim>& space, const ScalarField<dim>& f, double time,
                            Vector& load) {
  add_integrals<dim, 1, 1>(
      space, [&](const Point<dim>& x) { return Point<1>(f(x, time)); }, load);
}

template <int dim>
auto Forms<dim>::divergence(const Space<dim>& space, const Vector& u, Vector& result)
    -> VelocityMeasures {
  set_zero(result, space.pressure_nodes.n_local);
  Simd norm_square{};
  Simd divergence_square{};
  Simd net_outflow{};
  Simd widths_square{};
  // Squares of the largest values, and the fastest cell in each lane.
  Simd top_widths{};
  Simd top_speed{};
  Simd roughness_at_top{};
  Simd top_batch{};
  for (const Batch<dim>& batch : space.batches) {
    CellField<dim, dim> velocity(batch, u);
    CellField<dim, 1, 1> test;
    velocity.differentiate();
    Simd cell_speed{};
    Simd cell_widths{};
    Simd cell_divergence{};
    for (unsigned q = 0; q < n_points<dim>; ++q) {
      const Simd weight = batch.weight(q);
      const Simd divergence = velocity.divergence(batch.map(q), q);
      test.value[0][q] = weight * divergence;

      Simd widths{};
      for (const Simd& speed : velocity.in_cell_widths(batch.map(q), q)) {
        widths += speed * speed;
      }
      norm_square += weight * velocity.norm_square(q);
      divergence_square += weight * divergence * divergence;
      net_outflow += weight * divergence;
      widths_square += weight * widths;
      cell_speed = lane_wise_max(cell_speed, velocity.norm_square(q));
      cell_widths = lane_wise_max(cell_widths, widths);
      cell_divergence = lane_wise_max(cell_divergence, divergence * divergence);
    }
    test.template test<false>();
    test.add_to(batch, result);

    top_widths = lane_wise_max(top_widths, cell_widths);
    const auto is_faster = (cell_speed > top_speed) & (cell_widths > 0);
    top_speed = is_faster ? cell_speed : top_speed;
    roughness_at_top = is_faster ? cell_divergence / cell_widths : roughness_at_top;
    top_batch = is_faster ? static_cast<double>(batch.index) + Simd{} : top_batch;
  }
  space.pressure_nodes.assemble(result);

  std::array tops{lane_max(top_widths), lane_max(top_speed)};
  ranks::max(tops.data(), tops.size());
  std::optional<unsigned> top_cell;
  double roughness = 0;
  for (unsigned lane = 0; lane < simd_width; ++lane) {
    if (top_speed[lane] == tops[1] && tops[1] > 0) {
      top_cell = space.batches[static_cast<std::size_t>(top_batch[lane])].cell(lane);
      roughness = std::sqrt(roughness_at_top[lane]);
    }
  }
  std::array sums{lane_sum(norm_square),
                  lane_sum(divergence_square),
                  lane_sum(net_outflow),
                  lane_sum(widths_square),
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

template <int dim>
LocalMatrix<double> Forms<dim>::pressure_matrix(const Space<dim>& space, double mass,
                                                double stiffness) {
  LocalMatrix<double> matrix(space.pressure_nodes, 1);
  CellMatrix<dim, 1, 1> cells;
  for (const Batch<dim>& batch : space.batches) {
    cells.compute([&](CellField<dim, 1, 1>& p) {
      p.differentiate();
      for (unsigned q = 0; q < n_points<dim>; ++q) {
        auto flux = p.gradient(batch.map(q), 0, q);
        for (Simd& entry : flux) {
          entry *= stiffness * batch.weight(q);
        }
        p.set_flux(batch.map(q), 0, q, flux);
        p.value[0][q] *= mass * batch.weight(q);
      }
      p.template test<true>();
    });
    cells.add_to(batch, matrix);
  }
  return matrix;
}

template struct Forms<2>;
template struct Forms<3>;

}  // namespace efflux
