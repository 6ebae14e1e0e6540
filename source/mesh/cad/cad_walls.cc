#include <efflux/mesh/cad/cad_walls.h>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/mesh/cad/bent_chart.h>
#include <efflux/mesh/cad/step_file.h>

#include <Standard_Failure.hxx>

#include <algorithm>
#include <cmath>

namespace efflux {
namespace cad {
namespace {

/// The least box round some points.
struct Extent {
  Vector3 lower = as_vector({HUGE_VAL, HUGE_VAL, HUGE_VAL});
  Vector3 upper = -lower;

  void add(const Vector3& x) {
    for (unsigned d = 0; d < 3; ++d) {
      lower[d] = std::min(lower[d], x[d]);
      upper[d] = std::max(upper[d], x[d]);
    }
  }

  double diagonal() const { return (upper - lower).norm(); }
};

double diagonal_of(const CoarseMesh& mesh) {
  Extent extent;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (unsigned v = 0; v < kind_of(mesh).n_vertices(); ++v) {
      extent.add(as_vector(mesh.chart(cell, kind_of(mesh).vertex(v))));
    }
  }
  return extent.diagonal();
}

/// The mesh's place in the model.
struct Fit {
  Frame frame;
  std::string unit;
  Carriers carriers;
};

/// A mesh file does not give its unit, and meshers convert to one of their own. So the usual ones
/// are tried, beginning with that which makes the sizes most alike.
Fit fit_to_model(const CoarseMesh& mesh, const Model& model, double size) {
  const auto& walls = mesh.dimension == 2 ? model.curves : model.surfaces;
  if (walls.empty()) {
    throw InputError(std::string("the file has no ") +
                     (mesh.dimension == 2 ? "curves" : "surfaces"));
  }
  Extent extent;
  for (const auto& part : walls) {
    extent.add(part->lower);
    extent.add(part->upper);
  }
  const bool is_sheet =
      mesh.dimension == 2 && extent.upper[2] - extent.lower[2] < 1e-3 * extent.diagonal();
  const double height = is_sheet ? (extent.lower[2] + extent.upper[2]) / 2 : 0;

  std::vector<std::pair<double, std::string>> units{{1, "millimetres"},    {1000, "metres"},
                                                    {10, "centimetres"},   {25.4, "inches"},
                                                    {1e-3, "micrometres"}, {304.8, "feet"}};
  const auto misfit = [&](double unit) {
    return std::abs(std::log(unit * size / extent.diagonal()));
  };
  std::sort(units.begin(), units.end(),
            [&](const auto& a, const auto& b) { return misfit(a.first) < misfit(b.first); });
  std::string cause;
  for (const auto& [unit, name] : units) {
    try {
      return {{unit, height}, name, find_carriers(mesh, model, {unit, height}, size)};
    } catch (const Mismatch& error) {
      if (cause.empty()) {
        cause = "with the mesh in " + name + ", " + error.what();
      }
    }
  }
  throw InputError("it does not match " + mesh.source + ": " + cause +
                   "; no other usual unit fits either");
}

/// They keep off the sides, since the Jacobian rightly vanishes between two sides that lie on one
/// smooth wall.
std::vector<Vector3> jacobian_samples(const CellKind& kind) {
  const unsigned n = kind.is_simplex ? 4 : 3;
  const Vector3 centre = unit_centre(kind, all_vertices(kind));
  std::vector<Vector3> samples;
  for (unsigned i = 0; i < (kind.dimension == 3 ? n * n * n : n * n); ++i) {
    const std::array<unsigned, 3> place{i % n, i / n % n, i / n / n};
    if (!kind.is_simplex || place[0] + place[1] + place[2] < n) {
      samples.push_back(0.99 * Vector3({1.0 * place[0], 1.0 * place[1], 1.0 * place[2]}) /
                            (n - 1.0) +
                        0.01 * centre);
    }
  }
  return samples;
}

void check_not_inverted(const CoarseMesh& mesh, std::size_t cell,
                        const std::vector<Vector3>& samples) {
  for (const Vector3& unit : samples) {
    const Vector3 x = chart_point(mesh, cell, unit);
    dealii::Tensor<2, 3> tangents;
    tangents[2][2] = 1;
    for (unsigned d = 0; d < mesh.dimension; ++d) {
      Vector3 ahead = unit;
      ahead[d] += 1e-4;
      tangents[d] = chart_point(mesh, cell, ahead) - x;
    }
    if (!(determinant(tangents) > 0)) {
      throw InputError("bending " + mesh.source + " to its walls turns the cell at " +
                       place_text(x, mesh.dimension) +
                       " inside out; use smaller faces or thicker cells there, or a second-order "
                       "mesh with Mesh.HighOrderOptimize = 2");
    }
  }
}

}  // namespace
}  // namespace cad

void bend_to_cad_walls(CoarseMesh& mesh, const std::string& bytes, const std::string& file_name,
                       unsigned share, unsigned n_shares) {
  try {
    cad::Model model = cad::parse_step(bytes);
    const double size = cad::diagonal_of(mesh);
    const cad::Fit fit = cad::fit_to_model(mesh, model, size);
    const auto bent =
        std::make_shared<cad::BentChart>(mesh, std::move(model), fit.frame, fit.carriers, size);
    mesh.chart = [bent](std::size_t cell, const Coordinates& unit) {
      return bent->point(cell, unit);
    };
    const std::vector<Vector3> samples = cad::jacobian_samples(kind_of(mesh));
    const std::size_t n_cells = mesh.cells.size();
    for (std::size_t cell = n_cells * share / n_shares; cell < n_cells * (share + 1) / n_shares;
         ++cell) {
      if (bent->bends(cell)) {
        cad::check_not_inverted(mesh, cell, samples);
      }
    }
    mesh.notes.push_back("the boundary follows " + file_name + ", with the mesh in " + fit.unit);
  } catch (const InputError& error) {
    throw InputError(file_name + ": " + error.what());
  } catch (const Standard_Failure& failure) {
    throw InputError(
        file_name + ": OpenCASCADE cannot use its shapes: " +
        trimmed(std::string(failure.DynamicType()->Name()) + " " + failure.GetMessageString()));
  }
}

}  // namespace efflux
