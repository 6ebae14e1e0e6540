#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/discretization/geometry/cell_batches.h>
#include <efflux/discretization/kernels/cell_field.h>
#include <efflux/problem/fields.h>

namespace efflux {
namespace {

template <int dim>
Simd least_depth(const Batch<dim>& batch) {
  Simd steepest{};  // the square of one over a depth
  for (const auto& side : batch.reference().sides) {
    Simd mean{};
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      for (unsigned d = 0; d < dim; ++d) {
        Simd derivative{};
        for (unsigned e = 0; e < dim; ++e) {
          derivative += side.normal[e] * batch.map(q).inverse[e][d];
        }
        mean += batch.unit_weight(q) * derivative * derivative;
      }
    }
    steepest = lane_wise_max(steepest, mean);
  }
  return steepest > 0 ? 1 / lane_wise_sqrt(steepest) : Simd{};
}

}  // namespace

template <int dim>
CellBatches<dim>::CellBatches(const LocalMesh<dim>& mesh, bool is_axisymmetric)
    : batches_((mesh.n_cells() + simd_width - 1) / simd_width) {
  const ReferenceCell<dim>& reference = mesh.reference;
  for (const Basis basis : both_bases) {
    const Nodes& nodes = mesh.nodes(basis);
    Array<Lanes>& lanes = nodes_[static_cast<unsigned>(basis)];
    lanes.resize(size() * nodes.per_cell);
    for (unsigned b = 0; b < size(); ++b) {
      Batch& batch = batches_[b];
      batch.index = b;
      batch.reference_ = &reference;
      batch.unit_weights_ = reference.weights.data();
      batch.n_cells_ = std::min(simd_width, mesh.n_cells() - b * simd_width);
      batch.nodes_[static_cast<unsigned>(basis)] = &lanes[b * nodes.per_cell];
      for (unsigned lane = 0; lane < simd_width; ++lane) {
        const unsigned* of_cell = nodes.of_cell(batch.cell(std::min(lane, batch.n_cells_ - 1)));
        for (unsigned i = 0; i < nodes.per_cell; ++i) {
          lanes[b * nodes.per_cell + i][lane] = of_cell[i];
        }
      }
    }
  }
  maps_.reserve(size() * reference.weights.size());  // batches point into it
  inverse_radii_.resize(is_axisymmetric ? size() * reference.weights.size() : 0);
  for (unsigned b = 0; b < size() && is_axisymmetric; ++b) {
    batches_[b].inverse_radii_ = &inverse_radii_[batches_[b].first_point()];
  }
}

template <int dim>
void CellBatches<dim>::place(const Vector& positions, const std::string& cause) {
  maps_.clear();
  ranks::together([&] {
    for (Batch& batch : batches_) {
      const ReferenceCell<dim>& reference = batch.reference();
      add_maps(batch, positions, cause);
      batch.volume_ = Simd{};
      Simd volume{};  // in the plane, for a ring
      for (unsigned q = 0; q < batch.n_points(); ++q) {
        batch.volume_ += batch.weight(q);
        volume += batch.weight(q) *
                  (batch.is_axisymmetric() ? batch.inverse_radius(q) / (2 * M_PI) : 1 + Simd{});
      }
      volume *= static_cast<double>(reference.kind.per_cube());
      batch.width_ = dim == 2 ? lane_wise_sqrt(volume)
                              : from_lanes([&](unsigned lane) { return std::cbrt(volume[lane]); });
      batch.width_ /= reference.subdivisions();
      batch.thickness_ = least_depth<dim>(batch) / reference.subdivisions();
    }
  });
}

template <int dim>
void CellBatches<dim>::add_maps(Batch& batch, const Vector& positions, const std::string& cause) {
  CellField<dim, dim> x(batch, positions);
  x.differentiate();
  const auto jacobian = [&](unsigned q, unsigned lane) {
    Tensor<2, dim> result;
    for (unsigned d = 0; d < dim; ++d) {
      for (unsigned e = 0; e < dim; ++e) {
        result[d][e] = x.unit_gradient[d][e][q][lane];
      }
    }
    return result;
  };

  bool is_affine = !batch.is_axisymmetric();
  for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
    const Tensor<2, dim> inverse = invert(jacobian(0, lane));
    for (unsigned q = 1; q < x.n_points() && is_affine; ++q) {
      is_affine = (inverse * (jacobian(q, lane) - jacobian(0, lane))).norm() < 1e-10;
    }
  }
  batch.stride_ = is_affine ? 0 : 1;
  batch.maps_ = maps_.data() + maps_.size();

  for (unsigned q = 0; q < (is_affine ? 1 : x.n_points()); ++q) {
    PointMap& map = maps_.emplace_back();
    for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
      const Tensor<2, dim> here = jacobian(is_affine ? x.n_points() / 2 : q, lane);
      if (!(determinant(here) > 0)) {
        throw InputError(cause + ": the cell at " + point_text(x.point(q, lane)) + " is inverted");
      }
      map.determinant[lane] = determinant(here) / batch.reference().kind.per_cube();
      if (batch.is_axisymmetric()) {
        const double radius = x.value[1][q][lane];
        if (!(radius > 0)) {
          throw InputError(cause + ": the cell at " + point_text(x.point(q, lane)) +
                           " crosses the axis");
        }
        map.determinant[lane] *= 2 * M_PI * radius;
        batch.inverse_radii_[q][lane] = 1 / radius;
      }
      const Tensor<2, dim> inverse = invert(here);
      for (unsigned e = 0; e < dim; ++e) {
        for (unsigned d = 0; d < dim; ++d) {
          map.inverse[e][d][lane] = inverse[e][d];
        }
      }
    }
  }
}

template class CellBatches<2>;
template class CellBatches<3>;

}  // namespace efflux
