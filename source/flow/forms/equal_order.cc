#include <efflux/discretization/kernels/small_tensors.h>
#include <efflux/flow/forms/equal_order.h>

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/quadrature_lib.h>

#include <numeric>

namespace efflux {
namespace {

/// c. With it, T matches the part of the Schur complement that only the higher degree can feel.
constexpr double viscous_weight = 15;

/// Exact for the product of two first-order functions. The weights are equal.
template <int dim>
std::vector<Point<dim>> second_order_points(const CellKind& kind) {
  if (!kind.is_simplex) {
    return dealii::QGauss<dim>(2).get_points();
  }
  const double inward = 1 - 1 / std::sqrt(dim + 2.0);  // from a vertex to the centre
  std::vector<Point<dim>> points(kind.n_vertices());
  for (unsigned k = 0; k < dim * points.size(); ++k) {
    points[k / dim][k % dim] = (1 - inward) * kind.vertex(k / dim)[k % dim] + inward / (dim + 1);
  }
  return points;
}

/// The cell's Gauss points that lie in one of the pressure's sub-cells. In a simplex, all count.
template <int dim>
std::vector<unsigned> gauss_points_in(const ReferenceCell<dim>& reference,
                                      const std::vector<unsigned>& sub_cell) {
  std::vector<unsigned> inside(reference.weights.size());
  std::iota(inside.begin(), inside.end(), 0);
  if (reference.pressure.degree > 1 && !reference.kind.is_simplex) {
    const dealii::BoundingBox<dim> box(
        {reference.pressure.nodes[sub_cell.front()], reference.pressure.nodes[sub_cell.back()]});
    const dealii::QGauss<dim> rule(reference.degree + 1);
    inside.erase(std::remove_if(inside.begin(), inside.end(),
                                [&](unsigned q) { return !box.point_inside(rule.point(q)); }),
                 inside.end());
  }
  return inside;
}

}  // namespace

/// They are constant in a sub-cell.
template <int dim>
struct EqualOrderForm<dim>::Coefficients {
  Square reaction;
  Simd viscosity;
  Simd transposed_viscosity;
  Simd grad_div;
  Simd delay;
};

/// One first-order cell of each lane, with `size` vertices.
template <int dim>
template <unsigned size>
class EqualOrderForm<dim>::SubCell {
 public:
  SubCell(const EqualOrderForm& form, const Batch<dim>& batch, const std::vector<unsigned>& part)
      : is_axisymmetric_(batch.is_axisymmetric()) {
    for (unsigned i = 0; i < size; ++i) {
      const auto& nodes = batch.nodes(Basis::pressure)[part[i]];
      positions_[i] = gather<dim>(form.space_.geometry.pressure_positions.data(), nodes);
      wind_[i] = gather<dim>(form.wind_.data(), nodes);
    }
  }

  Simd entries[size][components][size][components];

  void integrate(const Coefficients& given, const Shapes<dim>& at_centre,
                 const std::vector<Shapes<dim>>& at_points) {
    const AtPoint centre = evaluate(at_centre);
    stabilize(given, centre);
    std::array<AtPoint, size> points;
    std::transform(at_points.begin(), at_points.end(), points.begin(),
                   [this](const Shapes<dim>& shapes) { return evaluate(shapes); });
    for (unsigned i = 0; i < size; ++i) {
      for (unsigned j = 0; j < size; ++j) {
        set_block(given, centre, points, i, j);
      }
    }
  }

 private:
  struct AtPoint {
    Simd weight;
    Vec wind;
    std::array<double, size> value;
    std::array<Vec, size> gradient;
    std::array<Simd, size> along_wind;
    std::array<Vec, size> mobile_gradient;  ///< times T
    Vec hoop;  ///< 1 / r in the radial component of an axisymmetric flow, and otherwise 0
  };

  AtPoint evaluate(const Shapes<dim>& shapes) const {
    AtPoint at{};
    Square jacobian{};
    for (unsigned i = 0; i < size; ++i) {
      at.value[i] = shapes.value[i];
      for (unsigned d = 0; d < dim; ++d) {
        at.wind[d] += shapes.value[i] * wind_[i][d];
        for (unsigned e = 0; e < dim; ++e) {
          jacobian[e][d] += shapes.unit_gradient[i][e] * positions_[i][d];
        }
      }
    }
    const auto [inverse, determinant] = inverse_and_determinant<dim>(jacobian);
    at.weight =
        lane_wise_max(determinant, -determinant) / (is_simplex ? (dim == 3 ? 24 : 6) : size);
    if (is_axisymmetric_) {
      Simd radius{};
      for (unsigned i = 0; i < size; ++i) {
        radius += shapes.value[i] * positions_[i][1];
      }
      at.weight *= 2 * M_PI * radius;
      at.hoop[1] = 1 / radius;
    }
    for (unsigned i = 0; i < size; ++i) {
      for (unsigned k = 0; k < dim * dim; ++k) {
        at.gradient[i][k / dim] += inverse[k / dim][k % dim] * shapes.unit_gradient[i][k % dim];
      }
      at.along_wind[i] = dot<dim>(at.wind, at.gradient[i]);
      for (unsigned d = 0; d < dim; ++d) {
        at.mobile_gradient[i][d] = dot<dim>(mobility_[d], at.gradient[i]);
      }
    }
    return at;
  }

  void stabilize(const Coefficients& given, const AtPoint& centre) {
    const double to_metric = is_simplex ? 0.5 : size / 4.0;
    Square metric{};
    Simd crossing_square{};
    for (unsigned i = 0; i < size; ++i) {
      crossing_square += to_metric * centre.along_wind[i] * centre.along_wind[i];
      for (unsigned k = 0; k < dim * dim; ++k) {
        metric[k / dim][k % dim] +=
            to_metric * centre.gradient[i][k / dim] * centre.gradient[i][k % dim];
      }
    }
    Simd drag{};
    for (unsigned d = 0; d < dim; ++d) {
      drag += given.reaction[d][d] / dim;
    }
    const Simd rate = 2 * lane_wise_sqrt(crossing_square) + lane_wise_max(drag, Simd{});
    const Simd diffusion =
        viscous_weight * (given.viscosity + MomentumWeights::penalty_share * given.grad_div);
    Simd metric_square{};
    Simd metric_trace{};
    Square resistance;
    for (unsigned d = 0; d < dim; ++d) {
      metric_square += dot<dim>(metric[d], metric[d]);
      metric_trace += metric[d][d];
      for (unsigned e = 0; e < dim; ++e) {
        resistance[d][e] = diffusion * metric[d][e] + (d == e ? rate : Simd{});
      }
    }
    mobility_ = inverse_and_determinant<dim>(resistance).first;
    tau_ = 1 / (rate + diffusion * metric_square / metric_trace);
  }

  void set_block(const Coefficients& given, const AtPoint& centre,
                 const std::array<AtPoint, size>& points, unsigned i, unsigned j) {
    Simd mass{};
    Simd scalar{};
    Simd laplacian{};
    Vec force{};
    Vec divergence{};
    Square transposed{};
    Simd hoop{};
    for (const AtPoint& at : points) {
      const Simd tested = at.weight * at.value[i];
      const Simd upwind = at.weight * at.along_wind[i];
      mass += tested * at.value[j];
      hoop += tested * at.value[j] * at.hoop[1] * at.hoop[1];
      scalar += (tested + (tau_ + given.delay) * upwind) * at.along_wind[j] +
                at.weight * given.viscosity * dot<dim>(at.gradient[i], at.gradient[j]);
      laplacian += at.weight * dot<dim>(at.gradient[i], at.mobile_gradient[j]);
      for (unsigned c = 0; c < dim; ++c) {
        const Simd slope = at.weight * at.gradient[i][c];
        force[c] += tau_ * upwind * at.gradient[j][c] - (slope + tested * at.hoop[c]) * at.value[j];
        divergence[c] += tested * (at.gradient[j][c] + at.value[j] * at.hoop[c]) +
                         tau_ * slope * at.along_wind[j];
        for (unsigned d = 0; d < dim; ++d) {
          transposed[d][c] += slope * at.gradient[j][d];
        }
      }
    }
    for (unsigned k = 0; k < components * components; ++k) {
      entries[i][k / components][j][k % components] = Simd{};
    }
    // Grad-div has one point, since more would lock a first-order velocity.
    const Simd grad_div = given.grad_div * centre.weight * size;
    for (unsigned c = 0; c < dim; ++c) {
      for (unsigned d = 0; d < dim; ++d) {
        entries[i][c][j][d] = mass * given.reaction[c][d] + (c == d ? scalar : Simd{}) +
                              given.transposed_viscosity * transposed[c][d] +
                              grad_div *
                                  (centre.gradient[i][c] + centre.value[i] * centre.hoop[c]) *
                                  (centre.gradient[j][d] + centre.value[j] * centre.hoop[d]);
      }
      entries[i][c][j][pressure] = force[c];
      entries[i][pressure][j][c] = divergence[c];
    }
    entries[i][1][j][1] += (given.viscosity + given.transposed_viscosity) * hoop;
    entries[i][pressure][j][pressure] = laplacian;
  }

  static constexpr bool is_simplex = size == dim + 1;

  bool is_axisymmetric_;
  std::array<Vec, size> positions_;
  std::array<Vec, size> wind_;
  Square mobility_{};  ///< T
  Simd tau_{};
};

template <int dim>
EqualOrderForm<dim>::EqualOrderForm(const MomentumOperator<dim>& momentum, const Vector& wind,
                                    double mass)
    : momentum_(momentum),
      wind_(space_.geometry.at_pressure_nodes(wind)),
      mass_(mass + momentum.weights.mass) {
  scale(wind_, momentum.weights.convection ? 1 : 0);
}

template <int dim>
auto EqualOrderForm<dim>::mean_reaction(const Batch<dim>& batch,
                                        const std::vector<unsigned>& points) const -> Square {
  double weight = 0;
  Square mean{};
  for (const unsigned q : points) {
    const Square reaction = momentum_.tensors.reaction(batch, q);
    weight += batch.unit_weight(q);
    for (unsigned k = 0; k < dim * dim; ++k) {
      mean[k / dim][k % dim] += batch.unit_weight(q) * reaction[k / dim][k % dim];
    }
  }
  for (unsigned k = 0; k < dim * dim; ++k) {
    mean[k / dim][k % dim] = mean[k / dim][k % dim] / weight + (k / dim == k % dim ? mass_ : 0);
  }
  return mean;
}

template <int dim>
template <unsigned size>
void EqualOrderForm<dim>::add_cells(const std::array<double, components>& factors,
                                    LocalMatrix<float>& matrix) const {
  const ReferenceCell<dim>& reference = space_.reference;
  const Shapes<dim> at_centre = reference.linear.shapes_at(reference.centre);
  const auto at_points = reference.linear.shapes_at(second_order_points<dim>(reference.kind));
  std::vector<std::vector<unsigned>> gauss_points;
  for (const auto& part : matrix.parts) {
    gauss_points.push_back(gauss_points_in(reference, part));
  }
  for (const Batch<dim>& batch : space_.batches) {
    const auto means = momentum_.viscosities_in(batch);
    for (unsigned n = 0; n < matrix.parts.size(); ++n) {
      SubCell<size> cell(*this, batch, matrix.parts[n]);
      cell.integrate({mean_reaction(batch, gauss_points[n]), means.plain, means.transposed,
                      means.grad_div, means.delay},
                     at_centre, at_points);
      Simd* const entries = &cell.entries[0][0][0][0];
      for (unsigned k = 0; k < sizeof cell.entries / sizeof(Simd); ++k) {
        entries[k] *= factors[k % components] * factors[k / (size * components) % components];
      }
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        matrix.add(batch.cell(lane), matrix.parts[n],
                   reinterpret_cast<const double*>(entries) + lane, simd_width);
      }
    }
  }
}

template <int dim>
LocalMatrix<float> EqualOrderForm<dim>::matrix(double velocity_factor,
                                               double pressure_factor) const {
  LocalMatrix<float> result(space_.pressure_nodes, components, space_.reference.pressure.sub_cells);
  const std::array factors{velocity_factor, velocity_factor, velocity_factor, pressure_factor};
  space_.reference.kind.is_simplex ? add_cells<dim + 1>(factors, result)
                                   : add_cells<1U << dim>(factors, result);
  return result;
}

template class EqualOrderForm<2>;
template class EqualOrderForm<3>;

}  // namespace efflux
