#include <efflux/mesh/gmsh_element_type.h>

#include <initializer_list>
#include <map>

namespace efflux::gmsh {
namespace {

std::vector<CornerSet> corner_sets(std::initializer_list<std::initializer_list<unsigned>> lists) {
  std::vector<CornerSet> sets;
  for (const auto& list : lists) {
    CornerSet& set = sets.emplace_back();
    for (const unsigned corner : list) {
      set |= only(corner);
    }
  }
  return sets;
}

ElementType with_nodes(const Shape& shape, unsigned n_nodes) {
  ElementType type{&shape, shape.corners};
  for (unsigned i = 0; type.nodes.size() < n_nodes; ++i) {
    type.nodes.push_back(shape.middle_of(shape.middles[i]));
  }
  return type;
}

std::map<int, ElementType> usable_types() {
  // clang-format off
  static const Shape point{0, {{0, 0, 0}}, {}, {}};
  static const Shape line{1, {{0, 0, 0}, {1, 0, 0}}, {}, corner_sets({{0, 1}})};
  static const Shape triangle{
      2,
      {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}},
      {{0, 1}, {1, 2}, {2, 0}},
      corner_sets({{0, 1}, {1, 2}, {2, 0}})};
  static const Shape quadrilateral{
      2,
      {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
      corner_sets({{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 1, 2, 3}})};
  static const Shape tetrahedron{
      3,
      {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
      {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}},
      corner_sets({{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}})};
  static const Shape hexahedron{
      3,
      {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
      {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}},
      corner_sets({{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3},
                   {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7},
                   {0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3},
                   {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7},
                   {0, 1, 2, 3, 4, 5, 6, 7}})};
  return {{15, with_nodes(point, 1)},
          {1, with_nodes(line, 2)},          {8, with_nodes(line, 3)},
          {2, with_nodes(triangle, 3)},      {9, with_nodes(triangle, 6)},
          {4, with_nodes(tetrahedron, 4)},   {11, with_nodes(tetrahedron, 10)},
          {3, with_nodes(quadrilateral, 4)}, {16, with_nodes(quadrilateral, 8)},
          {10, with_nodes(quadrilateral, 9)},
          {5, with_nodes(hexahedron, 8)},    {17, with_nodes(hexahedron, 20)},
          {12, with_nodes(hexahedron, 27)}};
  // clang-format on
}

// The shape functions: each is 1 at `node` and 0 at the element's other nodes.

double simplex_weight(bool first_order, const Coordinates& node, const Coordinates& x) {
  const auto barycentric = [](const Coordinates& p) {
    return std::array<double, 4>{1 - p[0] - p[1] - p[2], p[0], p[1], p[2]};
  };
  const auto of_node = barycentric(node);
  const auto of_x = barycentric(x);
  double weight = 1;
  for (unsigned i = 0; i < 4; ++i) {
    if (of_node[i] == 1) {
      weight *= first_order ? of_x[i] : of_x[i] * (2 * of_x[i] - 1);
    } else if (of_node[i] == 0.5) {
      weight *= 2 * of_x[i];
    }
  }
  return weight;
}

double linear_factor(double node, double x) {
  return node == 0 ? 1 - x : x;
}

double bubble_factor(double x) {
  return 4 * x * (1 - x);
}

double lagrange_weight(unsigned dimension, bool first_order, const Coordinates& node,
                       const Coordinates& x) {
  double weight = 1;
  for (unsigned d = 0; d < dimension; ++d) {
    const double linear = linear_factor(node[d], x[d]);
    const double quadratic = node[d] == 0.5 ? bubble_factor(x[d]) : linear * (2 * linear - 1);
    weight *= first_order ? linear : quadratic;
  }
  return weight;
}

double serendipity_weight(unsigned dimension, const Coordinates& node, const Coordinates& x) {
  double weight = 1;
  double distance = 0;
  bool is_corner = true;
  for (unsigned d = 0; d < dimension; ++d) {
    const double linear = linear_factor(node[d], x[d]);
    weight *= node[d] == 0.5 ? bubble_factor(x[d]) : linear;
    distance += 1 - linear;
    is_corner = is_corner && node[d] != 0.5;
  }
  return is_corner ? weight * (1 - 2 * distance) : weight;
}

}  // namespace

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

NodeWeights ElementType::weights_at(const Coordinates& reference_point) const {
  const bool first_order = is_first_order();
  const bool complete = nodes.size() == shape->corners.size() + shape->middles.size();
  NodeWeights weights{};
  for (unsigned i = 0; i < nodes.size(); ++i) {
    if (shape->is_simplex()) {
      weights[i] = simplex_weight(first_order, nodes[i], reference_point);
    } else if (first_order || complete) {
      weights[i] = lagrange_weight(shape->dimension, first_order, nodes[i], reference_point);
    } else {
      weights[i] = serendipity_weight(shape->dimension, nodes[i], reference_point);
    }
  }
  return weights;
}

const ElementType* find_element_type(int number) {
  static const std::map<int, ElementType> types = usable_types();
  const auto found = types.find(number);
  return found == types.end() ? nullptr : &found->second;
}

std::string why_unusable(int number) {
  const auto between = [number](int first, int last) { return first <= number && number <= last; };
  const std::string subdivide = "; set Mesh.SubdivisionAlgorithm = 2 in Gmsh to get hexahedra";
  if (number == 6 || number == 13 || number == 18) {
    return "the mesh has prisms" + subdivide;
  }
  if (number == 7 || number == 14 || number == 19) {
    return "the mesh has pyramids" + subdivide;
  }
  if (between(20, 33) || between(36, 66) || between(71, 83) || between(90, 132)) {
    return "the mesh has elements of order 3 or more; set Mesh.ElementOrder = 2 in Gmsh";
  }
  return "element type " + std::to_string(number) + " is unknown";
}

}  // namespace efflux::gmsh
