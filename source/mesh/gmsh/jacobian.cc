#include <efflux/mesh/gmsh/jacobian.h>

#include <efflux/mesh/gmsh/piece.h>
#include <efflux/mesh/gmsh/shape_functions.h>

#include <algorithm>
#include <cmath>

namespace efflux::gmsh {
namespace {

/// The gradient of each node's weight, at one point of a piece.
using WeightGradients = std::vector<Coordinates>;
using Tangents = std::array<Coordinates, 3>;

/// The roots of a Legendre polynomial by Newton's method, moved to [0, 1].
std::vector<double> gauss_points(unsigned n) {
  std::vector<double> points;
  for (unsigned root = 0; root < n; ++root) {
    double x = std::cos(M_PI * (root + 0.75) / (n + 0.5));
    for (unsigned iteration = 0; iteration < 5; ++iteration) {
      const double value = std::legendre(n, x);
      x -= value * (x * x - 1) / (n * (x * value - std::legendre(n - 1, x)));
    }
    points.push_back((1 - x) / 2);
  }
  return points;
}

void add_tensor_grid(const std::vector<double>& ticks, unsigned dimension,
                     std::vector<Coordinates>& points) {
  for (const double z : dimension == 3 ? ticks : std::vector<double>{0}) {
    for (const double y : ticks) {
      for (const double x : ticks) {
        points.push_back({x, y, z});
      }
    }
  }
}

/// Along each unit coordinate the weights have the element's order as their degree, so a central
/// difference over at least that many intervals is exact.
WeightGradients gradients_at(const ElementType& type, const Piece& piece,
                             const Coordinates& unit_point) {
  const unsigned reach = (type.order + 1) / 2;
  const double spacing = 0.5 / reach;
  WeightGradients gradients(type.nodes.size());
  for (unsigned d = 0; d < type.shape->dimension; ++d) {
    double coefficient = -1;
    for (unsigned steps = 1; steps <= reach; ++steps) {
      coefficient *= -(reach + 1.0 - steps) / (reach + steps);
      for (const double shift : {-spacing * steps, spacing * steps}) {
        Coordinates shifted = unit_point;
        shifted[d] += shift;
        const ShapeFunctions weights(type, piece.reference_point(shifted));
        for (unsigned i = 0; i < type.nodes.size(); ++i) {
          gradients[i][d] += coefficient / shift * weights[i];
        }
      }
    }
  }
  return gradients;
}

std::vector<WeightGradients> sample_gradients(const ElementType& type, bool split) {
  const Shape& shape = *type.shape;
  std::vector<Coordinates> unit_points;
  add_tensor_grid({0, 1}, shape.dimension, unit_points);
  add_tensor_grid(gauss_points(std::max(3U, type.order + 1)), shape.dimension, unit_points);
  if (shape.is_simplex() && type.order == 1) {
    unit_points.resize(1);  // An affine map has the same sign everywhere.
  }
  std::vector<WeightGradients> samples;
  for (const Piece& piece : pieces_of(shape, split || shape.is_simplex())) {
    for (const Coordinates& unit_point : unit_points) {
      samples.push_back(gradients_at(type, piece, unit_point));
    }
  }
  return samples;
}

Tangents tangents_at(const WeightGradients& gradients, const File& file, const Element& element) {
  Tangents tangents{};
  const Coordinates& origin = file.point(element, 0);  // keeps the digits of a far-off cell
  for (unsigned i = 1, n = element.type->nodes.size(); i < n; ++i) {
    const Coordinates& point = file.point(element, i);
    for (unsigned d = 0; d < 3; ++d) {
      for (unsigned k = 0; k < 3; ++k) {
        tangents[d][k] += gradients[i][d] * (point[k] - origin[k]);
      }
    }
  }
  return tangents;
}

/// Returns the sign of the Jacobian, or 0 if the tangents are parallel or one vanishes, within
/// rounding. A cell that is merely thin has a sign.
int determinant_sign(const Tangents& tangents, unsigned dimension) {
  constexpr double smallest_sine = 1e-8;
  constexpr double smallest_aspect = 1e-12;
  const auto length = [](const Coordinates& t) {
    return std::sqrt(t[0] * t[0] + t[1] * t[1] + t[2] * t[2]);
  };
  const Coordinates& a = tangents[0];
  const Coordinates& b = tangents[1];
  const Coordinates c = dimension == 3 ? tangents[2] : Coordinates{0, 0, length(a)};
  const double determinant = (a[1] * b[2] - a[2] * b[1]) * c[0] +
                             (a[2] * b[0] - a[0] * b[2]) * c[1] +
                             (a[0] * b[1] - a[1] * b[0]) * c[2];
  const Coordinates lengths{length(a), length(b), length(c)};
  const auto [shortest, longest] = std::minmax_element(lengths.begin(), lengths.end());
  const bool regular =
      *shortest > smallest_aspect * *longest &&
      std::abs(determinant) > smallest_sine * (lengths[0] * lengths[1] * lengths[2]);
  if (!regular) {
    return 0;
  }
  return determinant > 0 ? 1 : -1;
}

}  // namespace

void find_handedness(File& file, unsigned dimension, bool split, const Cursor& in) {
  std::map<const ElementType*, std::vector<WeightGradients>> samples_of_type;
  for (Element& element : file.elements[dimension]) {
    auto& samples = samples_of_type[element.type];
    if (samples.empty()) {
      samples = sample_gradients(*element.type, split);
    }
    bool positive = false;
    bool negative = false;
    bool zero = false;
    for (const WeightGradients& gradients : samples) {
      const int sign = determinant_sign(tangents_at(gradients, file, element), dimension);
      positive = positive || sign > 0;
      negative = negative || sign < 0;
      zero = zero || sign == 0;
    }
    if (positive && negative) {
      const char* hint = element.type->order == 1
                             ? ""
                             : "; refine there or set Mesh.HighOrderOptimize = 2 in Gmsh";
      in.fail_at(element.offset, element.name() + " is tangled: its Jacobian changes sign" + hint);
    }
    if (zero) {
      in.fail_at(element.offset, element.name() + " is degenerate: its Jacobian vanishes");
    }
    element.left_handed = negative;
  }
}

}  // namespace efflux::gmsh
