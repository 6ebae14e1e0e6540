#include <efflux/base/file.h>
#include <efflux/base/ranks.h>
#include <efflux/output/formats/frame_series.h>
#include <efflux/output/formats/tables.h>
#include <efflux/output/measures/nodal_fields.h>
#include <efflux/output/modes.h>

namespace efflux {

template <int dim>
void write_modes(const std::vector<Mode>& modes, const Space<dim>& space,
                 const Problem<dim>& problem, const std::filesystem::path& folder) {
  Fluid fluid = problem.fluid;
  fluid.viscosity_law = {};  // a mode has no viscosity of its own

  Ledger of_series;
  FrameSeries series(of_series, "modes", "mode");
  series.open(folder / "modes");
  std::string table = "growth_rate,angular_frequency,residual\n";
  for (std::size_t index = 0; index < modes.size(); ++index) {
    const auto& [eigenvalue, residual, shape] = modes[index];
    std::vector<NodalField> fields;
    for (unsigned part = 0; part < shape.size(); ++part) {
      const ScalarVectors scalars = addresses_of(shape[part].scalars);
      std::vector<NodalField> of_part =
          velocity_and_scalars(problem, shape[part].velocity, scalars);
      of_part.push_back(nodal_pressure(space, fluid, shape[part].pressure, "pressure"));
      of_part.push_back(derived_fields(space, fluid, shape[part].velocity, scalars).front());
      for (NodalField& field : of_part) {
        field.name += part == 0 ? "" : "_imaginary";
        fields.push_back(std::move(field));
      }
    }
    series.add(vtk_cells(space), {"Points", dim, space.geometry.positions},
               space.sizes.shortest_edge, fields, index + 1);
    table += csv_number(eigenvalue.real()) + ',' + csv_number(eigenvalue.imag()) + ',' +
             csv_number(residual) + '\n';
  }
  ranks::on_root([&] { replace_file(folder / "eigenvalues.csv", table); });
}

template void write_modes(const std::vector<Mode>&, const Space<2>&, const Problem<2>&,
                          const std::filesystem::path&);
template void write_modes(const std::vector<Mode>&, const Space<3>&, const Problem<3>&,
                          const std::filesystem::path&);

}  // namespace efflux
