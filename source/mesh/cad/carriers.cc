#include <efflux/mesh/cad/carriers.h>

#include <efflux/base/text.h>
#include <efflux/mesh/boundary_names.h>

#include <algorithm>
#include <set>

namespace efflux::cad {
namespace {

using Key = std::array<unsigned, 4>;
using Parts = std::vector<const Part*>;

/// Whether the cells are the pieces of split elements. A piece has its element's corner first, the
/// element's centre last, and the middles of edges and faces between them.
bool is_split(const CoarseMesh& mesh) {
  if (mesh.is_simplicial) {
    return false;
  }
  const unsigned n_corners = kind_of(mesh).n_vertices();
  std::vector<int> roles(mesh.n_vertices, -1);
  std::vector<unsigned> n_cells(mesh.n_vertices);
  for (const CoarseMesh::Cell& cell : mesh.cells) {
    for (unsigned v = 0; v < n_corners; ++v) {
      int& role = roles[cell.vertices[v]];
      if (role >= 0 && role != __builtin_popcount(v)) {
        return false;
      }
      role = __builtin_popcount(v);
      ++n_cells[cell.vertices[v]];
    }
  }
  return std::all_of(mesh.cells.begin(), mesh.cells.end(), [&](const CoarseMesh::Cell& cell) {
    return n_cells[cell.vertices[n_corners - 1]] > mesh.dimension;
  });
}

/// Matches the boundary with the model. The mesher put only its elements' corners on the model, so
/// a vertex made by splitting is judged by the corners that it lies between: its anchors.
class Matching {
 public:
  Matching(const CoarseMesh& mesh, const Model& model, const Frame& frame, double size)
      : mesh_(mesh), frame_(frame), tolerance_(1e-5 * size * frame.unit) {
    for (const auto& part : mesh.dimension == 2 ? model.curves : model.surfaces) {
      walls_.push_back(part.get());
    }
    find_vertices();
  }

  Carriers carriers() && {
    const CellKind kind = kind_of(mesh_);
    for (std::size_t cell = 0; cell < mesh_.cells.size(); ++cell) {
      for (unsigned side = 0; side < kind.n_sides(); ++side) {
        if (mesh_.cells[cell].patch[side] != CoarseMesh::interior) {
          match_face(cell, side);
        }
      }
    }
    for (const auto& [key, edge] : edges_) {
      match_edge(key, edge);
    }
    for (const auto& [number, vertex] : vertices_) {
      if (vertex.curves.size() <= 1) {
        carry({number, -1U, -1U, -1U},
              vertex.curves.empty() ? *vertex.surface : **vertex.curves.begin());
      }
    }
    return std::move(carriers_);
  }

 private:
  struct Vertex {
    Vector3 position;  ///< in the model
    std::set<unsigned> anchors;
    std::set<const Part*> curves;  ///< that carry its edges
    const Part* surface = nullptr;
    std::map<const Part*, std::optional<Part::Parameters>> feet;  ///< empty if it is off the part
  };

  /// An edge of a 3D mesh's boundary, with what is known from its faces.
  struct Edge {
    Parts surfaces;
    Vector3 first_centre;
    bool is_free = false;  ///< whether it ends a thin wall
  };

  void find_vertices() {
    const CellKind kind = kind_of(mesh_);
    for (std::size_t cell = 0; cell < mesh_.cells.size(); ++cell) {
      for (unsigned side = 0; side < kind.n_sides(); ++side) {
        for (unsigned v = 0; v < kind.n_vertices(); ++v) {
          if (mesh_.cells[cell].patch[side] != CoarseMesh::interior && kind.is_on_side(v, side)) {
            vertices_[mesh_.cells[cell].vertices[v]].position =
                frame_.to_model(as_vector(mesh_.chart(cell, kind.vertex(v))));
          }
        }
      }
    }
    const bool has_pieces = is_split(mesh_);
    for (const CoarseMesh::Cell& cell : mesh_.cells) {
      for (unsigned v = 0; v < kind.n_vertices(); ++v) {
        if (const auto found = vertices_.find(cell.vertices[v]); found != vertices_.end()) {
          found->second.anchors.insert(cell.vertices[has_pieces ? 0 : v]);
        }
      }
    }
  }

  std::set<unsigned> anchors_of(const Key& key) const {
    std::set<unsigned> anchors;
    for (const unsigned number : key) {
      if (number != -1U) {
        const std::set<unsigned>& own = vertices_.at(number).anchors;
        anchors.insert(own.begin(), own.end());
      }
    }
    return anchors;
  }

  template <typename Numbers>
  Vector3 mean_of(const Numbers& numbers) const {
    Vector3 sum;
    double count = 0;
    for (const unsigned number : numbers) {
      if (number != -1U) {
        sum += vertices_.at(number).position;
        ++count;
      }
    }
    return sum / count;
  }

  double reach(const Part& part) const { return tolerance_ + 2 * part.tolerance; }

  bool is_in_box(const Part& part, const Vector3& x) const {
    for (unsigned d = 0; d < 3; ++d) {
      if (x[d] < part.lower[d] - reach(part) || x[d] > part.upper[d] + reach(part)) {
        return false;
      }
    }
    return true;
  }

  std::optional<Part::Parameters> parameters_on(const Part& part, unsigned number) {
    Vertex& vertex = vertices_.at(number);
    const auto [known, is_new] = vertex.feet.try_emplace(&part);
    if (is_new) {
      const Part::Foot foot = part.foot(vertex.position);
      if ((foot.point - vertex.position).norm() <= reach(part)) {
        known->second = foot.parameters;
      }
    }
    return known->second;
  }

  /// Returns a foot of x from which each anchor is reached downhill, if there is one. The nearest
  /// foot could be on the other side of a thin body, such as a wing's trailing edge.
  std::optional<Part::Foot> foot_among(const Part& part, const std::set<unsigned>& anchors,
                                       const Vector3& x) {
    for (const unsigned anchor : anchors) {
      const std::optional<Part::Parameters> start = parameters_on(part, anchor);
      const Part::Foot foot = start ? part.foot(x, *start) : part.foot(x);
      const auto is_reached = [&](unsigned other) {
        const Vector3& target = vertices_.at(other).position;
        return (part.foot(target, foot.parameters).point - target).norm() <= reach(part);
      };
      if (std::all_of(anchors.begin(), anchors.end(), is_reached)) {
        return foot;
      }
    }
    return {};
  }

  /// Returns the candidate that holds all the anchors, or null. Several may: a triangle in a pipe's
  /// inlet can have all its corners on the wall.
  const Part* part_through(const std::set<unsigned>& anchors, const Parts& candidates) {
    Parts holding;
    const Vector3 middle = mean_of(anchors);
    for (const Part* part : candidates) {
      const auto is_near = [&](unsigned v) { return is_in_box(*part, vertices_.at(v).position); };
      const auto is_on = [&](unsigned v) { return parameters_on(*part, v).has_value(); };
      if (is_in_box(*part, middle) && std::all_of(anchors.begin(), anchors.end(), is_near) &&
          std::all_of(anchors.begin(), anchors.end(), is_on)) {
        holding.push_back(part);
      }
    }
    if (holding.size() == 1) {
      return holding.front();
    }
    const Part* best = nullptr;
    std::pair<bool, double> least{true, HUGE_VAL};
    for (const Part* part : holding) {
      const Part::Foot foot = part->foot(middle);
      const std::pair miss{!part->is_inside_outline(foot.parameters), (foot.point - middle).norm()};
      if (miss < least) {
        best = part;
        least = {miss.first, miss.second - 1e-6 * tolerance_};  // of two copies, the first wins
      }
    }
    return best;
  }

  void carry(const Key& key, const Part& part) {
    const std::optional<Part::Foot> foot = foot_among(part, anchors_of(key), mean_of(key));
    if (!foot) {
      throw InputError("the face of " + mesh_.source + " at " + place(mean_of(key)) +
                       " reaches round too tight a turn of the wall; use smaller faces there");
    }
    carriers_[key] = {&part, foot->parameters};
  }

  std::string place(const Vector3& x) const {
    return place_text(frame_.to_mesh(x), mesh_.dimension);
  }

  [[noreturn]] void refuse_face(const std::set<unsigned>& anchors, unsigned patch) const {
    const std::string boundary = " of the boundary " + patch_label(mesh_, patch);
    const std::string noun = mesh_.dimension == 2 ? "curve" : "surface";
    const Vector3* farthest = nullptr;
    double gap = 0;
    for (const unsigned anchor : anchors) {
      const Vector3& x = vertices_.at(anchor).position;
      double least = HUGE_VAL;
      for (const Part* part : walls_) {
        const Part::Foot foot = part->foot(x);
        const double distance = (foot.point - x).norm();
        if (is_in_box(*part, foot.point)) {
          least = std::min(least, distance <= reach(*part) ? 0 : distance);
        }
      }
      if (least > gap) {
        farthest = &x;
        gap = least;
      }
    }
    if (farthest == nullptr) {
      throw Mismatch("the face at " + place(mean_of(anchors)) + boundary +
                     " does not lie on a single " + noun);
    }
    throw Mismatch("the vertex at " + place(*farthest) + boundary + " lies on no " + noun +
                   (gap < HUGE_VAL ? ", and misses one by " + to_text(gap / frame_.unit, 2) : ""));
  }

  void match_face(std::size_t cell, unsigned side) {
    const CellKind kind = kind_of(mesh_);
    const VertexSet corners = side_vertices(kind, side);
    const Key key = vertex_key(mesh_.cells[cell], corners);
    const Part* part = part_through(anchors_of(key), walls_);
    if (part == nullptr) {
      refuse_face(anchors_of(key), mesh_.cells[cell].patch[side]);
    }
    carry(key, *part);
    if (mesh_.dimension == 2) {
      vertices_.at(key[0]).curves.insert(part);
      vertices_.at(key[1]).curves.insert(part);
      return;
    }
    const Vector3 centre = mean_of(key);
    for (const VertexSet ends : edges_in(kind, corners)) {
      Edge& edge = edges_[vertex_key(mesh_.cells[cell], ends)];
      if (edge.surfaces.empty()) {
        edge.first_centre = centre;
      } else if ((centre - edge.first_centre).norm() < 1e-6 * tolerance_) {
        edge.is_free = true;
      }
      if (std::count(edge.surfaces.begin(), edge.surfaces.end(), part) == 0) {
        edge.surfaces.push_back(part);
      }
    }
  }

  void match_edge(const Key& key, const Edge& edge) {
    const bool is_on_outline = edge.is_free || edge.surfaces.size() > 1;
    Parts candidates;
    for (const Part* surface : edge.surfaces) {
      const Parts& curves = is_on_outline ? surface->edges : surface->seams;
      candidates.insert(candidates.end(), curves.begin(), curves.end());
    }
    const std::set<unsigned> anchors = anchors_of(key);
    const Part* curve = part_through(anchors, candidates);
    const Part& surface = *edge.surfaces.front();
    carry(key, curve != nullptr ? *curve : surface);
    for (const unsigned end : {key[0], key[1]}) {
      vertices_.at(end).surface = &surface;
      if (curve != nullptr) {
        vertices_.at(end).curves.insert(curve);
      }
    }
    // No curve is needed between two pieces of one surface.
    for (std::size_t i = 1; i < edge.surfaces.size() && curve == nullptr; ++i) {
      const Vector3 x = surface.foot(mean_of(key), carriers_.at(key).start).point;
      if ((edge.surfaces[i]->foot(x).point - x).norm() > reach(surface)) {
        throw Mismatch("the edge at " + place(mean_of(key)) +
                       " joins two surfaces, but does not lie on a single curve");
      }
    }
  }

  const CoarseMesh& mesh_;
  Frame frame_;
  double tolerance_;  ///< allows for coordinates in single precision
  Parts walls_;       ///< the parts that can carry a face
  std::map<unsigned, Vertex> vertices_;
  std::map<Key, Edge> edges_;
  Carriers carriers_;
};

}  // namespace

Carriers find_carriers(const CoarseMesh& mesh, const Model& model, const Frame& frame,
                       double size) {
  return Matching(mesh, model, frame, size).carriers();
}

std::string place_text(const Vector3& x, unsigned dimension) {
  std::vector<std::string> numbers(dimension);
  for (unsigned d = 0; d < dimension; ++d) {
    numbers[d] = to_text(std::abs(x[d]) < 1e-12 * x.norm() ? 0 : x[d]);
  }
  return "(" + joined(numbers) + ")";
}

}  // namespace efflux::cad
