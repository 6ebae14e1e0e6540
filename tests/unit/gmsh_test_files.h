#pragma once

#include <efflux/mesh/coarse_mesh.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <map>
#include <set>
#include <sstream>
#include <string>
#include <vector>

/// Writes Gmsh files for tests, without the reader's tables.
namespace efflux::gmsh_test {

// clang-format off
enum Type { line2 = 1, tri3, quad4, tet4, hex8, prism6, pyramid5, line3, tri6, quad9, tet10, hex27,
            quad8 = 16, hex20, tri9 = 20, tri10, quad12 = 39, prism40 = 90, hex32 = 99,
            pyramid30 = 118, tet16 = 137 };

/// The nodes of a reference element, in Gmsh's order, as digits that count halves.
inline std::vector<Coordinates> reference_nodes(Type type) {
  const std::string tri = "000 200 020 100 110 010 ";
  const std::string quad = "000 200 220 020 100 210 120 010 110 ";
  const std::string tet = "000 200 020 002 100 110 010 001 011 101 ";
  const std::string hex = "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 "
                          "102 012 212 122 110 101 011 211 121 112 111 ";
  const std::map<Type, std::pair<std::string, unsigned>> table{
      {tri3, {tri, 3}}, {tri6, {tri, 6}}, {quad4, {quad, 4}}, {quad8, {quad, 8}}, {quad9, {quad, 9}},
      {tet4, {tet, 4}}, {tet10, {tet, 10}}, {hex8, {hex, 8}}, {hex20, {hex, 20}}, {hex27, {hex, 27}}};
  // clang-format on
  const auto& [digits, n] = table.at(type);
  std::vector<Coordinates> nodes(n);
  for (unsigned i = 0; i < 3 * n; ++i) {
    nodes[i / 3][i % 3] = (digits[i + i / 3] - '0') / 2.0;
  }
  return nodes;
}

inline int dimension_of(Type type) {
  if (type == line2 || type == line3) {
    return 1;
  }
  const std::set<Type> flat{tri3, tri6, tri9, tri10, quad4, quad8, quad9, quad12};
  return flat.count(type) == 1 ? 2 : 3;
}

struct Sketch {
  struct Element {
    Type type;
    std::vector<std::size_t> nodes;
    std::vector<int> groups;
  };
  struct Name {
    int dimension;
    int group;
    std::string text;
  };

  std::vector<Coordinates> points;
  std::vector<Element> elements;
  std::vector<Name> names;

  /// Elements share the nodes that lie at the same point.
  Sketch& add(Type type, const std::vector<Coordinates>& at, const std::vector<int>& groups = {}) {
    Element element{type, {}, groups};
    for (const Coordinates& point : at) {
      element.nodes.push_back(std::find(points.begin(), points.end(), point) - points.begin());
      if (element.nodes.back() == points.size()) {
        points.push_back(point);
      }
    }
    elements.push_back(element);
    return *this;
  }

  template <typename Map>
  Sketch& add_mapped(Type type, const Map& map, const std::vector<int>& groups = {}) {
    std::vector<Coordinates> at = reference_nodes(type);
    std::transform(at.begin(), at.end(), at.begin(), map);
    return add(type, at, groups);
  }
};

enum class Encoding { text, binary, swapped_binary };

struct Format {
  bool v41 = false;
  Encoding encoding = Encoding::text;
  bool parametric = false;
  int data_size = 8;
  std::size_t node_stride = 1;
};

inline std::vector<Format> all_formats() {
  std::vector<Format> formats;
  for (const Encoding encoding : {Encoding::text, Encoding::binary, Encoding::swapped_binary}) {
    formats.push_back({false, encoding});
    formats.push_back({false, encoding, true, 8, 1'000'000});
    formats.push_back({true, encoding});
    formats.push_back({true, encoding, true, 8, 1'000'000'000'000});
    formats.push_back({true, encoding, false, 4});
  }
  return formats;
}

class Writer {
 public:
  Writer(const Sketch& sketch, const Format& format) : sketch_(sketch), format_(format) {
    out_.precision(17);
    out_ << "$MeshFormat\n"
         << (format.v41 ? "4.1 " : "2.2 ") << binary() << ' ' << format.data_size << '\n';
    if (binary()) {
      integers({1});
    }
    end("MeshFormat");
    if (!sketch.names.empty()) {
      out_ << "$PhysicalNames\n" << sketch.names.size() << '\n';
      for (const auto& name : sketch.names) {
        out_ << name.dimension << ' ' << name.group << " \"" << name.text << "\"\n";
      }
      out_ << "$EndPhysicalNames\n";
    }
    if (format.v41) {
      entities_41();
      nodes_41();
      elements_41();
    } else {
      nodes_22();
      elements_22();
    }
  }

  std::string bytes() const { return out_.str(); }

 private:
  void nodes_22() {
    const std::string section = format_.parametric ? "ParametricNodes" : "Nodes";
    out_ << '$' << section << '\n' << sketch_.points.size() << '\n';
    for (std::size_t i = 0; i < sketch_.points.size(); ++i) {
      node_numbers({i});
      reals(sketch_.points[i]);
      if (format_.parametric) {
        integers({1, 1});
        put(0.25);
      }
      end_line();
    }
    end(section);
  }

  void elements_22() {
    std::vector<std::pair<Sketch::Element, int>> copies;
    for (const auto& element : sketch_.elements) {
      for (const int group : element.groups.empty() ? std::vector{0} : element.groups) {
        copies.emplace_back(element, group);
      }
    }
    out_ << "$Elements\n" << copies.size() << '\n';
    int number = 0;
    for (const auto& [element, group] : copies) {
      ++number;
      integers(binary() ? std::vector<int>{element.type, 1, 2, number}
                        : std::vector<int>{number, element.type, 2});
      integers({group, 1});
      node_numbers(element.nodes);
      end_line();
    }
    end("Elements");
  }

  /// Each element is an entity of its own.
  void entities_41() {
    out_ << "$Entities\n";
    std::vector<std::size_t> counts(4);
    for (const auto& element : sketch_.elements) {
      ++counts[dimension_of(element.type)];
    }
    sizes(counts);
    for (int dimension = 1; dimension <= 3; ++dimension) {
      int entity = 0;
      for (const auto& element : sketch_.elements) {
        ++entity;
        if (dimension_of(element.type) == dimension) {
          end_line();
          integers({entity});
          reals({0, 0, 0});
          reals({1, 1, 1});
          sizes({element.groups.size()});
          integers(element.groups);
          sizes({0});
        }
      }
    }
    end_line();
    end("Entities");
  }

  void nodes_41() {
    const std::size_t n = sketch_.points.size();
    out_ << "$Nodes\n";
    sizes({1, n, format_.node_stride, n * format_.node_stride});
    end_line();
    integers({1, 1, format_.parametric});
    sizes({n});
    end_line();
    for (std::size_t i = 0; i < n; ++i) {
      node_numbers({i});
      end_line();
    }
    for (const Coordinates& point : sketch_.points) {
      reals(point);
      if (format_.parametric) {
        put(0.25);
      }
      end_line();
    }
    end("Nodes");
  }

  void elements_41() {
    const std::size_t n = sketch_.elements.size();
    out_ << "$Elements\n";
    sizes({n, n, 1, n});
    end_line();
    for (std::size_t i = 1; i <= n; ++i) {
      const auto& element = sketch_.elements[i - 1];
      integers({dimension_of(element.type), static_cast<int>(i), element.type});
      sizes({1});
      end_line();
      sizes({i});
      node_numbers(element.nodes);
      end_line();
    }
    end("Elements");
  }

  bool binary() const { return format_.encoding != Encoding::text; }

  template <typename Number>
  void put(Number number) {
    if (!binary()) {
      out_ << number << ' ';
      return;
    }
    std::string raw(sizeof number, '\0');
    std::memcpy(raw.data(), &number, sizeof number);
    if (format_.encoding == Encoding::swapped_binary) {
      std::reverse(raw.begin(), raw.end());
    }
    out_ << raw;
  }

  void integers(const std::vector<int>& values) {
    for (const int value : values) {
      put(value);
    }
  }

  void reals(const Coordinates& values) {
    for (const double value : values) {
      put(value);
    }
  }

  void sizes(const std::vector<std::size_t>& values) {
    for (const std::size_t value : values) {
      if (format_.v41 && format_.data_size == 8) {
        put<std::uint64_t>(value);
      } else {
        put<std::uint32_t>(value);
      }
    }
  }

  void node_numbers(const std::vector<std::size_t>& nodes) {
    for (const std::size_t node : nodes) {
      sizes({(node + 1) * format_.node_stride});
    }
  }

  void end_line() { out_ << (binary() ? "" : "\n"); }
  void end(const std::string& section) {
    out_ << (binary() ? "\n$End" : "$End") << section << '\n';
  }

  const Sketch& sketch_;
  Format format_;
  std::ostringstream out_;
};

inline std::string bytes_of(const Sketch& sketch, const Format& format = {}) {
  return Writer(sketch, format).bytes();
}

/// [0, 2] x [0, 1] in two cells, with an inlet, walls, and an outlet in no group.
inline Sketch channel() {
  Sketch sketch;
  sketch.names = {{1, 1, "inlet"}, {1, 7, "side walls"}, {2, 1, "fluid"}};
  sketch.add(line2, {{0, 0, 0}, {0, 1, 0}}, {1});
  for (const double x : {0, 1}) {
    sketch.add(line2, {{x, 0, 0}, {x + 1, 0, 0}}, {7});
    sketch.add(line2, {{x, 1, 0}, {x + 1, 1, 0}}, {7});
    sketch.add(quad4, {{x, 0, 0}, {x + 1, 0, 0}, {x + 1, 1, 0}, {x, 1, 0}}, {1});
  }
  return sketch;
}

/// Quadratic, with the Jacobian 1 + x.
inline Coordinates bent(const Coordinates& p) {
  return {p[0] + p[0] * p[0] / 2, p[1] + p[0] * p[0] / 4, p[2]};
}

/// Two bent elements that are mirror images in y = 0, so one is left-handed.
inline Sketch bent_pair(Type upper, Type lower) {
  Sketch sketch;
  sketch.add_mapped(upper, bent);
  sketch.add_mapped(lower, [](const Coordinates& p) { return bent({p[0], -p[1], p[2]}); });
  return sketch;
}

}  // namespace efflux::gmsh_test
