#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/output/file.h>
#include <efflux/output/tables.h>
#include <efflux/output/vtu.h>

#include <deal.II/base/utilities.h>

#include <zlib.h>

#include <limits>
#include <numeric>

namespace efflux {

/// One array of point data, or the points.
struct VtkArray {
  const NodalField& field;
  bool is_double;

  unsigned components() const { return field.components == 1 ? 1 : 3; }

  std::string attributes() const {
    return std::string("type=\"") + (is_double ? "Float64" : "Float32") + "\" Name=\"" +
           field.name + (components() == 1 ? "\"" : "\" NumberOfComponents=\"3\"");
  }
};

namespace {

/// Whether single precision would blur differences of `detail`, or of a component's whole range.
bool needs_double(const NodalField& field, double detail = HUGE_VAL) {
  constexpr double rounding = std::numeric_limits<float>::epsilon();
  std::vector<double> extremes(2 * field.components, -HUGE_VAL);
  for (std::size_t i = 0; i < field.values.size(); ++i) {
    double* const of_component = &extremes[2 * (i % field.components)];
    of_component[0] = std::max(of_component[0], field.values[i]);
    of_component[1] = std::max(of_component[1], -field.values[i]);
  }
  ranks::max(extremes.data(), extremes.size());
  for (unsigned c = 0; c < field.components; ++c) {
    const double size = std::max(extremes[2 * c], extremes[2 * c + 1]);
    const double range = extremes[2 * c] + extremes[2 * c + 1];
    if (rounding * size > std::min(1e-5 * range, 1e-3 * detail)) {
      return true;
    }
  }
  const double size = *std::max_element(extremes.begin(), extremes.end());
  return size > 1e30 || (size > 0 && size < 1e-30);
}

/// VTK's binary format, with one compressed block.
template <typename Number>
std::string data_array(const std::string& attributes, const std::vector<Number>& values) {
  const uLong size = values.size() * sizeof(Number);
  uLongf packed_size = compressBound(size);
  std::vector<unsigned char> packed(packed_size);
  if (packed_size > std::numeric_limits<std::uint32_t>::max() ||
      compress2(packed.data(), &packed_size, reinterpret_cast<const Bytef*>(values.data()), size,
                Z_BEST_SPEED) != Z_OK) {
    throw RunError("a rank's part of a field is too large for a VTU file; use more ranks");
  }
  packed.resize(packed_size);
  const std::array<std::uint32_t, 4> sizes{1, static_cast<std::uint32_t>(size),
                                           static_cast<std::uint32_t>(size),
                                           static_cast<std::uint32_t>(packed_size)};
  const auto* const header = reinterpret_cast<const unsigned char*>(sizes.data());
  return "<DataArray " + attributes + " format=\"binary\">\n" +
         dealii::Utilities::encode_base64({header, header + sizeof sizes}) +
         dealii::Utilities::encode_base64(packed) + "\n</DataArray>\n";
}

template <typename Number>
std::string at_points(const VtkArray& array, const VtkCells& cells) {
  const NodalField& field = array.field;
  std::vector<Number> values(cells.ends.size() * array.components());
  for (std::size_t point = 0, begin = 0; point < cells.ends.size(); begin = cells.ends[point++]) {
    for (unsigned c = 0; c < field.components; ++c) {
      double sum = 0;
      for (std::size_t k = begin; k < cells.ends[point]; ++k) {
        const auto& [node, weight] = cells.terms[k];
        sum += weight * field.values[std::size_t{node} * field.components + c];
      }
      values[point * array.components() + c] = sum;
    }
  }
  return data_array(array.attributes(), values);
}

std::string cell_arrays(const VtkCells& cells) {
  std::vector<std::int32_t> offsets;
  for (std::size_t cell = 1; cell <= cells.size(); ++cell) {
    offsets.push_back(cell * cells.per_cell);
  }
  return data_array(R"(type="Int32" Name="connectivity")", cells.connectivity) +
         data_array(R"(type="Int32" Name="offsets")", offsets) +
         data_array(R"(type="UInt8" Name="types")", std::vector(offsets.size(), cells.type));
}

std::string file_head(const std::string& type, const std::string& attributes, double time) {
  return "<?xml version=\"1.0\"?>\n<VTKFile type=\"" + type +
         R"(" version="0.1" compressor="vtkZLibDataCompressor" byte_order="LittleEndian">)" +
         "\n<" + type + attributes + ">\n<FieldData>\n" +
         R"(<DataArray type="Float64" Name="TIME" NumberOfTuples="1" format="ascii">)" +
         csv_number(time) + "</DataArray>\n</FieldData>\n";
}

std::string file_tail(const std::string& type) {
  return "</" + type + ">\n</VTKFile>\n";
}

std::string piece_text(const VtkCells& cells, const VtkArray& points,
                       const std::vector<VtkArray>& data) {
  const auto text_of = [&](const VtkArray& array) {
    return array.is_double ? at_points<double>(array, cells) : at_points<float>(array, cells);
  };
  std::string text = "<Piece NumberOfPoints=\"" + std::to_string(cells.ends.size()) +
                     "\" NumberOfCells=\"" + std::to_string(cells.size()) + "\">\n<Points>\n" +
                     text_of(points) + "</Points>\n<Cells>\n" + cell_arrays(cells) +
                     "</Cells>\n<PointData>\n";
  for (const VtkArray& array : data) {
    text += text_of(array);
  }
  return text + "</PointData>\n</Piece>\n";
}

std::string list_file(const std::vector<std::string>& pieces, const VtkArray& points,
                      const std::vector<VtkArray>& data, double time) {
  std::string text = "<PPointData>\n";
  for (const VtkArray& array : data) {
    text += "<PDataArray " + array.attributes() + "/>\n";
  }
  text += "</PPointData>\n<PPoints>\n<PDataArray " + points.attributes() + "/>\n</PPoints>\n";
  for (const std::string& piece : pieces) {
    text += "<Piece Source=\"" + piece + "\"/>\n";
  }
  return file_head("PUnstructuredGrid", " GhostLevel=\"0\"", time) + text +
         file_tail("PUnstructuredGrid");
}

}  // namespace

Frame write_vtu(const VtkCells& cells, const NodalField& positions, double detail,
                const std::vector<NodalField>& fields, double time,
                const std::filesystem::path& stem) {
  const std::filesystem::path folder = stem.parent_path();
  const std::string name = stem.filename();
  const VtkArray points{positions, needs_double(positions, detail)};
  std::vector<VtkArray> data;
  data.reserve(fields.size());
  for (const NodalField& field : fields) {
    data.push_back({field, needs_double(field)});
  }

  // Ranks without cells write no piece. The others share a few files, in order.
  constexpr std::size_t most_files = 4;
  const bool has_piece = cells.size() > 0;
  const std::size_t piece = ranks::sum_before(has_piece ? 1 : 0);
  const auto n_pieces = static_cast<std::size_t>(ranks::sum(has_piece ? 1 : 0));
  std::vector<std::string> files(std::min(n_pieces, most_files));
  for (unsigned i = 0; i < files.size(); ++i) {
    files[i] = name + (files.size() == 1 ? "" : "." + std::to_string(i)) + ".vtu";
  }
  const auto file_of = [&](std::size_t number) { return number * files.size() / n_pieces; };
  const std::size_t ours = has_piece ? file_of(piece) : 0;
  std::string text;
  std::array<double, most_files> sizes{};
  ranks::together([&] {
    if (has_piece) {
      text = (piece == 0 || file_of(piece - 1) != ours ? file_head("UnstructuredGrid", "", time)
                                                       : "") +
             piece_text(cells, points, data) +
             (file_of(piece + 1) != ours ? file_tail("UnstructuredGrid") : "");
      sizes[ours] = text.size();
    }
  });
  ranks::sum(sizes.data(), sizes.size());
  const auto in_earlier_files =
      static_cast<std::size_t>(std::reduce(sizes.begin(), sizes.begin() + ours));
  const std::size_t offset = ranks::sum_before(text.size()) - in_earlier_files;

  Frame frame{name + (files.size() == 1 ? ".vtu" : ".pvtu"), {}};
  std::function<void(File&)> write;
  if (has_piece) {
    frame.written.push_back(folder / files[ours]);
    write = [&](File& file) { file.append(text); };
  }
  write_jointly(folder / files[ours], offset, false, write);
  if (files.size() > 1) {
    ranks::on_root([&] {
      replace_file(frame.written.emplace_back(folder / frame.name),
                   list_file(files, points, data, time));
    });
  }
  return frame;
}

}  // namespace efflux
