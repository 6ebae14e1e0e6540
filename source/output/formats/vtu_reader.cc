#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/output/formats/vtu_reader.h>

#include <deal.II/base/utilities.h>

#include <boost/property_tree/xml_parser.hpp>

#include <zlib.h>

#include <cstring>

namespace efflux {
namespace {

using XmlTree = boost::property_tree::ptree;

template <typename Use>
auto with_xml(const std::filesystem::path& path, const Use& use) {
  std::istringstream text(read_file(path));
  try {
    XmlTree tree;
    read_xml(text, tree);
    return use(tree.get_child("VTKFile"));
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception&) {
    throw InputError(path.string() + " is damaged, or Efflux did not write it");
  }
}

template <typename Number>
Vector unpack(const std::string& text) {
  constexpr std::size_t header_letters = 24;
  constexpr double best_compression = 1032;
  const auto header = dealii::Utilities::decode_base64(text.substr(0, header_letters));
  const auto packed = dealii::Utilities::decode_base64(text.substr(header_letters));
  std::array<std::uint32_t, 4> sizes{};
  std::memcpy(sizes.data(), header.data(), std::min(sizeof sizes, header.size()));
  std::vector<Number> values(std::min<double>(sizes[1], best_compression * packed.size()) /
                             sizeof(Number));
  uLongf size = values.size() * sizeof(Number);
  if (uncompress(reinterpret_cast<Bytef*>(values.data()), &size, packed.data(), packed.size()) !=
          Z_OK ||
      size != sizes[1]) {
    throw std::runtime_error("not one compressed block");
  }
  return {values.begin(), values.end()};
}

Vector values_of(const XmlTree& array) {
  static const std::map<std::string, Vector (*)(const std::string&)> by_type{
      {"Float32", unpack<float>},
      {"Float64", unpack<double>},
      {"Int32", unpack<std::int32_t>},
      {"UInt8", unpack<std::uint8_t>}};
  return by_type.at(array.get<std::string>("<xmlattr>.type"))(trimmed(array.data()));
}

}  // namespace

std::optional<StoredFrame> last_frame(const std::filesystem::path& series) {
  if (std::error_code missing; !std::filesystem::exists(series, missing)) {
    return {};
  }
  auto frame = with_xml(series, [&](const XmlTree& file) {
    std::optional<StoredFrame> last;
    for (const auto& [tag, entry] : file.get_child("Collection")) {
      if (tag == "DataSet") {
        last = {entry.get<double>("<xmlattr>.timestep"),
                {series.parent_path() / entry.get<std::string>("<xmlattr>.file")}};
      }
    }
    return last;
  });
  if (frame && frame->pieces[0].extension() == ".pvtu") {
    frame->pieces = with_xml(frame->pieces[0], [&](const XmlTree& file) {
      std::vector<std::filesystem::path> pieces;
      for (const auto& [tag, entry] : file.get_child("PUnstructuredGrid")) {
        if (tag == "Piece") {
          pieces.push_back(series.parent_path() / entry.get<std::string>("<xmlattr>.Source"));
        }
      }
      return pieces.empty() ? throw std::runtime_error("no piece") : pieces;
    });
  }
  return frame;
}

std::map<std::string, Vector> read_arrays(const std::filesystem::path& piece,
                                          const std::vector<std::string>& names,
                                          const std::vector<std::string>& optional) {
  return with_xml(piece, [&](const XmlTree& file) {
    std::map<std::string, const XmlTree*> stored;
    for (const auto& group : file.get_child("UnstructuredGrid.Piece")) {
      for (const auto& [tag, array] : group.second) {
        stored[array.get("<xmlattr>.Name", group.first)] = &array;
      }
    }
    std::map<std::string, Vector> arrays;
    for (const std::string& name : names) {
      arrays[name] = values_of(*stored.at(name));
    }
    for (const std::string& name : optional) {
      if (stored.count(name) > 0) {
        arrays[name] = values_of(*stored.at(name));
      }
    }
    return arrays;
  });
}

}  // namespace efflux
