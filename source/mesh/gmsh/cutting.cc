#include <efflux/mesh/gmsh/cutting.h>

#include <algorithm>
#include <set>
#include <tuple>

namespace efflux::gmsh {
namespace {

/// The corners of an element that span one simplex.
using Corners = std::vector<unsigned>;
constexpr unsigned element_centre = 8;  ///< in place of a corner

/// Cuts elements into simplices. A face is cut along the diagonal from its lowest node, and an
/// element into a cone from its own lowest node, so neighbours conform. Nodes are ranked by
/// position, not by number, so periodic faces match too, and layers are cut alike.
class Cutter {
 public:
  Cutter(File& file, unsigned dimension) : file_(file) {
    for (const Element& element : file.elements[dimension]) {
      order_ = element.type->order > 1 ? 2 : order_;
    }
    if (dimension == 3) {
      find_given_diagonals();
    }
  }

  std::vector<Element> cut(const std::vector<Element>& elements) {
    std::vector<Element> simplices;
    for (const Element& element : elements) {
      const ElementType& type = simplex_type(element.shape().dimension, order_);
      for (const Corners& corners : simplices_in(element)) {
        Element& simplex = simplices.emplace_back(element);
        simplex.type = &type;
        simplex.first_node = file_.element_nodes.size();
        for (const unsigned corner : corners) {
          file_.element_nodes.push_back(corner == element_centre ? centre_node_
                                                                 : file_.node(element, corner));
        }
        for (unsigned e = 0; order_ == 2 && e < type.shape->edges.size(); ++e) {
          const auto& ends = type.shape->edges[e];
          file_.element_nodes.push_back(node_between(element, corners[ends[0]], corners[ends[1]]));
        }
      }
    }
    return simplices;
  }

 private:
  using Diagonal = std::pair<unsigned, unsigned>;

  Diagonal nodes_of(const Element& element, unsigned a, unsigned b) const {
    return std::minmax({file_.node(element, a), file_.node(element, b)});
  }

  /// Where two triangles meet a quadrilateral with no pyramid between, they decide its diagonal.
  void find_given_diagonals() {
    std::vector<Diagonal> diagonals;
    for (const Element& element : file_.elements[3]) {
      for (const Corners& face : element.shape().faces) {
        for (unsigned i = 0; face.size() == 4 && i < 2; ++i) {
          diagonals.push_back(nodes_of(element, face[i], face[i + 2]));
        }
      }
    }
    std::sort(diagonals.begin(), diagonals.end());
    for (const Element& element : file_.elements[3]) {
      for (const Corners& ends : element.shape().edges) {
        const Diagonal edge = nodes_of(element, ends[0], ends[1]);
        if (std::binary_search(diagonals.begin(), diagonals.end(), edge)) {
          given_diagonals_.insert(edge);
        }
      }
    }
  }

  /// Returns the corner that is lowest along an oblique direction, in which ties are unlikely.
  unsigned lowest(const Element& element, const Corners& corners) const {
    const auto height = [&](unsigned corner) {
      const Coordinates& x = file_.point(element, corner);
      return std::pair(x[0] + 0.7548776662 * x[1] + 0.5698402910 * x[2],
                       file_.node(element, corner));
    };
    return *std::min_element(corners.begin(), corners.end(),
                             [&](unsigned a, unsigned b) { return height(a) < height(b); });
  }

  std::vector<Corners> triangles_in(const Element& element, Corners face) const {
    if (face.size() == 3) {
      return {face};
    }
    const auto is_given = [&](unsigned i) {
      return given_diagonals_.count(nodes_of(element, face[i], face[i + 2])) > 0;
    };
    const unsigned first = is_given(0) ? face[0] : is_given(1) ? face[1] : lowest(element, face);
    std::rotate(face.begin(), std::find(face.begin(), face.end(), first), face.end());
    return {{face[0], face[1], face[2]}, {face[0], face[2], face[3]}};
  }

  std::vector<Corners> simplices_in(const Element& element) {
    const Shape& shape = element.shape();
    Corners all{0, 1, 2, 3, 4, 5, 6, 7};
    all.resize(shape.corners.size());
    if (shape.is_simplex() || shape.dimension == 2) {
      return shape.is_simplex() ? std::vector<Corners>{all} : triangles_in(element, all);
    }
    unsigned apex = lowest(element, all);
    const auto has_apex = [&](const Corners& some) { return (set_of(some) & only(apex)) != 0; };
    std::vector<Corners> triangles;
    for (const Corners& face : shape.faces) {
      for (const Corners& triangle : triangles_in(element, face)) {
        triangles.push_back(triangle);
        apex = has_apex(face) && !has_apex(triangle) ? element_centre : apex;
      }
    }
    if (apex == element_centre) {
      centre_node_ = add_node(middle_of(element, shape.all_corners()));
    }
    std::vector<Corners> tetrahedra;
    for (const Corners& base : triangles) {
      if (!has_apex(base)) {
        tetrahedra.push_back({apex, base[0], base[1], base[2]});
      }
    }
    return tetrahedra;
  }

  /// Returns the centre of an edge, a quadrilateral or a whole element, by transfinite (Coons)
  /// interpolation of the curved edges.
  Coordinates middle_of(const Element& element, CornerSet part) const {
    const double n_corners = __builtin_popcount(part);
    Coordinates sum{};
    for (unsigned corner = 0; only(corner) <= part; ++corner) {
      for (unsigned d = 0; d < 3 && (part & only(corner)) != 0; ++d) {
        sum[d] += file_.point(element, corner)[d] / n_corners;
      }
    }
    for (const Corners& ends : element.shape().edges) {
      if ((set_of(ends) & ~part) == 0) {
        const Coordinates half = file_.along_edge(element, ends[0], ends[1], 0.5);
        for (unsigned d = 0; d < 3; ++d) {
          const double chord = file_.point(element, ends[1])[d] - file_.point(element, ends[0])[d];
          sum[d] += (2 * half[d] - chord) / n_corners;
        }
      }
    }
    return sum;
  }

  unsigned node_between(const Element& element, unsigned a, unsigned b) {
    if (a == element_centre || b == element_centre) {
      Coordinates x = file_.point(element, std::min(a, b));
      for (unsigned d = 0; d < 3; ++d) {
        x[d] = (x[d] + file_.points[centre_node_][d]) / 2;
      }
      return add_node(x);
    }
    const Shape& shape = element.shape();
    const CornerSet ends = only(a) | only(b);
    for (const Corners& edge : shape.edges) {
      if (set_of(edge) == ends) {
        return element.type->order == 2 ? file_.node(element, element.type->node_on_edge(a, b, 1))
                                        : add_node(middle_of(element, ends));
      }
    }
    const auto face = std::find_if(shape.faces.begin(), shape.faces.end(),
                                   [&](const Corners& f) { return (ends & ~set_of(f)) == 0; });
    return add_node(
        middle_of(element, face == shape.faces.end() ? shape.all_corners() : set_of(*face)));
  }

  unsigned add_node(const Coordinates& x) {
    file_.points.push_back(x);
    return file_.points.size() - 1;
  }

  File& file_;
  unsigned order_ = 1;
  std::set<Diagonal> given_diagonals_;
  unsigned centre_node_ = 0;  ///< of the element in hand, if it needs one
};

}  // namespace

void cut_into_simplices(File& file, unsigned dimension) {
  Cutter cutter(file, dimension);
  for (unsigned d = 2; d <= dimension; ++d) {
    file.elements[d] = cutter.cut(file.elements[d]);
  }
}

}  // namespace efflux::gmsh
