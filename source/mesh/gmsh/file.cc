#include <efflux/mesh/gmsh/file.h>

#include <efflux/base/text.h>
#include <efflux/mesh/gmsh/shape_functions.h>

#include <cmath>
#include <cstdlib>
#include <unordered_map>

namespace efflux::gmsh {
namespace {

/// Reads the sections of formats 2.2 and 4.1. Containers grow only by what has been read, so a
/// damaged count cannot cause a huge allocation.
class SectionReader {
 public:
  explicit SectionReader(Cursor& in) : in_(in) {}

  File read() && {
    if (in_.only_blanks_remain()) {
      in_.fail_file("the file is empty");
    }
    while (!in_.only_blanks_remain()) {
      read_section(section_name());
    }
    if (!has_elements_) {
      in_.fail_file("the file is cut off or holds no mesh: it has no $Elements section");
    }
    return std::move(file_);
  }

 private:
  enum class Version { unknown, v22, v41 };

  std::string_view section_name() {
    const std::string_view word = in_.word();
    if (word.front() == '$') {
      return word.substr(1);
    }
    if (version_ == Version::unknown) {
      in_.fail("this is not a Gmsh mesh: expected $MeshFormat, found " + in_quotes(word) +
               "; if it is a script, mesh it with gmsh -2 or gmsh -3");
    }
    in_.fail("expected a section such as $Nodes, found " + in_quotes(word));
  }

  void read_section(std::string_view name) {
    const bool v22 = version_ == Version::v22;
    const bool v41 = version_ == Version::v41;
    if (name == "MeshFormat") {
      read_format();
    } else if (name == "NOD") {
      refuse_version("1");
    } else if (name == "PartitionedEntities") {
      refuse_partitions();
    } else if (name == "PhysicalNames") {
      read_names();
    } else if (v22 && (name == "Nodes" || name == "ParametricNodes")) {
      read_nodes_22(name == "ParametricNodes");
    } else if (v22 && name == "Elements") {
      read_elements_22();
    } else if (v41 && name == "Entities") {
      read_entities_41();
    } else if (v41 && name == "Nodes") {
      read_nodes_41();
    } else if (v41 && name == "Elements") {
      read_elements_41();
    } else if (name == "Nodes" || name == "Elements") {
      in_.fail("$MeshFormat must come before $" + std::string(name));
    } else {
      in_.skip_section(name);
      return;
    }
    in_.end_section(name);
    has_elements_ = has_elements_ || name == "Elements";
  }

  void read_format() {
    const double version = in_.real();
    // Other programs still write 2.0 and 2.1, of which 2.2 is an extension.
    const bool is_v2 = version == 2 || version == 2.1 || version == 2.2;
    if (!is_v2 && version != 4.1) {
      refuse_version(to_text(version));
    }
    version_ = is_v2 ? Version::v22 : Version::v41;
    names_may_lack_dimension_ = version == 2;
    const int file_type = in_.integer();
    const int data_size = in_.integer();
    if (file_type == 0) {
      return;
    }
    // The data size is that of a real number in 2.2 and of a size in 4.1.
    const bool known_size = data_size == 8 || (data_size == 4 && version_ == Version::v41);
    if (file_type != 1 || !known_size) {
      in_.fail("the file type or data size is unknown; set Mesh.Binary = 0 in Gmsh");
    }
    in_.detect_byte_order(version_ == Version::v22 ? 4 : data_size);
  }

  bool second_word_is_quoted() const {
    Cursor ahead = in_;
    ahead.word();
    return ahead.word().front() == '"';
  }

  void read_names() {
    for (auto n = in_.count("names"); n > 0; --n) {
      const bool has_dimension = !names_may_lack_dimension_ || !second_word_is_quoted();
      const unsigned dimension = has_dimension ? read_dimension() : File::any_dimension;
      const unsigned group = read_tag();
      const std::string_view line = in_.rest_of_line();
      const std::size_t open = line.find('"');
      const std::size_t close = line.rfind('"');
      if (open == close) {
        in_.fail("expected a name in double quotes, found " + in_quotes(trimmed(line)));
      }
      file_.group_names[{dimension, group}] = to_utf8(line.substr(open + 1, close - open - 1));
    }
  }

  void read_nodes_22(bool parametric) {
    auto n = in_.count("nodes");
    for (in_.begin_data(); n > 0; --n) {
      read_node(in_.size());
      if (parametric) {
        const unsigned dimension = read_dimension();
        in_.integer();  // entity
        skip_reals(dimension == 3 ? 0 : dimension);
      }
    }
  }

  void read_elements_22() {
    auto remaining = in_.count("elements");
    in_.begin_data();
    while (remaining > 0) {
      if (!in_.file_is_binary()) {
        Element element = begin_element();
        element.type = read_type();
        read_tags_and_nodes_22(element, in_.count("tags"));
        --remaining;
        continue;
      }
      const ElementType* type = read_type();
      auto n = in_.count("elements");
      if (n > remaining) {
        in_.fail("a block has more elements than its section");
      }
      remaining -= n;
      for (const auto n_tags = in_.count("tags"); n > 0; --n) {
        Element element = begin_element();
        element.type = type;
        read_tags_and_nodes_22(element, n_tags);
      }
    }
  }

  /// The tags are the group, the entity, the number of partitions, and the partitions.
  void read_tags_and_nodes_22(Element& element, std::size_t n_tags) {
    for (std::size_t i = 0; i < n_tags; ++i) {
      const unsigned tag = read_tag();
      if (i == 0 && tag != 0) {
        element.entity = tag;
        file_.groups_of_entity[{element.shape().dimension, tag}] = {tag};
      } else if (i == 2 && tag != 0 && n_tags > 3) {
        refuse_partitions();
      }
    }
    finish_element(element);
  }

  void read_entities_41() {
    in_.begin_data();
    std::array<std::size_t, 4> counts{};
    for (auto& count : counts) {
      count = in_.count("entities");
    }
    for (unsigned dimension = 0; dimension < counts.size(); ++dimension) {
      for (auto n = counts[dimension]; n > 0; --n) {
        const unsigned entity = read_tag();
        skip_reals(dimension == 0 ? 3 : 6);  // position or bounding box
        file_.groups_of_entity[{dimension, entity}] = read_tags();
        if (dimension > 0) {
          read_tags();  // bounding entities
        }
      }
    }
  }

  void read_nodes_41() {
    for (auto n_blocks = read_block_count_41("nodes"); n_blocks > 0; --n_blocks) {
      const unsigned dimension = read_dimension();
      in_.integer();  // entity
      const bool parametric = in_.integer() != 0;
      std::vector<std::uint64_t> numbers;
      for (auto n = in_.count("nodes"); n > 0; --n) {
        numbers.push_back(in_.size());
      }
      for (const std::uint64_t number : numbers) {
        read_node(number);
        skip_reals(parametric ? dimension : 0);
      }
    }
  }

  void read_elements_41() {
    for (auto n_blocks = read_block_count_41("elements"); n_blocks > 0; --n_blocks) {
      read_dimension();
      const unsigned entity = read_tag();
      const ElementType* type = read_type();
      for (auto n = in_.count("elements"); n > 0; --n) {
        Element element = begin_element();
        element.type = type;
        element.entity = entity;
        finish_element(element);
      }
    }
  }

  std::size_t read_block_count_41(std::string_view of_what) {
    in_.begin_data();
    const std::size_t n_blocks = in_.count("blocks");
    in_.count(of_what);
    in_.size();  // lowest number
    in_.size();  // highest number
    return n_blocks;
  }

  void read_node(std::uint64_t number) {
    Coordinates point{};
    for (double& x : point) {
      x = in_.real();
      if (!std::isfinite(x)) {
        in_.fail("node " + std::to_string(number) + " has a coordinate that is not finite");
      }
    }
    const auto [entry, is_new] = node_with_number_.try_emplace(number, file_.points.size());
    if (is_new) {
      file_.points.push_back(point);
    } else if (file_.points[entry->second] != point) {
      in_.fail("node " + std::to_string(number) + " is given twice, at different points");
    }
  }

  Element begin_element() {
    Element element;
    element.number = in_.size();
    element.offset = in_.offset();
    element.first_node = file_.element_nodes.size();
    return element;
  }

  void finish_element(const Element& element) {
    for (auto n = element.type->nodes.size(); n > 0; --n) {
      const std::uint64_t number = in_.size();
      const auto found = node_with_number_.find(number);
      if (found == node_with_number_.end()) {
        in_.fail(element.name() + " uses node " + std::to_string(number) +
                 ", which is missing from $Nodes");
      }
      file_.element_nodes.push_back(found->second);
    }
    file_.elements[element.shape().dimension].push_back(element);
  }

  const ElementType* read_type() {
    const int number = in_.integer();
    const ElementType* type = find_element_type(number);
    if (type == nullptr) {
      in_.fail(why_unusable(number));
    }
    return type;
  }

  unsigned read_dimension() {
    const int dimension = in_.integer();
    if (dimension < 0 || dimension > 3) {
      in_.fail("expected a dimension from 0 to 3, found " + std::to_string(dimension));
    }
    return dimension;
  }

  /// A tag's sign only gives an orientation.
  unsigned read_tag() { return std::abs(std::int64_t{in_.integer()}); }

  std::vector<unsigned> read_tags() {
    std::vector<unsigned> tags;
    for (auto n = in_.count("tags"); n > 0; --n) {
      tags.push_back(read_tag());
    }
    return tags;
  }

  void skip_reals(unsigned n) {
    for (; n > 0; --n) {
      in_.real();
    }
  }

  [[noreturn]] void refuse_version(const std::string& version) const {
    in_.fail("the format is " + version +
             ", not 2.2 or 4.1; set Mesh.MshFileVersion = 4.1 in Gmsh");
  }

  [[noreturn]] void refuse_partitions() const {
    in_.fail(
        "the mesh is partitioned, which Efflux does itself; set Mesh.NbPartitions = 1 in Gmsh "
        "and leave out -part");
  }

  Cursor& in_;
  File file_;
  Version version_ = Version::unknown;
  bool names_may_lack_dimension_ = false;
  bool has_elements_ = false;
  std::unordered_map<std::uint64_t, unsigned> node_with_number_;
};

}  // namespace

Coordinates File::along_edge(const Element& element, unsigned from, unsigned to,
                             double fraction) const {
  const ElementType& line = simplex_type(1, element.type->order);
  const ShapeFunctions weights(line, {fraction, 0, 0});
  Coordinates sum{};
  for (unsigned i = 1; i < line.nodes.size(); ++i) {
    const Coordinates& x = point(element, element.type->node_on_edge(from, to, line.nodes[i][0]));
    for (unsigned d = 0; d < 3; ++d) {
      sum[d] += weights[i] * (x[d] - point(element, from)[d]);
    }
  }
  return sum;
}

File read_sections(Cursor& in) {
  return SectionReader(in).read();
}

}  // namespace efflux::gmsh
