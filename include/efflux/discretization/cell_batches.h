#pragma once

#include <efflux/base/simd.h>
#include <efflux/discretization/local_mesh.h>

namespace efflux {

/// The cells in groups of `simd_width`, one to a lane, with their geometry at the Gauss points.
/// The last batch is filled up with cells of no volume.
template <int dim>
class CellBatches {
 public:
  using Lanes = std::array<unsigned, simd_width>;

  struct PointMap {
    Simd inverse[dim][dim];  ///< inverse[e][d] = d(unit coordinate e) / d(x_d)
    Simd determinant;        ///< times the volume of the unit cell
  };

  /// One batch. A batch of affine cells stores a single PointMap.
  class Batch {
   public:
    unsigned index = 0;

    const PointMap& map(unsigned q) const { return maps_[q * stride_]; }
    Simd weight(unsigned q) const { return unit_weight(q) * map(q).determinant; }
    double unit_weight(unsigned q) const { return unit_weights_[q]; }

    const ReferenceCell<dim>& reference() const { return *reference_; }
    unsigned n_points() const { return reference_->weights.size(); }

    /// The edge of a cube of its volume, or of its simplices', over the subdivisions.
    const Simd& width() const { return width_; }

    /// Likewise, its least depth from a side.
    const Simd& thickness() const { return thickness_; }

    const Lanes* nodes(Basis basis) const { return nodes_[static_cast<unsigned>(basis)]; }

    unsigned n_cells() const { return n_cells_; }
    unsigned cell(unsigned lane) const { return index * simd_width + lane; }

   private:
    friend CellBatches;
    Simd width_{};
    Simd thickness_{};
    const ReferenceCell<dim>* reference_ = nullptr;
    const double* unit_weights_ = nullptr;
    const PointMap* maps_ = nullptr;
    unsigned stride_ = 1;
    unsigned n_cells_ = 0;
    std::array<const Lanes*, 2> nodes_{};
  };

  /// Throws an InputError that names the mesh if a cell is inverted.
  explicit CellBatches(const LocalMesh<dim>& mesh);
  CellBatches(const CellBatches&) = delete;
  CellBatches& operator=(const CellBatches&) = delete;

  auto begin() const { return batches_.begin(); }
  auto end() const { return batches_.end(); }
  std::size_t size() const { return batches_.size(); }
  const Batch& operator[](std::size_t index) const { return batches_[index]; }

 private:
  void add_maps(Batch& batch, const LocalMesh<dim>& mesh);

  std::vector<Batch> batches_;
  std::array<std::vector<Lanes>, 2> nodes_;
  std::vector<PointMap> maps_;
};

template <int dim>
using Batch = typename CellBatches<dim>::Batch;

}  // namespace efflux
