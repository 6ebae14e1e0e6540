#include <efflux/mesh/blocks.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace efflux {
namespace {

using Index3 = std::array<unsigned, 3>;

/// Calls visit({i, j, k}) with i fastest.
template <typename Visit>
void for_each_index(const Index3& size, const Visit& visit) {
  for (unsigned k = 0; k < size[2]; ++k) {
    for (unsigned j = 0; j < size[1]; ++j) {
      for (unsigned i = 0; i < size[0]; ++i) {
        visit(Index3{i, j, k});
      }
    }
  }
}

Coordinates point_in(const Block& block, const Index3& cell, const Coordinates& unit_point) {
  Coordinates s{};
  for (unsigned d = 0; d < 3; ++d) {
    s[d] = (cell[d] + unit_point[d]) / block.cells[d];
  }
  return block.map(s);
}

double distance_between(const Coordinates& a, const Coordinates& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/// Gives points that coincide the same number.
class SeamVertices {
 public:
  explicit SeamVertices(double tolerance) : tolerance_(tolerance) {}

  unsigned number(const Coordinates& point, unsigned& n_vertices) {
    // Sorting along a skew direction keeps rows of points apart.
    const double key = 0.71 * point[0] + 0.5381 * point[1] + 0.41423 * point[2];
    for (auto near = seen_.lower_bound(key - tolerance_);
         near != seen_.end() && near->first <= key + tolerance_; ++near) {
      if (distance_between(near->second.first, point) <= tolerance_) {
        return near->second.second;
      }
    }
    seen_.emplace(key, std::pair(point, n_vertices));
    return n_vertices++;
  }

 private:
  double tolerance_;
  std::multimap<double, std::pair<Coordinates, unsigned>> seen_;
};

}  // namespace

CoarseMesh join_blocks(unsigned dimension, const std::vector<Block>& blocks,
                       const std::vector<std::string>& names, const std::string& source) {
  CoarseMesh mesh;
  mesh.dimension = dimension;
  mesh.source = source;
  for (const std::string& name : names) {
    mesh.groups.push_back({mesh.n_patches, name, {mesh.n_patches}});
    ++mesh.n_patches;
  }

  SeamVertices seams(1e-9 * distance_between(blocks[0].map({0, 0, 0}), blocks[0].map({1, 1, 1})));
  std::vector<std::pair<unsigned, Index3>> places;
  for (unsigned b = 0; b < blocks.size(); ++b) {
    const Block& block = blocks[b];
    const Index3 size{block.cells[0] + 1, block.cells[1] + 1,
                      dimension == 3 ? block.cells[2] + 1 : 1};
    std::vector<unsigned> vertices;
    for_each_index(size, [&](const Index3& index) {
      vertices.push_back(blocks.size() == 1
                             ? mesh.n_vertices++
                             : seams.number(point_in(block, index, {}), mesh.n_vertices));
    });
    for_each_index(block.cells, [&](const Index3& index) {
      CoarseMesh::Cell& cell = mesh.cells.emplace_back();
      for (unsigned v = 0; v < (1U << dimension); ++v) {
        const Index3 at{index[0] + v % 2, index[1] + v / 2 % 2, index[2] + v / 4};
        cell.vertices[v] = vertices[at[0] + size[0] * (at[1] + size[1] * at[2])];
      }
      for (unsigned face = 0; face < 2 * dimension; ++face) {
        if (index[face / 2] == (face % 2) * (block.cells[face / 2] - 1)) {
          cell.patch[face] = block.patch[face];
        }
      }
      places.emplace_back(b, index);
    });
  }
  mesh.chart = [blocks, places = std::move(places)](std::size_t cell, const Coordinates& unit) {
    return point_in(blocks[places[cell].first], places[cell].second, unit);
  };
  return mesh;
}

Block extruded(Block plane, unsigned layers, const std::function<double(double)>& height,
               int bottom_patch, int top_patch) {
  plane.cells[2] = layers;
  plane.patch[4] = bottom_patch;
  plane.patch[5] = top_patch;
  plane.map = [map = plane.map, height](const Coordinates& s) {
    Coordinates point = map(s);
    point[2] = height(s[2]);
    return point;
  };
  return plane;
}

double graded(double s, double ratio) {
  return ratio == 1 ? s : (std::pow(ratio, s) - 1) / (ratio - 1);
}

Block square_to_circle(unsigned quarter, const Coordinates& centre, double half_side, double radius,
                       double grading) {
  Block block;
  block.patch.fill(CoarseMesh::interior);
  block.map = [=](const Coordinates& s) {
    const double outward = graded(s[0], grading);
    const double to_circle = radius > half_side ? outward : 1 - outward;
    const double along = 2 * s[1] - 1;
    double x = (1 - to_circle) * half_side + to_circle * radius * std::cos(along * M_PI_4);
    double y = (1 - to_circle) * half_side * along + to_circle * radius * std::sin(along * M_PI_4);
    for (unsigned turn = 0; turn < quarter; ++turn) {
      x = -std::exchange(y, x);
    }
    return Coordinates{centre[0] + x, centre[1] + y, 0};
  };
  return block;
}

}  // namespace efflux
