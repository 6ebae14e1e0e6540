#include <efflux/base/file.h>
#include <efflux/base/ranks.h>
#include <efflux/output/formats/joint_vtu.h>
#include <efflux/output/formats/tables.h>
#include <efflux/output/formats/vtu.h>

#include <limits>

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

template <typename Number>
std::vector<Number> at_points(const VtkArray& array, const VtkCells& cells) {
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
  return values;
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

void add_piece(const VtkCells& cells, const VtkArray& points, const std::vector<VtkArray>& data,
               JointVtu& file) {
  const auto add_at_points = [&](const VtkArray& array) {
    array.is_double ? file.add_array(array.attributes(), at_points<double>(array, cells))
                    : file.add_array(array.attributes(), at_points<float>(array, cells));
  };
  const JointVtu::Count n_points = file.count(cells.ends.size());
  const JointVtu::Count n_cells = file.count(cells.size());
  file.add_text("<Piece NumberOfPoints=\"" + std::to_string(n_points.total) +
                "\" NumberOfCells=\"" + std::to_string(n_cells.total) + "\">\n<Points>\n");
  add_at_points(points);

  std::vector<std::int32_t> connectivity = cells.connectivity;
  for (std::int32_t& point : connectivity) {
    point += n_points.before;
  }
  std::vector<std::int32_t> offsets;
  for (std::size_t cell = 1; cell <= cells.size(); ++cell) {
    offsets.push_back((n_cells.before + cell) * cells.per_cell);
  }
  file.add_text("</Points>\n<Cells>\n");
  file.add_array(R"(type="Int32" Name="connectivity")", connectivity);
  file.add_array(R"(type="Int32" Name="offsets")", offsets);
  file.add_array(R"(type="UInt8" Name="types")", std::vector(offsets.size(), cells.type));
  file.add_text("</Cells>\n<PointData>\n");
  std::for_each(data.begin(), data.end(), add_at_points);
  file.add_text("</PointData>\n</Piece>\n");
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

  // Consecutive ranks share a few files. Each file has cells, and its arrays stay far below 4 GB.
  const auto n_parts = static_cast<std::size_t>(ranks::sum(cells.size() > 0 ? 1 : 0));
  const std::size_t part = std::min(ranks::sum_before(cells.size() > 0 ? 1 : 0), n_parts - 1);
  const auto enough = static_cast<std::size_t>(std::max(4.0, ranks::sum(cells.ends.size()) / 5e7));
  std::vector<std::string> files(std::min(n_parts, enough));
  for (unsigned i = 0; i < files.size(); ++i) {
    files[i] = name + (files.size() == 1 ? "" : "." + std::to_string(i)) + ".vtu";
  }
  const std::size_t ours = part * files.size() / n_parts;
  JointVtu file(ours);
  file.add_text(file_head("UnstructuredGrid", "", time));
  add_piece(cells, points, data, file);
  file.add_text(file_tail("UnstructuredGrid"));
  file.write(folder / files[ours]);

  Frame frame{name + (files.size() == 1 ? ".vtu" : ".pvtu"), {folder / files[ours]}};
  if (files.size() > 1) {
    ranks::on_root([&] {
      replace_file(frame.written.emplace_back(folder / frame.name),
                   list_file(files, points, data, time));
    });
  }
  return frame;
}

}  // namespace efflux
