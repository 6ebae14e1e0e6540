#include <efflux/base/ranks.h>
#include <efflux/output/file.h>
#include <efflux/output/vtu.h>

#include <deal.II/base/data_out_base.h>

#include <sstream>

namespace efflux {
namespace {

namespace data_out = dealii::DataOutBase;

template <int dim>
std::vector<data_out::Patch<dim, dim>> patches_of(const LocalMesh<dim>& mesh,
                                                  const std::vector<NodalField>& fields,
                                                  unsigned n_components) {
  std::vector<data_out::Patch<dim, dim>> patches(mesh.n_cells());
  for (unsigned cell = 0; cell < mesh.n_cells(); ++cell) {
    data_out::Patch<dim, dim>& patch = patches[cell];
    patch.patch_index = cell;
    patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
    patch.n_subdivisions = 2;
    patch.points_are_available = true;
    patch.data.reinit(n_components + dim, n_points<dim>);
    for (unsigned i = 0; i < n_points<dim>; ++i) {
      const std::size_t node = mesh.velocity_nodes.of_cell(cell)[i];
      unsigned row = 0;
      for (const NodalField& field : fields) {
        for (unsigned c = 0; c < field.components; ++c) {
          patch.data(row++, i) = field.values[node * field.components + c];
        }
      }
      for (unsigned d = 0; d < dim; ++d) {
        patch.data(row++, i) = mesh.positions[node * dim + d];
      }
    }
  }
  return patches;
}

}  // namespace

template <int dim>
std::string write_vtu(const LocalMesh<dim>& mesh, const std::vector<NodalField>& fields,
                      double time, const std::filesystem::path& folder, const std::string& stem) {
  std::vector<std::string> names;
  std::vector<std::tuple<unsigned, unsigned, std::string,
                         dealii::DataComponentInterpretation::DataComponentInterpretation>>
      vectors;
  for (const NodalField& field : fields) {
    if (field.components > 1) {
      vectors.emplace_back(names.size(), names.size() + field.components - 1, field.name,
                           dealii::DataComponentInterpretation::component_is_part_of_vector);
    }
    names.insert(names.end(), field.components, field.name);
  }
  data_out::VtkFlags flags;
  flags.time = time;
  flags.print_date_and_time = false;
  flags.compression_level = data_out::VtkFlags::best_speed;
  flags.write_higher_order_cells = true;

  // Ranks without cells write no piece.
  const unsigned piece = ranks::sum_before(mesh.n_cells() > 0 ? 1 : 0);
  std::vector<std::string> pieces(static_cast<unsigned>(ranks::sum(mesh.n_cells() > 0 ? 1 : 0)));
  for (unsigned i = 0; i < pieces.size(); ++i) {
    pieces[i] = stem + (pieces.size() == 1 ? "" : "." + std::to_string(i)) + ".vtu";
  }
  ranks::together([&] {
    if (mesh.n_cells() > 0) {
      std::ostringstream text;
      data_out::write_vtu(patches_of(mesh, fields, names.size()), names, vectors, flags, text);
      replace_file(folder / pieces[piece], text.str());
    }
  });
  if (pieces.size() == 1) {
    return pieces.front();
  }
  ranks::on_root([&] {
    std::ostringstream text;
    data_out::write_pvtu_record(text, pieces, names, vectors, flags);
    replace_file(folder / (stem + ".pvtu"), text.str());
  });
  return stem + ".pvtu";
}

template std::string write_vtu(const LocalMesh<2>&, const std::vector<NodalField>&, double,
                               const std::filesystem::path&, const std::string&);
template std::string write_vtu(const LocalMesh<3>&, const std::vector<NodalField>&, double,
                               const std::filesystem::path&, const std::string&);

}  // namespace efflux
