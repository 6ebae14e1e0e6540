#include <efflux/mesh/gmsh/element_type.h>

#include <algorithm>
#include <map>

namespace efflux::gmsh {
namespace {

/// A shape and Gmsh's numbers for its complete elements, from order 1 upwards.
struct Family {
  Shape shape;
  std::vector<int> numbers;
};

/// The element shapes that Gmsh has.
struct Families {
  // clang-format off
  Family point{{0, {{0, 0, 0}}, {}, {}}, {15}};
  Family line{{1, {{0, 0, 0}, {1, 0, 0}}, {{0, 1}}, {}}, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}};
  Family triangle{
      {2,
       {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}},
       {{0, 1}, {1, 2}, {2, 0}},
       {{0, 1}, {1, 2}, {2, 0}}},
      {2, 9, 21, 23, 25, 42, 43, 44, 45, 46}};
  Family quadrilateral{
      {2,
       {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
       {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
       {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
      {3, 10, 36, 37, 38, 47, 48, 49, 50, 51}};
  Family tetrahedron{
      {3,
       {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
       {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
       {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}},
      {4, 11, 29, 30, 31, 71, 72, 73, 74, 75}};
  Family hexahedron{
      {3,
       {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
       {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3},
        {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}},
       {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}}},
      {5, 12, 92, 93, 94, 95, 96, 97, 98}};
  Family prism{
      {3,
       {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
       {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}},
       {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}}},
      {6, 13, 90, 91, 106, 107, 108, 109, 110}};
  Family pyramid{
      {3,
       {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}},
       {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}},
       {{0, 1, 4}, {3, 0, 4}, {1, 2, 4}, {2, 3, 4}, {0, 3, 2, 1}}},
      {7, 14, 118, 119, 120, 121, 122, 123, 124}};
  // clang-format on
};

const Families& families() {
  static const Families all;
  return all;
}

std::vector<LatticePoint> lagrange_nodes(const Shape& shape, int order);

/// Returns the interior nodes of a 2D or 3D element. They form a smaller element of the same shape.
std::vector<LatticePoint> inner_nodes(const Shape& shape, int order) {
  const int inner_order = order - (shape.is_simplex() ? static_cast<int>(shape.dimension) + 1 : 2);
  if (inner_order < 0) {
    return {};
  }
  std::vector<LatticePoint> nodes =
      inner_order == 0 ? std::vector<LatticePoint>(1) : lagrange_nodes(shape, inner_order);
  for (LatticePoint& node : nodes) {
    for (unsigned d = 0; d < shape.dimension; ++d) {
      ++node[d];
    }
  }
  return nodes;
}

/// Gmsh's order: the corners, then the inside of each edge, of each face and of the element.
std::vector<LatticePoint> lagrange_nodes(const Shape& shape, int order) {
  std::vector<LatticePoint> nodes;
  const auto add = [&](unsigned from, unsigned towards_a, int a, unsigned towards_b, int b) {
    LatticePoint& node = nodes.emplace_back();
    for (unsigned d = 0; d < 3; ++d) {
      node[d] = static_cast<int>((order - a - b) * shape.corners[from][d] +
                                 a * shape.corners[towards_a][d] + b * shape.corners[towards_b][d]);
    }
  };
  for (unsigned corner = 0; corner < shape.corners.size(); ++corner) {
    add(corner, corner, 0, corner, 0);
  }
  for (const auto& edge : shape.edges) {
    for (int steps = 1; steps < order; ++steps) {
      add(edge[0], edge[1], steps, edge[0], 0);
    }
  }
  if (shape.dimension == 3) {
    const Family& of_faces = shape.is_simplex() ? families().triangle : families().quadrilateral;
    for (const auto& face : shape.faces) {
      for (const LatticePoint& node : inner_nodes(of_faces.shape, order)) {
        add(face[0], face[1], node[0], face.back(), node[1]);
      }
    }
  }
  if (shape.dimension >= 2) {
    const std::vector<LatticePoint> inner = inner_nodes(shape, order);
    nodes.insert(nodes.end(), inner.begin(), inner.end());
  }
  return nodes;
}

ElementType serendipity_type(const Shape& shape) {
  ElementType type{&shape, 2, lagrange_nodes(shape, 2), true};
  type.nodes.resize(shape.corners.size() + shape.edges.size());
  return type;
}

std::map<int, ElementType> usable_types() {
  const Families& all = families();
  std::map<int, ElementType> types{{16, serendipity_type(all.quadrilateral.shape)},
                                   {17, serendipity_type(all.hexahedron.shape)}};
  for (const Family* family : {&all.point, &all.line, &all.triangle, &all.quadrilateral,
                               &all.tetrahedron, &all.hexahedron}) {
    for (unsigned order = 1; order <= family->numbers.size(); ++order) {
      types[family->numbers[order - 1]] = {&family->shape, order,
                                           lagrange_nodes(family->shape, order)};
    }
  }
  const auto add_for_cutting = [&](int number, const Family& family, unsigned order, unsigned n) {
    types[number] = {&family.shape, order, std::vector<LatticePoint>(n)};
  };
  add_for_cutting(18, all.prism, 2, 15);
  add_for_cutting(19, all.pyramid, 2, 13);
  for (unsigned n = 2; n <= all.prism.numbers.size() + 1; ++n) {  // nodes on an edge
    add_for_cutting(all.prism.numbers[n - 2], all.prism, n - 1, n * n * (n + 1) / 2);
    add_for_cutting(all.pyramid.numbers[n - 2], all.pyramid, n - 1, n * (n + 1) * (2 * n + 1) / 6);
  }
  return types;
}

}  // namespace

CornerSet set_of(const std::vector<unsigned>& corners) {
  CornerSet set = 0;
  for (const unsigned corner : corners) {
    set |= only(corner);
  }
  return set;
}

Coordinates Shape::middle_of(CornerSet set) const {
  Coordinates sum{};
  double n = 0;
  for (unsigned corner = 0; corner < corners.size(); ++corner) {
    if (set & only(corner)) {
      ++n;
      for (unsigned d = 0; d < 3; ++d) {
        sum[d] += corners[corner][d];
      }
    }
  }
  return {sum[0] / n, sum[1] / n, sum[2] / n};
}

unsigned ElementType::node_on_edge(unsigned from, unsigned to, unsigned steps) const {
  if (steps == 0 || steps == order) {
    return steps == 0 ? from : to;
  }
  const auto& edges = shape->edges;
  const auto edge = std::find_if(edges.begin(), edges.end(), [&](const auto& ends) {
    return (only(ends[0]) | only(ends[1])) == (only(from) | only(to));
  });
  const unsigned first = shape->corners.size() + (edge - edges.begin()) * (order - 1);
  return first + (edge->front() == from ? steps : order - steps) - 1;
}

const ElementType& simplex_type(unsigned dimension, unsigned order) {
  const Families& all = families();
  const Family& family = dimension == 1   ? all.line
                         : dimension == 2 ? all.triangle
                                          : all.tetrahedron;
  return *find_element_type(family.numbers[order - 1]);
}

const ElementType* find_element_type(int number) {
  static const std::map<int, ElementType> types = usable_types();
  const auto found = types.find(number);
  return found == types.end() ? nullptr : &found->second;
}

std::string why_unusable(int number) {
  const auto between = [number](int first, int last) { return first <= number && number <= last; };
  if (number == 20 || number == 22 || number == 24 || between(32, 33) || between(39, 41) ||
      between(52, 61) || between(79, 83) || between(99, 105) || between(111, 117) ||
      between(125, 131) || number == 137) {
    return "the mesh has incomplete elements of order 3 or more; set "
           "Mesh.SecondOrderIncomplete = 0 in Gmsh";
  }
  return "element type " + std::to_string(number) + " is unknown";
}

}  // namespace efflux::gmsh
