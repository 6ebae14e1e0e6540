#pragma once

#include <efflux/discretization/nodes/nodes.h>

namespace efflux {

/// A sparse matrix that sums the element matrices of one rank's cells, over its owned and ghost
/// nodes. The global matrix is the sum of these over the ranks.
///
/// Linked (hanging and periodic) nodes are condensed: their entries go to their masters, and they
/// keep only a 1 on the diagonal. The storage is block CSR with sorted columns, and a dense block
/// of components x components entries for each pair of nodes.
template <typename Number>
class LocalMatrix {
 public:
  /// A subset of a cell's nodes, given by their indices within the cell.
  using Part = std::vector<unsigned>;

  /// Builds the sparsity pattern, in which two nodes couple if they share one of `cell_parts` in
  /// some cell. By default the only part is the whole cell. `space` must outlive the matrix.
  LocalMatrix(const Nodes& space, unsigned n_components, std::vector<Part> cell_parts = {});

  template <typename Other>
  explicit LocalMatrix(const LocalMatrix<Other>& other)
      : nodes(other.nodes),
        components(other.components),
        parts(other.parts),
        row_start(other.row_start),
        columns(other.columns),
        values(other.values.begin(), other.values.end()) {}

  /// Sets all entries to 0, except the unit diagonal of the linked nodes.
  void clear();

  /// Returns the index in `columns` of a pair of nodes, which must be in the sparsity pattern.
  std::size_t position(unsigned row, unsigned column) const;
  Number* block(unsigned row, unsigned column) {
    return &values[position(row, column) * components * components];
  }

  /// Adds the dense matrix of one part of a cell. Its entry (i, j) is
  /// entries[(i * size + j) * stride], where size = part.size() * components.
  void add(unsigned cell, const Part& part, const double* entries, unsigned stride);

  /// Constrains a node's value to the range of the projector P, given row by row, as on a slip
  /// wall. The node's rows and columns become those of P A P + d (I - P), where d is the magnitude
  /// of its first diagonal entry. No projector means P = 0, which is a Dirichlet condition.
  void confine(unsigned node, const double* projector = nullptr);

  /// Computes y = A x for a matrix with one component. The ghosts of x must be up to date, and y is
  /// a local vector, which the caller must assemble.
  void multiply(const Vector& x, Vector& y) const;

  /// Returns for each node the sum of the magnitudes in a local row, averaged over its components.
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
  /// A node that receives a cell's entries: the cell's own node or, if that is linked, a master.
  struct Target {
    unsigned node;
    unsigned in_part;
    double weight;
  };

  /// Returns the targets of a part, sorted by node. The next call overwrites them.
  const std::vector<Target>& targets(unsigned cell, const Part& part);

  std::vector<Target> targets_;
  std::vector<bool> is_linked_;
};

}  // namespace efflux
