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

/// VTK's Lagrange cell: equidistant points on the vertices, then the edges, the faces and the
/// inside.
template <int dim>
std::vector<Point<dim>> vtk_points(unsigned degree) {
  // Each of these parts is named by its middle, among 3^dim points counted with x fastest.
  const std::vector<unsigned> parts =
      dim == 2 ? std::vector<unsigned>{0, 2, 8, 6, 1, 5, 7, 3, 4}
               : std::vector<unsigned>{0,  2,  8, 6,  18, 20, 26, 24, 1,  5,  7, 3,  19, 23,
                                       25, 21, 9, 11, 15, 17, 12, 14, 10, 16, 4, 22, 13};
  std::vector<Point<dim>> points;
  for (const unsigned part : parts) {
    for (unsigned i = 0; i < power(degree + 1, dim); ++i) {
      Point<dim> point;
      unsigned its_part = 0;
      for (unsigned d = 0; d < dim; ++d) {
        const unsigned tick = i / power(degree + 1, d) % (degree + 1);
        point[d] = 1.0 * tick / degree;
        its_part += power(3, d) * (tick == 0 ? 0 : tick < degree ? 1 : 2);
      }
      if (its_part == part) {
        points.push_back(point);
      }
    }
  }
  return points;
}

/// For each of VTK's points, the nodes of the cell that count there, with their weights.
using Sampling = std::vector<std::vector<std::pair<unsigned, double>>>;

template <int dim>
Sampling sampling_of(const Element<dim>& element) {
  Sampling sampling;
  for (const Shapes<dim>& shapes : element.shapes_at(vtk_points<dim>(element.degree))) {
    auto& terms = sampling.emplace_back();
    for (unsigned i = 0; i < element.size(); ++i) {
      if (shapes.value[i] != 0) {
        terms.emplace_back(i, shapes.value[i]);
      }
    }
  }
  return sampling;
}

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

/// Each cell has its own copy of its points.
template <typename Number>
std::string cell_by_cell(const VtkArray& array, const Nodes& nodes, const Sampling& sampling) {
  const NodalField& field = array.field;
  std::vector<Number> values(nodes.in_cells.size() * array.components());
  for (std::size_t k = 0; k < nodes.in_cells.size(); ++k) {
    const unsigned* of_cell = nodes.of_cell(k / nodes.per_cell);
    for (unsigned c = 0; c < field.components; ++c) {
      double sum = 0;
      for (const auto& [i, weight] : sampling[k % nodes.per_cell]) {
        sum += weight * field.values[std::size_t{of_cell[i]} * field.components + c];
      }
      values[k * array.components() + c] = sum;
    }
  }
  return data_array(array.attributes(), values);
}

template <int dim>
std::string cells_of(const Nodes& nodes) {
  constexpr std::uint8_t lagrange_cell = dim == 2 ? 70 : 72;
  std::vector<std::int32_t> connectivity(nodes.in_cells.size());
  std::iota(connectivity.begin(), connectivity.end(), 0);
  std::vector<std::int32_t> offsets;
  for (std::size_t cell = 1; cell <= nodes.n_cells(); ++cell) {
    offsets.push_back(cell * nodes.per_cell);
  }
  return data_array(R"(type="Int32" Name="connectivity")", connectivity) +
         data_array(R"(type="Int32" Name="offsets")", offsets) +
         data_array(R"(type="UInt8" Name="types")", std::vector(offsets.size(), lagrange_cell));
}

std::string vtk_file(const std::string& type, const std::string& attributes, double time,
                     const std::string& content) {
  return "<?xml version=\"1.0\"?>\n<VTKFile type=\"" + type +
         R"(" version="0.1" compressor="vtkZLibDataCompressor" byte_order="LittleEndian">)" +
         "\n<" + type + attributes + ">\n<FieldData>\n" +
         R"(<DataArray type="Float64" Name="TIME" NumberOfTuples="1" format="ascii">)" +
         csv_number(time) + "</DataArray>\n</FieldData>\n" + content + "</" + type +
         ">\n</VTKFile>\n";
}

template <int dim>
std::string piece_file(const Space<dim>& space, const VtkArray& points,
                       const std::vector<VtkArray>& data, double time) {
  const Nodes& nodes = space.velocity_nodes;
  const Sampling sampling = sampling_of(space.reference.velocity);
  const auto text_of = [&](const VtkArray& array) {
    return array.is_double ? cell_by_cell<double>(array, nodes, sampling)
                           : cell_by_cell<float>(array, nodes, sampling);
  };
  std::string text = "<Piece NumberOfPoints=\"" + std::to_string(nodes.in_cells.size()) +
                     "\" NumberOfCells=\"" + std::to_string(nodes.n_cells()) + "\">\n<Points>\n" +
                     text_of(points) + "</Points>\n<Cells>\n" + cells_of<dim>(nodes) +
                     "</Cells>\n<PointData>\n";
  for (const VtkArray& array : data) {
    text += text_of(array);
  }
  return vtk_file("UnstructuredGrid", "", time, text + "</PointData>\n</Piece>\n");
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
  return vtk_file("PUnstructuredGrid", " GhostLevel=\"0\"", time, text);
}

}  // namespace

template <int dim>
Frame write_vtu(const Space<dim>& space, const std::vector<NodalField>& fields, double time,
                const std::filesystem::path& folder, const std::string& stem) {
  const NodalField positions{"Points", dim, space.mesh.positions};
  const VtkArray points{positions, needs_double(positions, space.sizes.shortest_edge)};
  std::vector<VtkArray> data;
  data.reserve(fields.size());
  for (const NodalField& field : fields) {
    data.push_back({field, needs_double(field)});
  }

  // Ranks without cells write no piece.
  const unsigned own_pieces = space.mesh.n_cells() > 0 ? 1 : 0;
  const unsigned piece = ranks::sum_before(own_pieces);
  std::vector<std::string> pieces(static_cast<unsigned>(ranks::sum(own_pieces)));
  for (unsigned i = 0; i < pieces.size(); ++i) {
    pieces[i] = stem + (pieces.size() == 1 ? "" : "." + std::to_string(i)) + ".vtu";
  }
  Frame frame{stem + (pieces.size() == 1 ? ".vtu" : ".pvtu"), {}};
  ranks::together([&] {
    if (own_pieces > 0) {
      replace_file(frame.written.emplace_back(folder / pieces[piece]),
                   piece_file(space, points, data, time));
    }
  });
  if (pieces.size() > 1) {
    ranks::on_root([&] {
      replace_file(frame.written.emplace_back(folder / frame.name),
                   list_file(pieces, points, data, time));
    });
  }
  return frame;
}

template Frame write_vtu(const Space<2>&, const std::vector<NodalField>&, double,
                         const std::filesystem::path&, const std::string&);
template Frame write_vtu(const Space<3>&, const std::vector<NodalField>&, double,
                         const std::filesystem::path&, const std::string&);

}  // namespace efflux
