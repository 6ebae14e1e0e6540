#pragma once

#include <efflux/discretization/elements/linear_program.h>

namespace efflux {

/// Builds the interpolation and differentiation of P2/P1 on a triangle or a tetrahedron as
/// LinearPrograms. They use the symmetry of the Gauss points, and so take under half the work of
/// dense matrices.
///
/// In the barycentric coordinates l, a quadratic is l^T D l with a symmetric matrix D. Below, R_v
/// is the sum of row v of D, and T is the sum of all its entries.
template <int dim>
struct SimplexPrograms {
  static constexpr unsigned n_vertices = dim + 1;
  static constexpr unsigned n_edges = dim == 2 ? 3 : 6;
  static constexpr unsigned n_points = dim == 2 ? 7 : 14;
  static constexpr unsigned edges[6][2]{{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};

  /// A symmetric set of Gauss points with one weight. Each has l = b + s at one vertex, or at both
  /// ends of one edge, and l = b at the other vertices.
  struct Orbit {
    double b;
    double s;
    double weight;
  };
  static constexpr Orbit orbit(double b, unsigned n_raised, double weight) {
    return {b, (1 - n_vertices * b) / n_raised, weight};
  }

  // The rules of degree 5 by Radon (1948) and Walkington (2000). Points come in this order.
  static constexpr std::array at_vertices{
      dim == 2 ? orbit(0.10128650732345633880, 1, 0.12593918054482715260)
               : orbit(0.09273525031089122640, 1, 0.07349304311636194954),
      dim == 2 ? orbit(0.47014206410511508977, 1, 0.13239415278850618074)
               : orbit(0.31088591926330060980, 1, 0.11268792571801585080)};
  static constexpr Orbit at_edges = orbit(0.04550370412564964949, 2, 0.04254602077708146644);  // 3D
  static constexpr double centre_weight = 0.225;                                               // 2D

  using AtVertices = std::array<unsigned, n_vertices>;

  static constexpr AtVertices inputs_from(unsigned first) {
    AtVertices numbers{};
    for (unsigned v = 0; v < n_vertices; ++v) {
      numbers[v] = first + v;
    }
    return numbers;
  }

  static constexpr unsigned total(LinearProgram& program, const AtVertices& values) {
    const unsigned sum = program.sum({});
    for (const unsigned value : values) {
      program.add(sum, {1, value});
    }
    return sum;
  }

  static constexpr void put_out_linear(LinearProgram& program, const AtVertices& values) {
    const unsigned sum = total(program, values);
    for (const Orbit& at : at_vertices) {
      const unsigned base = program.sum({{at.b, sum}});
      for (const unsigned value : values) {
        program.put_out(program.sum({{1, base}, {at.s, value}}));
      }
    }
    const unsigned base = program.sum({{dim == 2 ? 1.0 / 3 : at_edges.b, sum}});
    if (dim == 2) {
      program.put_out(base);
    }
    for (unsigned e = 0; dim == 3 && e < n_edges; ++e) {
      program.put_out(program.sum(
          {{1, base}, {at_edges.s, values[edges[e][0]]}, {at_edges.s, values[edges[e][1]]}}));
    }
  }

  /// Interpolates a linear function from the vertices to the Gauss points.
  static constexpr LinearProgram linear() {
    LinearProgram program(n_vertices);
    put_out_linear(program, inputs_from(0));
    return program;
  }

  /// Interpolates a quadratic from the nodes to the Gauss points. At the point of vertex v,
  /// u = b^2 T + 2 b s R_v + s^2 D_vv. At that of the edge vw,
  /// u = b^2 T + 2 b s (R_v + R_w) + 4 s^2 u_vw, where u_vw is the value at the edge's node.
  static constexpr LinearProgram quadratic() {
    LinearProgram program(n_vertices + n_edges);
    const unsigned vertex_sum = total(program, inputs_from(0));
    AtVertices rows{};
    for (unsigned v = 0; v < n_vertices; ++v) {
      rows[v] = program.sum({{(3 - dim) / 2.0, v}, {-0.5, vertex_sum}});
      for (unsigned e = 0; e < n_edges; ++e) {
        program.add(rows[v], {edges[e][0] == v || edges[e][1] == v ? 2.0 : 0.0, n_vertices + e});
      }
    }
    const unsigned sum = total(program, rows);
    for (const auto& [b, s, weight] : at_vertices) {
      const unsigned base = program.sum({{b * b, sum}});
      for (unsigned v = 0; v < n_vertices; ++v) {
        program.put_out(program.sum({{1, base}, {2 * b * s, rows[v]}, {s * s, v}}));
      }
    }
    const auto [b, s, weight] = at_edges;
    const unsigned base = program.sum({{dim == 2 ? 1.0 / 9 : b * b, sum}});
    if (dim == 2) {
      program.put_out(base);
    }
    for (unsigned e = 0; dim == 3 && e < n_edges; ++e) {
      program.put_out(program.sum({{1, base},
                                   {2 * b * s, rows[edges[e][0]]},
                                   {2 * b * s, rows[edges[e][1]]},
                                   {4 * s * s, n_vertices + e}}));
    }
    return program;
  }

  /// Recovers 2 D from the values at the Gauss points, by inverting the formulas of `quadratic`.
  static constexpr std::array<AtVertices, n_vertices> coefficients(LinearProgram& program) {
    const auto [b0, s0, weight0] = at_vertices[0];
    const auto [b1, s1, weight1] = at_vertices[1];
    // An orbit's values over s^2 are k^2 T + 2 k R_v + D_vv, with k = b / s.
    const double k0 = b0 / s0;
    const double k1 = b1 / s1;
    AtVertices gaps{};
    for (unsigned v = 0; v < n_vertices; ++v) {
      gaps[v] = program.sum(
          {{1 / (s0 * s0 * (k0 - k1)), v}, {-1 / (s1 * s1 * (k0 - k1)), n_vertices + v}});
    }
    const unsigned gap_sum = total(program, gaps);
    const unsigned sum = program.sum({{1 / (n_vertices * (k0 + k1) + 2), gap_sum}});  // T
    std::array<AtVertices, n_vertices> d{};
    AtVertices shares{};  // of an edge's entry
    const double k = at_edges.b / at_edges.s;
    for (unsigned v = 0; v < n_vertices; ++v) {
      const unsigned row = program.sum({{1, gaps[v]}, {-(k0 + k1), sum}});  // 2 R_v
      d[v][v] = program.sum({{2 / (s0 * s0), v}, {-2 * k0 * k0, sum}, {-2 * k0, row}});
      shares[v] = dim == 2 ? program.sum({{0.5, row}, {-0.5, d[v][v]}})
                           : program.sum({{-k * k / 2, sum}, {-k, row}, {-0.5, d[v][v]}});
    }
    for (unsigned e = 0; e < n_edges; ++e) {
      const auto [v, w] = edges[e];
      const LinearProgram::Term rest =
          dim == 2 ? LinearProgram::Term{-1, shares[(3 - v - w) % 3]}
                   : LinearProgram::Term{1 / (at_edges.s * at_edges.s), 2 * n_vertices + e};
      d[v][w] = d[w][v] = program.sum({{1, shares[v]}, {1, shares[w]}, rest});
    }
    return d;
  }

  /// Maps the values at the Gauss points to the derivatives there, one reference coordinate after
  /// the other.
  static constexpr LinearProgram unit_gradients() {
    LinearProgram program(n_points);
    const std::array<AtVertices, n_vertices> d = coefficients(program);
    for (unsigned axis = 0; axis < dim; ++axis) {
      AtVertices at_vertex{};
      for (unsigned v = 0; v < n_vertices; ++v) {
        at_vertex[v] = program.sum({{1, d[axis + 1][v]}, {-1, d[0][v]}});
      }
      put_out_linear(program, at_vertex);
    }
    return program;
  }
};

}  // namespace efflux
