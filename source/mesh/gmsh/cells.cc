#include <efflux/mesh/gmsh/cells.h>

#include <efflux/mesh/gmsh/piece.h>
#include <efflux/mesh/gmsh/shape_functions.h>

#include <memory>
#include <unordered_map>
#include <utility>

namespace efflux::gmsh {
namespace {

/// Numbers vertices as they are met. Neighbours agree on a vertex made by splitting because it is
/// known by the nodes it lies between.
class VertexNumbering {
 public:
  explicit VertexNumbering(const File& file) : file_(file), at_node_(file.points.size(), no_node) {}

  unsigned size() const { return size_; }

  unsigned vertex(const Element& element, CornerSet corners) {
    const FaceKey nodes = sorted_nodes<4>(file_, element, corners);
    unsigned& number = nodes[1] == no_node
                           ? at_node_[nodes[0]]
                           : between_nodes_.try_emplace(nodes, no_node).first->second;
    if (number == no_node) {
      number = size_++;
    }
    return number;
  }

 private:
  struct Hash {
    std::size_t operator()(const FaceKey& nodes) const noexcept {
      std::size_t hash = 0;
      for (const unsigned node : nodes) {
        hash = hash * 1000003 + node;
      }
      return hash;
    }
  };

  const File& file_;
  std::vector<unsigned> at_node_;
  std::unordered_map<FaceKey, unsigned, Hash> between_nodes_;
  unsigned size_ = 0;
};

/// The data from which the chart evaluates each cell's geometry. It holds pointers into itself, so
/// it must not be copied.
struct CellGeometry {
  std::shared_ptr<const File> file;
  std::map<std::pair<const Shape*, bool>, std::vector<Piece>> pieces;
  std::vector<std::pair<const Element*, const Piece*>> cells;

  const std::vector<Piece>& right_handed_pieces(const Element& element, bool split) {
    std::vector<Piece>& found = pieces[{&element.shape(), element.left_handed}];
    if (found.empty()) {
      for (const Piece& piece : pieces_of(element.shape(), split)) {
        found.push_back(element.left_handed ? piece.mirrored() : piece);
      }
    }
    return found;
  }

  Coordinates point(std::size_t cell, const Coordinates& unit_point) const {
    const auto [element, piece] = cells[cell];
    const ShapeFunctions weights(*element->type, piece->reference_point(unit_point));
    Coordinates sum{};
    for (unsigned i = 0, n = element->type->nodes.size(); i < n; ++i) {
      const double weight = weights[i];
      for (unsigned d = 0; d < 3; ++d) {
        sum[d] += weight * file->point(*element, i)[d];
      }
    }
    return {sum[0], sum[1], element->shape().dimension == 3 ? sum[2] : 0};
  }
};

int patch_at(const File& file, const Element& element, CornerSet face,
             const PatchOfFace& patch_of_face) {
  if (face == element.shape().all_corners()) {
    return CoarseMesh::interior;
  }
  const auto found = patch_of_face.find(sorted_nodes<4>(file, element, face));
  return found == patch_of_face.end() ? CoarseMesh::interior : found->second;
}

}  // namespace

void build_cells(std::shared_ptr<const File> file, bool split, const PatchOfFace& patch_of_face,
                 CoarseMesh& mesh) {
  const auto geometry = std::make_shared<CellGeometry>();
  geometry->file = std::move(file);
  VertexNumbering numbering(*geometry->file);
  for (const Element& element : geometry->file->elements[mesh.dimension]) {
    for (const Piece& piece : geometry->right_handed_pieces(element, split)) {
      geometry->cells.emplace_back(&element, &piece);
      CoarseMesh::Cell& cell = mesh.cells.emplace_back();
      for (unsigned v = 0; v < piece.vertices.size(); ++v) {
        cell.vertices[v] = numbering.vertex(element, piece.vertices[v]);
      }
      for (unsigned f = 0; f < piece.kind().n_sides(); ++f) {
        cell.patch[f] = patch_at(*geometry->file, element, piece.face_corners(f), patch_of_face);
      }
    }
  }
  mesh.n_vertices = numbering.size();
  mesh.chart = [geometry](std::size_t cell, const Coordinates& unit_point) {
    return geometry->point(cell, unit_point);
  };
}

}  // namespace efflux::gmsh
