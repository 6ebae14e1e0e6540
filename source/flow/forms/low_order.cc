#include <efflux/discretization/kernels/cell_field.h>
#include <efflux/discretization/kernels/small_tensors.h>
#include <efflux/discretization/node_shares.h>
#include <efflux/flow/forms/low_order.h>

#include <deal.II/base/quadrature.h>

namespace efflux {
namespace {

/// Its points lie `offset` from the middle, along each axis.
template <int dim>
std::vector<Point<dim>> two_point_rule(double offset) {
  const dealii::Quadrature<1> line({Point<1>(0.5 - offset), Point<1>(0.5 + offset)}, {0.5, 0.5});
  return dealii::Quadrature<dim>(line).get_points();
}

}  // namespace

template <int dim>
LowOrderForm<dim>::LowOrderForm(const Space<dim>& space, Basis basis, const Vector* wind, Rule rule)
    : basis_(basis),
      is_axisymmetric_(space.geometry.is_axisymmetric),
      positions_(basis == Basis::velocity ? space.geometry.positions
                                          : space.geometry.pressure_positions),
      wind_(wind),
      is_shared_(space.mesh.nodes(basis).shared()),
      at_points_(space.reference.linear.shapes_at(
          two_point_rule<dim>(std::sqrt(rule == Rule::gauss ? 1.0 / 12 : 1.0 / 6)))) {}

template <int dim>
void LowOrderForm<dim>::integrate(const Weights& weights, const AtVertices& x,
                                  const AtVertices& wind, Matrix& symmetric,
                                  Matrix& convection) const {
  for (const auto& [value, unit_gradient] : at_points_) {
    SimdTensor<dim> jacobian{};
    std::array<Simd, dim> w{};
    Simd radius{};
    for (unsigned i = 0; i < size; ++i) {
      radius += value[i] * x[i][1];
      for (unsigned d = 0; d < dim; ++d) {
        w[d] += value[i] * wind[i][d];
        for (unsigned e = 0; e < dim; ++e) {
          jacobian[d][e] += unit_gradient[i][e] * x[i][d];
        }
      }
    }
    const SimdTensor<dim> scaled_inverse = adjugate<dim>(jacobian);
    Simd determinant{};
    for (unsigned d = 0; d < dim; ++d) {
      determinant += scaled_inverse[0][d] * jacobian[d][0];
    }
    const Simd inverse_determinant = 1 / determinant;
    const Simd weight = lane_wise_max(determinant, -determinant) / size *
                        (is_axisymmetric_ ? 2 * M_PI * radius : 1 + Simd{});

    AtVertices gradient{};
    std::array<Simd, size> along_wind{};
    for (unsigned i = 0; i < size; ++i) {
      for (unsigned d = 0; d < dim; ++d) {
        for (unsigned e = 0; e < dim; ++e) {
          gradient[i][d] += unit_gradient[i][e] * scaled_inverse[e][d];
        }
        gradient[i][d] *= inverse_determinant;
        along_wind[i] += w[d] * gradient[i][d];
      }
    }
    for (unsigned i = 0; i < size; ++i) {
      for (unsigned j = 0; j < size; ++j) {
        convection[i][j] += value[i] * weight * along_wind[j];
      }
      for (unsigned j = 0; j <= i; ++j) {
        Simd product{};
        for (unsigned d = 0; d < dim; ++d) {
          product += gradient[i][d] * gradient[j][d];
        }
        symmetric[i][j] +=
            weight * (weights.mass * value[i] * value[j] + weights.diffusion * product +
                      weights.delay * along_wind[i] * along_wind[j]);
      }
    }
  }
}

template <int dim>
template <typename Number>
void LowOrderForm<dim>::add(const Batch<dim>& batch, const Weights& weights,
                            LocalMatrix<Number>& matrix) const {
  for (const auto& part : matrix.parts) {
    assert(part.size() == size);
    AtVertices x;
    AtVertices wind{};
    std::array<Simd, size> shared;
    for (unsigned i = 0; i < size; ++i) {
      const auto& nodes = batch.nodes(basis_)[part[i]];
      x[i] = gather<dim>(positions_.data(), nodes);
      if (wind_ != nullptr) {
        wind[i] = gather<dim>(wind_->data(), nodes);
      }
      shared[i] = from_lanes([&](unsigned lane) { return is_shared_[nodes[lane]] ? 1.0 : 0.0; });
    }
    Matrix symmetric{};
    Matrix convection{};
    integrate(weights, x, wind, symmetric, convection);

    Matrix sum;
    for (unsigned i = 0; i < size; ++i) {
      for (unsigned j = 0; j < size; ++j) {
        sum[i][j] = symmetric[std::max(i, j)][std::min(i, j)] + convection[i][j] -
                    shared[i] * shared[j] * (convection[i][j] + convection[j][i]) / 2;
      }
    }
    for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
      matrix.add(batch.cell(lane), part, reinterpret_cast<const double*>(&sum) + lane, simd_width);
    }
  }
}

template <int dim>
MassRatio<dim>::MassRatio(const Space<dim>& space, Basis basis)
    : space_(space),
      basis_(basis),
      nodes_(space.mesh.nodes(basis)),
      inverse_node_volumes_(inverse_node_volumes(space, basis, std::vector(nodes_.per_cell, 1.0))) {
}

template <int dim>
template <int components, Basis basis>
void MassRatio<dim>::add_cells(Vector& result) const {
  for (const Batch<dim>& batch : space_.batches) {
    CellField<dim, components, basis> share(batch);
    share.read(batch, densities_);
    const Simd volume = batch.volume();
    for (unsigned c = 0; c < components; ++c) {
      for (unsigned i = 0, n = share.n_nodes(); i < n; ++i) {
        share.value[c][i] *= volume;
      }
      space_.reference.operations->apply_mass_ratio(basis, share.value[c]);
    }
    share.add_to(batch, result);
  }
}

/// The cells at a node share its integral as their volumes do.
template <int dim>
void MassRatio<dim>::apply(const Vector& integrals, Vector& result) {
  const unsigned n = nodes_.components(integrals);
  assert(nodes_.is_assembled(integrals));
  densities_.resize(integrals.size());
  for (unsigned node = 0; node < nodes_.n_local; ++node) {
    for (unsigned c = 0; c < n; ++c) {
      densities_[node * n + c] = inverse_node_volumes_[node] * integrals[node * n + c];
    }
  }
  for (const Nodes::Link& link : nodes_.links) {
    if (link.weight == 1) {
      std::copy_n(&densities_[link.master * n], n, &densities_[link.node * n]);
    }
  }
  set_zero(result, integrals.size());
  if (basis_ == Basis::velocity) {
    add_cells<dim, Basis::velocity>(result);
  } else if (n == dim) {
    add_cells<dim, Basis::pressure>(result);
  } else {
    add_cells<1, Basis::pressure>(result);
  }
  nodes_.assemble(result);
}

template class LowOrderForm<2>;
template class LowOrderForm<3>;
template void LowOrderForm<2>::add(const Batch<2>&, const Weights&, LocalMatrix<float>&) const;
template void LowOrderForm<3>::add(const Batch<3>&, const Weights&, LocalMatrix<float>&) const;
template void LowOrderForm<2>::add(const Batch<2>&, const Weights&, LocalMatrix<double>&) const;
template void LowOrderForm<3>::add(const Batch<3>&, const Weights&, LocalMatrix<double>&) const;
template class MassRatio<2>;
template class MassRatio<3>;

}  // namespace efflux
