#include <efflux/mesh/cad/bent_chart.h>

#include <boost/functional/hash.hpp>

#include <algorithm>

namespace efflux::cad {
namespace {

/// A reference coordinate this near to a side is on it.
constexpr double on_side = 1e-14;

/// The point of an edge or a face whose move a point of the cell follows, and by what share.
struct Shadow {
  Coordinates point{};
  double weight = 0;
};

double vertex_weight(const CellKind& kind, unsigned v, const Coordinates& unit) {
  if (kind.is_simplex) {
    return v == 0 ? 1 - unit[0] - unit[1] - unit[2] : unit[v - 1];
  }
  double weight = 1;
  for (unsigned d = 0; d < kind.dimension; ++d) {
    weight *= (v >> d & 1U) != 0 ? unit[d] : 1 - unit[d];
  }
  return weight;
}

/// The weight falls linearly across the cell. It is zero over the piece's rim, which has been moved
/// already.
Shadow shadow_in_cube(unsigned dimension, VertexSet piece, const Coordinates& unit) {
  const unsigned lowest = __builtin_ctz(piece);
  const unsigned along = lowest ^ (31U - __builtin_clz(piece));
  Shadow shadow{unit, 1};
  for (unsigned d = 0; d < dimension; ++d) {
    if ((along >> d & 1U) == 0) {
      shadow.point[d] = lowest >> d & 1U;
      shadow.weight *= 1 - std::abs(unit[d] - shadow.point[d]);
    } else if (std::min(unit[d], 1 - unit[d]) < on_side) {
      return {};
    }
  }
  return shadow;
}

/// The shadow's barycentric coordinates m are the point's l, plus equal shares of the rest. The
/// weight is the product of l / m. The move vanishes on the piece's rim like the product of m, so
/// the result is smooth even at the opposite vertex, which rays from that vertex would not give.
Shadow shadow_in_simplex(const CellKind& kind, VertexSet piece, const Coordinates& unit) {
  double share = 0;
  for (unsigned v = 0; v < kind.n_vertices(); ++v) {
    share += has_vertex(piece, v) ? 0 : vertex_weight(kind, v, unit) / __builtin_popcount(piece);
  }
  Shadow shadow{{}, 1};
  for (unsigned v = 0; v < kind.n_vertices(); ++v) {
    if (has_vertex(piece, v)) {
      const double own = vertex_weight(kind, v, unit);
      if (own < on_side) {
        return {};
      }
      shadow.weight *= own / (own + share);
      if (v > 0) {
        shadow.point[v - 1] = own + share;
      }
    }
  }
  return shadow;
}

Shadow shadow_on(const CellKind& kind, VertexSet piece, const Coordinates& unit) {
  return kind.is_simplex ? shadow_in_simplex(kind, piece, unit)
                         : shadow_in_cube(kind.dimension, piece, unit);
}

}  // namespace

BentChart::BentChart(const CoarseMesh& mesh, Model model, const Frame& frame,
                     const Carriers& carriers, double size)
    : kind_(kind_of(mesh)),
      edges_(edges_in(kind_, all_vertices(kind_))),
      unbent_(mesh.chart),
      model_(std::move(model)),
      frame_(frame),
      bend_of_cell_(mesh.cells.size(), -1U),
      recent_moves_(4096) {
  std::vector<bool> is_on_boundary(mesh.n_vertices);
  for (const auto& [key, carrier] : carriers) {
    is_on_boundary[key[0]] = true;
  }
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    const CoarseMesh::Cell& cell = mesh.cells[c];
    if (std::none_of(cell.vertices.begin(), cell.vertices.begin() + kind_.n_vertices(),
                     [&](unsigned vertex) { return is_on_boundary[vertex]; })) {
      continue;
    }
    Bend bend{{}, curved_.size(), 0, 0};
    bool is_shifted = false;
    for (unsigned v = 0; v < kind_.n_vertices(); ++v) {
      if (const auto found = carriers.find(vertex_key(cell, 1U << v)); found != carriers.end()) {
        bend.shifts[v] = move_onto(found->second, as_vector(unbent_(c, kind_.vertex(v))));
        is_shifted = is_shifted || bend.shifts[v].norm() > 1e-14 * size;
      }
    }
    // What has its rim on a line or a plane lies on it already.
    const auto add_if_curved = [&](VertexSet piece) {
      const auto found = carriers.find(vertex_key(cell, piece));
      if (found != carriers.end() && !found->second.part->is_flat) {
        curved_.push_back({piece, found->second});
      }
    };
    std::for_each(edges_.begin(), edges_.end(), add_if_curved);
    bend.first_face = curved_.size();
    for (unsigned side = 0; side < kind_.n_sides() && kind_.dimension == 3; ++side) {
      add_if_curved(side_vertices(kind_, side));
    }
    bend.last = curved_.size();
    if (is_shifted || bend.last > bend.first) {
      bend_of_cell_[c] = bends_.size();
      bends_.push_back(bend);
      measure_pieces(c, size);
    }
  }
}

void BentChart::measure_pieces(std::size_t cell, double size) {
  const Bend& bend = bends_[bend_of_cell_[cell]];
  for (std::size_t i = bend.first; i < bend.last; ++i) {
    Curved& piece = curved_[i];
    const Coordinates middle = as_coordinates(unit_centre(kind_, piece.vertices));
    if (i < bend.first_face) {
      piece.bulge = move_onto(piece.carrier, partly_bent(cell, middle, bend.first));
    }
    piece.has_gap = gap_at(cell, i, middle).norm() > 1e-13 * size;
  }
}

Coordinates BentChart::point(std::size_t cell, const Coordinates& unit) const {
  return bends(cell) ? as_coordinates(partly_bent(cell, unit, bends_[bend_of_cell_[cell]].last))
                     : unbent_(cell, unit);
}

Vector3 BentChart::partly_bent(std::size_t cell, const Coordinates& unit, std::size_t last) const {
  const Bend& bend = bends_[bend_of_cell_[cell]];
  Vector3 x = as_vector(unbent_(cell, unit));
  for (unsigned v = 0; v < kind_.n_vertices(); ++v) {
    x += vertex_weight(kind_, v, unit) * bend.shifts[v];
  }
  for (std::size_t i = bend.first; i < last; ++i) {
    const Shadow shadow = shadow_on(kind_, curved_[i].vertices, unit);
    if (shadow.weight != 0) {
      x += shadow.weight * move_of(cell, i, shadow.point);
      if (curved_[i].has_gap) {
        x -= shadow.weight * gap_at(cell, i, shadow.point);
      }
    }
  }
  return x;
}

Vector3 BentChart::gap_at(std::size_t cell, std::size_t curved, const Coordinates& shadow) const {
  const VertexSet piece = curved_[curved].vertices;
  const auto from_vertices = [&](const Coordinates& unit) {
    Vector3 sum;
    for (unsigned v = 0; v < kind_.n_vertices(); ++v) {
      if (has_vertex(piece, v)) {
        sum += vertex_weight(kind_, v, unit) * move_of(cell, curved, kind_.vertex(v));
      }
    }
    return sum;
  };
  Vector3 gap = from_vertices(shadow);
  for (const VertexSet edge : edges_) {
    if (edge != piece && (edge & piece) == edge) {
      if (const auto [point, weight] = shadow_on(kind_, edge, shadow); weight != 0) {
        gap += weight * (move_of(cell, curved, point) - from_vertices(point));
      }
    }
  }
  return gap;
}

Vector3 BentChart::move_of(std::size_t cell, std::size_t curved, const Coordinates& shadow) const {
  std::size_t hash = curved;
  boost::hash_range(hash, shadow.begin(), shadow.end());
  Move& recent = recent_moves_[hash % recent_moves_.size()];
  if (recent.curved != curved || recent.shadow != shadow) {
    const Bend& bend = bends_[bend_of_cell_[cell]];
    const Vector3 x =
        partly_bent(cell, shadow, curved < bend.first_face ? bend.first : bend.first_face);
    // A chord can pass near the centre of curvature, where the foot races along the wall. So an
    // edge becomes a parabola before it is projected.
    const Curved& piece = curved_[curved];
    const double t = vertex_weight(kind_, __builtin_ctz(piece.vertices), shadow);
    const Vector3 lift = 4 * t * (1 - t) * piece.bulge;
    recent = {curved, shadow, lift + move_onto(piece.carrier, x + lift)};
  }
  return recent.move;
}

Vector3 BentChart::move_onto(const Carrier& carrier, const Vector3& x) const {
  Vector3 move = frame_.to_mesh(carrier.part->foot(frame_.to_model(x), carrier.start).point) - x;
  move[2] = kind_.dimension == 3 ? move[2] : 0;
  return move;
}

}  // namespace efflux::cad
