#include <efflux/mesh/gmsh/faces.h>

#include <cmath>
#include <tuple>

namespace efflux::gmsh {
namespace {

/// A face as one of its elements sees it.
struct ElementFace {
  FaceKey key;
  unsigned element;
  unsigned face;
};

std::vector<ElementFace> sorted_faces(const File& file, const std::vector<Element>& elements) {
  std::vector<ElementFace> faces;
  for (unsigned e = 0; e < elements.size(); ++e) {
    const Shape& shape = elements[e].shape();
    for (unsigned f = 0; f < shape.faces.size(); ++f) {
      faces.push_back({sorted_nodes<4>(file, elements[e], set_of(shape.faces[f])), e, f});
    }
  }
  std::sort(faces.begin(), faces.end(), [](const ElementFace& a, const ElementFace& b) {
    return std::tie(a.key, a.element) < std::tie(b.key, b.element);
  });
  return faces;
}

/// A walk round a face. Two neighbours that fit take the same walk in opposite senses.
class FaceWalk {
 public:
  FaceWalk(const File& file, const Element& element, unsigned face, bool backwards)
      : file_(file), element_(element), n_corners_(element.shape().faces[face].size()) {
    const auto begin = corners_.begin();
    const auto end = std::copy_n(element.shape().faces[face].begin(), n_corners_, begin);
    if (backwards != element.left_handed) {
      std::reverse(begin, end);
    }
    if (n_corners_ > 2) {  // An edge's sense is where it starts; a polygon may start anywhere.
      const auto by_node = [&](unsigned a, unsigned b) {
        return file.node(element, a) < file.node(element, b);
      };
      std::rotate(begin, std::min_element(begin, end, by_node), end);
    }
  }

  unsigned n_steps() const { return n_corners_ == 2 ? 1 : n_corners_; }
  unsigned start(unsigned step) const { return file_.node(element_, corner(step)); }

  bool has_same_curve(unsigned step, const FaceWalk& other) const {
    if (has_same_nodes(step, other)) {
      return true;
    }
    const auto distance = [](const Coordinates& a, const Coordinates& b) {
      return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]) + std::abs(a[2] - b[2]);
    };
    const unsigned order = std::max(element_.type->order, other.element_.type->order);
    for (unsigned i = 1; i < order; ++i) {
      const double fraction = static_cast<double>(i) / order;
      const Coordinates wanted = other.offset(step, fraction);
      if (!(distance(offset(step, fraction), wanted) <= 1e-6 * distance({}, wanted))) {
        return false;
      }
    }
    return true;
  }

 private:
  unsigned corner(unsigned step) const { return corners_[step % n_corners_]; }

  unsigned node(unsigned step, unsigned along) const {
    return file_.node(element_, element_.type->node_on_edge(corner(step), corner(step + 1), along));
  }

  bool has_same_nodes(unsigned step, const FaceWalk& other) const {
    bool same = element_.type->order == other.element_.type->order;
    for (unsigned along = 1; same && along < element_.type->order; ++along) {
      same = node(step, along) == other.node(step, along);
    }
    return same;
  }

  Coordinates offset(unsigned step, double fraction) const {
    return file_.along_edge(element_, corner(step), corner(step + 1), fraction);
  }

  const File& file_;
  const Element& element_;
  unsigned n_corners_;
  std::array<unsigned, 4> corners_{};
};

void check_neighbours_fit(const File& file, const Element& a, unsigned face_of_a, const Element& b,
                          unsigned face_of_b, const Cursor& in) {
  const FaceWalk walk_a(file, a, face_of_a, false);
  const FaceWalk walk_b(file, b, face_of_b, true);
  for (unsigned step = 0; step < walk_a.n_steps(); ++step) {
    if (walk_a.start(step) != walk_b.start(step)) {
      in.fail_at(b.offset, b.name() + " and " + a.name() +
                               " overlap: one is inverted and folded over the other");
    }
  }
  for (unsigned step = 0; step < walk_a.n_steps(); ++step) {
    if (!walk_a.has_same_curve(step, walk_b)) {
      in.fail_at(b.offset, b.name() + " and " + a.name() + " curve a shared edge differently");
    }
  }
}

}  // namespace

Faces find_faces(const File& file, unsigned dimension, const Cursor& in) {
  const std::vector<Element>& elements = file.elements[dimension];
  const std::vector<ElementFace> faces = sorted_faces(file, elements);
  const auto element = [&](std::size_t i) -> const Element& { return elements[faces[i].element]; };
  const auto same = [&](std::size_t i, std::size_t j) {
    return j < faces.size() && faces[i].key == faces[j].key;
  };

  Faces found;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    if (same(i, i + 2)) {
      in.fail_at(element(i + 2).offset, std::string(dimension == 2 ? "an edge" : "a face") +
                                            " is shared by three cells: " + element(i).name() +
                                            ", " + element(i + 1).name() + " and " +
                                            element(i + 2).name());
    }
    if (same(i, i + 1)) {
      check_neighbours_fit(file, element(i), faces[i].face, element(i + 1), faces[i + 1].face, in);
      found.inner.push_back(faces[i++].key);
    } else {
      found.boundary.push_back(faces[i].key);
    }
  }
  return found;
}

}  // namespace efflux::gmsh
