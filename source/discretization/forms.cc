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
  Simd speed_square{};
  for (const Batch<dim>& batch : space.batches) {
    CellField<dim, dim> velocity(batch, u);
    CellField<dim, 1, 1> test;
    velocity.differentiate();
    for (unsigned q = 0; q < n_points<dim>; ++q) {
      const Simd weight = batch.weight(q);
      const Simd divergence = velocity.divergence(batch.map(q), q);
      test.value[0][q] = weight * divergence;

      norm_square += weight * velocity.norm_square(q);
      divergence_square += weight * divergence * divergence;
      net_outflow += weight * divergence;
      Simd square{};
      for (const Simd& speed : velocity.in_cell_widths(batch.map(q), q)) {
        square += speed * speed;
      }
      speed_square = lane_wise_max(speed_square, square);
    }
    test.template test<false>();
    test.add_to(batch, result);
  }
  space.pressure_nodes.assemble(result);

  std::array sums{lane_sum(norm_square), lane_sum(divergence_square), lane_sum(net_outflow)};
  ranks::sum(sums.data(), sums.size());
  return {sums[0], sums[1], sums[2], std::sqrt(ranks::max(lane_max(speed_square)))};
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
