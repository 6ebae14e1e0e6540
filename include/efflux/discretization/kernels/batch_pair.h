#pragma once

#include <efflux/discretization/geometry/cell_batches.h>
#include <efflux/discretization/kernels/gather_scatter.h>

#include <array>
#include <utility>

namespace efflux {

/// A 3D velocity in single precision. It must have one spare entry at its end, since a node's three
/// components are loaded and stored as four.
using FloatVector = Array<float>;

/// Two batches of hexahedra, treated as one by the single-precision kernels. A SIMD register
/// holds twice as many floats as doubles, so each batch fills half of the lanes. The batches must
/// outlive the pair.
class BatchPair {
 public:
  static constexpr unsigned width = 2 * simd_width;

  /// Pairs consecutive batches. An odd last batch is paired with itself, and `join` then gives
  /// zeros in the second half, so that its cells count once.
  static std::vector<BatchPair> all_of(const CellBatches<3>& batches) {
    std::vector<BatchPair> pairs;
    for (std::size_t b = 0; b < batches.size(); b += 2) {
      pairs.push_back({batches[b], batches[std::min(b + 1, batches.size() - 1)]});
    }
    return pairs;
  }

  bool is_affine() const { return first_.is_affine() && second_.is_affine(); }

  /// Returns of_batch(first) and of_batch(second) side by side, converted to single precision.
  template <typename Function>
  [[gnu::always_inline]] Floats join(const Function& of_batch) const {
    using Half = Pack<float, simd_width>;
    return joined(__builtin_convertvector(of_batch(first_), Half),
                  &first_ == &second_ ? Half{} : __builtin_convertvector(of_batch(second_), Half),
                  std::make_index_sequence<width>());
  }

  /// The cells' pressures at one of their nodes, times a factor.
  [[gnu::always_inline]] Floats read_pressure(const Vector& p, unsigned node, double factor) const {
    return join([&](const Batch<3>& batch) {
      return factor * gather<1>(p.data(), batch.nodes(Basis::pressure)[node])[0];
    });
  }

  /// Adds the cells' contributions at one pressure node to a local vector.
  [[gnu::always_inline]] void add_to_pressure(const Floats& values, unsigned node,
                                              Vector& y) const {
    for (unsigned lane = 0; lane < simd_width; ++lane) {
      y[first_.nodes(Basis::pressure)[node][lane]] += values[lane];
      y[second_.nodes(Basis::pressure)[node][lane]] += values[simd_width + lane];
    }
  }

  /// Gathers the cells' nodal values from a complete vector. A cell has n nodes along each axis.
  template <std::size_t capacity>
  [[gnu::always_inline]] void read(const FloatVector& x, unsigned n,
                                   Floats (&values)[3][capacity]) const {
    const unsigned n_nodes = n * n * n;
    const float* const source = x.data();
    const Lanes lanes = nodes_;
    for (unsigned i = 0; i < n_nodes; ++i) {
      prefetch(lanes[0] + 2 * std::size_t{n_nodes} + i);
      prefetch(lanes[1] + 2 * std::size_t{n_nodes} + i);
      const auto quads = [&](unsigned first) __attribute__((always_inline)) {
        return gathered<width>(
            [&](unsigned lane) { return load<Quad>(source + offset(lanes, i, lane)); }, first);
      };
      const Four components = transposed({quads(0), quads(1), quads(2), quads(3)});
      for (unsigned c = 0; c < 3; ++c) {
        values[c][i] = components[c];
      }
    }
  }

  /// Adds the cells' nodal contributions to a local vector, which the caller must then assemble.
  template <std::size_t capacity>
  [[gnu::always_inline]] void add_to(const Floats (&values)[3][capacity], unsigned n,
                                     FloatVector& y) const {
    float* const target = y.data();
    const Lanes lanes = nodes_;
    // The stores of neighbours along x overlap in memory, and would stall if they came in a row.
    for (unsigned x = 0; x < n; ++x) {
      for (unsigned i = x; i < n * n * n; i += n) {
        Quad quads[4][width / 4];
        store(transposed({values[0][i], values[1][i], values[2][i], Floats{}}), quads);
#pragma GCC unroll 16
        for (unsigned lane = 0; lane < width; ++lane) {
          float* const node = target + offset(lanes, i, lane);
          store(load<Quad>(node) + quads[lane % 4][lane / 4], node);
        }
      }
    }
  }

 private:
  using Quad = Pack<float, 4>;
  using Four = std::array<Floats, 4>;
  using Lanes = std::array<const CellBatches<3>::Lanes*, 2>;

  BatchPair(const Batch<3>& first, const Batch<3>& second)
      : first_(first),
        second_(second),
        nodes_{first.nodes(Basis::velocity), second.nodes(Basis::velocity)} {}

  [[gnu::always_inline]] static std::size_t offset(const Lanes& lanes, unsigned i, unsigned lane) {
    return std::size_t{3} * lanes[lane / simd_width][i][lane % simd_width];
  }

  /// Concatenates quad(first), quad(first + 4), ... into one SIMD vector.
  template <unsigned size, typename Function>
  [[gnu::always_inline]] static Pack<float, size> gathered(const Function& quad, unsigned first) {
    if constexpr (size == 4) {
      return quad(first);
    } else {
      return joined(gathered<size / 2>(quad, first), gathered<size / 2>(quad, first + size / 2),
                    std::make_index_sequence<size>());
    }
  }

  /// Interleaves a and b within each group of four lanes: a[k], b[k], a[k + 1], b[k + 1].
  template <unsigned k, std::size_t... lane>
  [[gnu::always_inline]] static Floats zipped(const Floats& a, const Floats& b,
                                              std::index_sequence<lane...>) {
    return __builtin_shufflevector(a, b, (lane / 4 * 4 + k + lane % 4 / 2 + lane % 2 * width)...);
  }

  /// Transposes the 4 x 4 matrix in each group of four lanes.
  [[gnu::always_inline]] static Four transposed(const Four& rows) {
    const auto zip = [](const Four& x) __attribute__((always_inline)) {
      constexpr std::make_index_sequence<width> all;
      return Four{zipped<0>(x[0], x[2], all), zipped<2>(x[0], x[2], all),
                  zipped<0>(x[1], x[3], all), zipped<2>(x[1], x[3], all)};
    };
    return zip(zip(rows));
  }

  const Batch<3>& first_;
  const Batch<3>& second_;
  Lanes nodes_;
};

}  // namespace efflux
