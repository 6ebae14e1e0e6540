#pragma once

#include <efflux/base/vector.h>

#include <boost/range/iterator_range_core.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <tuple>
#include <vector>

namespace dealii::Utilities::MPI {
class Partitioner;
}

namespace efflux {

/// One rank's nodes of a scalar space: those it owns, then ghosts, as its partitioner counts them.
/// A vector on them has up to three components.
///
/// A vector of nodal values is *complete* when ghosts equal their owners and linked nodes equal
/// what their masters give. A vector of integrals against the shape functions is *local* when it
/// holds this rank's cells only, and *assembled* when every copy holds the sum over all ranks.
class Nodes {
 public:
  /// A hanging or periodic node is the sum of weight * master over its links.
  struct Link {
    unsigned node;
    unsigned master;
    double weight;
  };

  using Partitioner = dealii::Utilities::MPI::Partitioner;

  Nodes() = default;
  /// Sets the counts of nodes. Collective.
  explicit Nodes(std::shared_ptr<const Partitioner> of_nodes);

  unsigned per_cell = 0;
  unsigned n_owned = 0;
  unsigned n_local = 0;
  std::size_t n_global = 0;
  std::size_t first_owned = 0;     ///< its global number; the other owned nodes follow it
  std::vector<unsigned> in_cells;  ///< cell after cell, x fastest
  std::vector<Link> links;         ///< sorted by node
  std::vector<unsigned> by_place;  ///< all local nodes, ghosts among them, along x, then y, then z

  const unsigned* of_cell(std::size_t cell) const { return &in_cells[cell * per_cell]; }
  auto links_of(unsigned node) const {
    return boost::make_iterator_range(
        std::equal_range(links.begin(), links.end(), Link{node, 0, 0},
                         [](const Link& a, const Link& b) { return a.node < b.node; }));
  }
  std::size_t n_cells() const { return in_cells.size() / per_cell; }
  template <typename Number>
  unsigned components(const Array<Number>& x) const {
    return n_local == 0 ? 0 : x.size() / n_local;
  }
  template <typename Number>
  std::size_t owned_size(const Array<Number>& x) const {
    return std::size_t{n_owned} * components(x);
  }

  const Partitioner& partitioner() const { return *partitioners_[0]; }

  // For assertions. The last two are collective.
  bool fits(const Vector& x, unsigned n_components) const {
    return x.size() == std::size_t{n_local} * n_components;
  }
  bool is_complete(const Vector& x) const;
  bool is_assembled(const Vector& x) const;

  template <typename Number>
  void update_ghosts(Array<Number>& x) const;
  template <typename Number>
  void fill_links(Array<Number>& x) const;

  /// From local to assembled. Linked nodes pass their share to their masters and become 0.
  template <typename Number>
  void assemble(Array<Number>& x) const;

  /// As `assemble`, for an x that is finished only where `at_border` says. meanwhile(0) and then
  /// meanwhile(1) add the rest, each while one round of messages travels.
  template <typename Number>
  void assemble(Array<Number>& x, const std::function<void(unsigned round)>& meanwhile) const;

  /// Gives every copy of an entry the sum, or the largest, of all its copies.
  void sum_copies(Vector& x) const;
  void max_copies(Vector& x) const;

  /// As `max_copies` of a scalar, where a periodic copy counts as a copy too.
  void max_equals(Vector& x) const;

  /// Over the owned entries of all ranks.
  double dot(const Vector& x, const Vector& y) const;
  double norm(const Vector& x) const;
  /// A scalar's mean, and its norm once that is taken out.
  std::pair<double, double> mean_and_spread(const Vector& x) const;

  /// Whether another rank has a copy.
  std::vector<bool> shared() const;
  /// Whether it is shared, or linked to a master that is.
  std::vector<bool> at_border() const;
  /// Over all ranks.
  std::size_t count_shared() const;

  /// Counts the owned nodes among `selected`, rank after rank. Others get no meaningful number.
  std::vector<unsigned> enumerate(const std::vector<bool>& selected) const;
  /// The global number of every local unknown: the DoFHandler's number of its node, with a node's
  /// components side by side. Every distributed matrix uses these.
  std::vector<unsigned> global_unknowns(unsigned n_components) const;

 private:
  /// Null if this rank has nothing to exchange.
  template <typename Number>
  const Partitioner* partitioner_of(const Array<Number>& x) const;
  template <typename Number>
  void pass_to_masters(Array<Number>& x) const;
  // These two call `meanwhile` once, while their messages travel.
  template <typename Number, typename Work>
  void send_to_owners(Array<Number>& x, bool adds, const Work& meanwhile) const;
  template <typename Number, typename Work>
  void send_to_ghosts(Array<Number>& x, const Work& meanwhile) const;

  std::array<std::shared_ptr<const Partitioner>, 3> partitioners_;  ///< for 1, 2 and 3 components
  mutable std::tuple<Array<double>, Array<float>> buffers_;
};

}  // namespace efflux
