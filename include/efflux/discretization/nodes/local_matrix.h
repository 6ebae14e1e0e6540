#pragma once

#include <efflux/discretization/nodes/nodes.h>

namespace efflux {

/// The sum of the matrices of one rank's cells, over its local nodes. The sum over the ranks is
/// the global matrix. Linked nodes have passed their entries to their masters, and have a 1 on the
/// diagonal. Rows are compressed and sorted, with a dense block for each pair of nodes.
template <typename Number>
class LocalMatrix {
 public:
  /// Some of a cell's nodes, by their places in it.
  using Part = std::vector<unsigned>;

  /// Nodes couple if they share one of `cell_parts`. The default is the whole cell.
  LocalMatrix(const Nodes& space, unsigned n_components, std::vector<Part> cell_parts = {});

  template <typename Other>
  explicit LocalMatrix(const LocalMatrix<Other>& other)
      : nodes(other.nodes),
        components(other.components),
        parts(other.parts),
        row_start(other.row_start),
        columns(other.columns),
        values(other.values.begin(), other.values.end()) {}

  void clear();

  /// The index in `columns` of a pair of nodes.
  std::size_t position(unsigned row, unsigned column) const;
  Number* block(unsigned row, unsigned column) {
    return &values[position(row, column) * components * components];
  }

  /// Adds a dense matrix on nodes that couple. Its entry (i, j) is entries[(i * size + j) *
  /// stride].
  void add(unsigned cell, const Part& part, const double* entries, unsigned stride);

  /// Confines a node's value to the range of the projector P, given row by row: the matrix becomes
  /// P A P + (I - P) times its diagonal's size. No projector means P = 0.
  void confine(unsigned node, const double* projector = nullptr);

  /// The local product, of a matrix with one component.
  void multiply(const Vector& x, Vector& y) const;

  /// For each node, the sum of the magnitudes in a row, as the mean over its components.
  Vector row_sizes() const;

  /// Calls visit(row, column, value), where row = node * components + component.
  template <typename Visit>
  void for_each_entry(const Visit& visit) const {
    for (unsigned node = 0; node < nodes.n_local; ++node) {
      for (unsigned c = 0; c < components; ++c) {
        for (std::size_t k = row_start[node]; k < row_start[node + 1]; ++k) {
          for (unsigned d = 0; d < components; ++d) {
            visit(node * components + c, columns[k] * components + d,
                  values[(k * components + c) * components + d]);
          }
        }
      }
    }
  }

  const Nodes& nodes;
  const unsigned components;
  std::vector<Part> parts;
  std::vector<std::size_t> row_start;
  std::vector<unsigned> columns;
  std::vector<Number> values;

 private:
  /// A cell's node, or one of its masters.
  struct Target {
    unsigned node;
    unsigned in_part;
    double weight;
  };

  /// Sorted by node.
  const std::vector<Target>& targets(unsigned cell, const Part& part);

  std::vector<Target> targets_;
  std::vector<bool> is_linked_;
};

}  // namespace efflux
