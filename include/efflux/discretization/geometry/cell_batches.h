#pragma once

#include <efflux/base/array.h>
#include <efflux/base/simd.h>
#include <efflux/discretization/nodes/local_mesh.h>

namespace efflux {

/// The cells in groups of `simd_width`, one to a lane, with their geometry at the Gauss points.
/// The last batch is filled up with cells of no volume.
template <int dim>
class CellBatches {
 public:
  using Lanes = std::array<unsigned, simd_width>;

  struct PointMap {
    Simd inverse[dim][dim];  ///< inverse[e][d] = d(unit coordinate e) / d(x_d)
    Simd determinant;        ///< times the volume of the unit cell, and 2 pi r round an axis
  };

  /// One batch. A batch of affine cells stores a single PointMap.
  class Batch {
   public:
    unsigned index = 0;

    const PointMap& map(unsigned q) const { return maps_[q * stride_]; }
    /// In registers, where no store can alias it. A plain copy calls memcpy without AVX-512.
    [[gnu::always_inline]] PointMap loaded_map(unsigned q) const {
      PointMap copy;
#pragma GCC unroll 9
      for (unsigned i = 0; i < dim * dim; ++i) {
        copy.inverse[i / dim][i % dim] = map(q).inverse[i / dim][i % dim];
      }
      copy.determinant = map(q).determinant;
      return copy;
    }
    bool is_affine() const {
      return stride_ == 0;
    }
    /// An axisymmetric cell is a ring, and its weights and volume are those of the whole ring.
    bool is_axisymmetric() const {
      return dim == 2 && inverse_radii_ != nullptr;
    }
    /// 1 / y at a Gauss point of such a cell.
    const Simd& inverse_radius(unsigned q) const {
      return inverse_radii_[q];
    }
    Simd weight(unsigned q) const {
      return unit_weight(q) * map(q).determinant;
    }
    double unit_weight(unsigned q) const {
      return unit_weights_[q];
    }

    const ReferenceCell<dim>& reference() const {
      return *reference_;
    }
    unsigned n_points() const {
      return reference_->weights.size();
    }

    const Simd& volume() const {
      return volume_;
    }

    /// The edge of a cube of its volume, or of its simplices', over the subdivisions.
    const Simd& width() const {
      return width_;
    }

    /// Its least depth from a side, over the subdivisions.
    const Simd& thickness() const {
      return thickness_;
    }

    const Lanes* nodes(Basis basis) const {
      return nodes_[static_cast<unsigned>(basis)];
    }

    unsigned n_cells() const {
      return n_cells_;
    }
    unsigned cell(unsigned lane) const {
      return index * simd_width + lane;
    }
    /// Where its entries begin in an array that has one for each Gauss point of each batch.
    std::size_t first_point() const {
      return std::size_t{index} * n_points();
    }

   private:
    friend CellBatches;
    Simd volume_{};
    Simd width_{};
    Simd thickness_{};
    const ReferenceCell<dim>* reference_ = nullptr;
    const double* unit_weights_ = nullptr;
    const PointMap* maps_ = nullptr;
    Simd* inverse_radii_ = nullptr;
    unsigned stride_ = 1;
    unsigned n_cells_ = 0;
    std::array<const Lanes*, 2> nodes_{};
  };

  /// With no geometry until `place` is called.
  CellBatches(const LocalMesh<dim>& mesh, bool is_axisymmetric);
  CellBatches(const CellBatches&) = delete;
  CellBatches& operator=(const CellBatches&) = delete;

  /// Takes the geometry from the positions of the velocity nodes. Collective. If a cell is
  /// inverted, it throws an InputError that begins with `cause`.
  void place(const Vector& positions, const std::string& cause);

  /// In 3D it fetches a batch's data ahead of the loop, which would otherwise wait for memory.
  [[gnu::always_inline]] static void prefetch_after(const Batch& batch) {
    if constexpr (dim == 3) {  // the entries of the batches to come follow this one's
      prefetch(&batch + 3);
      prefetch(batch.maps_ + (batch.is_affine() ? 2 : 2 * batch.n_points()));
      for (const Basis basis : both_bases) {
        const std::size_t size = batch.reference().element(basis).size();
        for (std::size_t i = 0; i < size; i += 64 / sizeof(Lanes)) {
          prefetch(batch.nodes(basis) + 2 * size + i);
        }
      }
    }
  }

  class Iterator {
   public:
    explicit Iterator(const Batch* at) : at_(at) {}
    const Batch& operator*() const { return *at_; }
    bool operator!=(const Iterator& other) const { return at_ != other.at_; }
    [[gnu::always_inline]] void operator++() { prefetch_after(*at_++); }

   private:
    const Batch* at_;
  };

  Iterator begin() const {
    return Iterator(batches_.data());
  }
  Iterator end() const {
    return Iterator(batches_.data() + size());
  }
  std::size_t size() const {
    return batches_.size();
  }
  const Batch& operator[](std::size_t index) const {
    return batches_[index];
  }

 private:
  void add_maps(Batch& batch, const Vector& positions, const std::string& cause);

  Array<Batch> batches_;
  std::array<Array<Lanes>, 2> nodes_;
  Array<PointMap> maps_;
  Array<Simd> inverse_radii_;
};

template <int dim>
using Batch = typename CellBatches<dim>::Batch;

}  // namespace efflux
