#include <efflux/discretization/local_matrix.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace efflux {

template <typename Number>
LocalMatrix<Number>::LocalMatrix(const Nodes& space, unsigned n_components)
    : nodes(space), components(n_components), is_linked_(space.n_local) {
  for (const Nodes::Link& link : nodes.links) {
    is_linked_[link.node] = true;
  }
  std::vector<std::size_t> cell_start{0};
  std::vector<unsigned> cell_targets;
  std::vector<std::pair<unsigned, unsigned>> node_and_cell;
  for (unsigned cell = 0; cell < nodes.n_cells(); ++cell) {
    for (const Target& target : targets(cell)) {
      cell_targets.push_back(target.node);
      node_and_cell.emplace_back(target.node, cell);
    }
    cell_start.push_back(cell_targets.size());
  }
  std::sort(node_and_cell.begin(), node_and_cell.end());

  columns.reserve(std::size_t{nodes.n_cells()} * nodes.per_cell * nodes.per_cell + nodes.n_local);
  row_start.push_back(0);
  std::vector<unsigned> last_row(nodes.n_local, -1);
  auto next = node_and_cell.begin();
  for (unsigned row = 0; row < nodes.n_local; ++row) {
    columns.push_back(row);
    last_row[row] = row;
    for (; next != node_and_cell.end() && next->first == row; ++next) {
      for (std::size_t k = cell_start[next->second]; k < cell_start[next->second + 1]; ++k) {
        if (std::exchange(last_row[cell_targets[k]], row) != row) {
          columns.push_back(cell_targets[k]);
        }
      }
    }
    std::sort(columns.begin() + row_start.back(), columns.end());
    row_start.push_back(columns.size());
  }
  clear();
}

template <typename Number>
void LocalMatrix<Number>::clear() {
  values.assign(columns.size() * components * components, 0);
  for (const Nodes::Link& link : nodes.links) {
    for (unsigned c = 0; c < components; ++c) {
      block(link.node, link.node)[c * (components + 1)] = 1;
    }
  }
}

template <typename Number>
auto LocalMatrix<Number>::targets(unsigned cell) -> const std::vector<Target>& {
  targets_.clear();
  for (unsigned i = 0; i < nodes.per_cell; ++i) {
    const unsigned node = nodes.of_cell(cell)[i];
    if (!is_linked_[node]) {
      targets_.push_back({node, i, 1});
      continue;
    }
    for (auto link = std::partition_point(nodes.links.begin(), nodes.links.end(),
                                          [node](const auto& other) { return other.node < node; });
         link != nodes.links.end() && link->node == node; ++link) {
      targets_.push_back({link->master, i, link->weight});
    }
  }
  std::sort(targets_.begin(), targets_.end(),
            [](const Target& a, const Target& b) { return a.node < b.node; });
  return targets_;
}

template <typename Number>
std::size_t LocalMatrix<Number>::position(unsigned row, unsigned column) const {
  const auto place = std::lower_bound(columns.begin() + row_start[row],
                                      columns.begin() + row_start[row + 1], column);
  return place - columns.begin();
}

template <typename Number>
void LocalMatrix<Number>::add_cell(unsigned cell, const double* entries, unsigned stride) {
  const unsigned n = components;
  const unsigned size = nodes.per_cell * n;
  const std::vector<Target>& sorted = targets(cell);
  for (const Target& row : sorted) {
    std::size_t k = row_start[row.node];
    for (const Target& column : sorted) {
      while (columns[k] < column.node) {
        ++k;
      }
      const double weight = row.weight * column.weight;
      const double* source = entries + (row.in_cell * size + column.in_cell) * n * stride;
      if (n == 1) {
        values[k] += weight * *source;
        continue;
      }
      for (unsigned c = 0; c < n; ++c) {
        for (unsigned d = 0; d < n; ++d) {
          values[(k * n + c) * n + d] += weight * source[(c * size + d) * stride];
        }
      }
    }
  }
}

template <typename Number>
void LocalMatrix<Number>::confine(unsigned node, const double* projector) {
  const unsigned n = components;
  const auto p = [&](unsigned c, unsigned d) { return projector ? projector[c * n + d] : 0.0; };
  // Multiplies a block by P from the left or, with its strides swapped, from the right.
  const auto project = [&](Number* entries, unsigned down, unsigned across) {
    std::array<Number, 9> old{};
    std::copy_n(entries, n * n, old.begin());
    std::fill_n(entries, n * n, 0);
    for (unsigned i = 0; i < n * n * n && projector != nullptr; ++i) {
      const unsigned c = i % n;
      const unsigned d = i / n % n;
      const unsigned e = i / (n * n);
      entries[c * down + d * across] += p(c, e) * old[e * down + d * across];
    }
  };

  Number* diagonal = block(node, node);
  const double size = std::abs(diagonal[0]);
  for (std::size_t k = row_start[node]; k < row_start[node + 1]; ++k) {
    project(&values[k * n * n], n, 1);
    project(block(columns[k], node), 1, n);
  }
  for (unsigned c = 0; c < n; ++c) {
    for (unsigned d = 0; d < n; ++d) {
      diagonal[c * n + d] += size * ((c == d ? 1 : 0) - p(c, d));
    }
  }
}

template <typename Number>
void LocalMatrix<Number>::multiply(const Vector& x, Vector& y) const {
  y.resize(x.size());
  for (unsigned row = 0; row < nodes.n_local; ++row) {
    double sum = 0;
    for (std::size_t k = row_start[row]; k < row_start[row + 1]; ++k) {
      sum += values[k] * x[columns[k]];
    }
    y[row] = sum;
  }
  for (const Nodes::Link& link : nodes.links) {
    y[link.node] = 0;
  }
}

template <typename Number>
Vector LocalMatrix<Number>::row_sizes() const {
  const unsigned n = components;
  Vector sizes(nodes.n_local);
  for (unsigned node = 0; node < nodes.n_local; ++node) {
    Number sum = 0;
    for (std::size_t k = row_start[node] * n * n; k < row_start[node + 1] * n * n; ++k) {
      sum += std::abs(values[k]);
    }
    sizes[node] = sum / n;
  }
  return sizes;
}

template class LocalMatrix<float>;
template class LocalMatrix<double>;

}  // namespace efflux
