#pragma once

#include <efflux/mesh/points.h>

#include <memory>
#include <optional>

namespace efflux::cad {

/// A curve or a surface of a CAD model, onto which points are projected. Lengths are the model's.
class Part {
 public:
  /// A curve's second parameter is 0.
  using Parameters = std::array<double, 2>;

  /// A point of the part that is nearest to some other point.
  struct Foot {
    Vector3 point;
    Parameters parameters;
  };

  virtual ~Part() = default;

  /// Returns the nearest point of the whole part.
  Foot foot(const Vector3& x) const;

  /// Returns the nearest point that is reached downhill from `start`. So it stays on that side of a
  /// thin body.
  Foot foot(const Vector3& x, const Parameters& start) const;

  /// Whether a foot lies inside the outline to which a surface is trimmed.
  virtual bool is_inside_outline(const Parameters& /*at*/) const { return true; }

  Vector3 lower, upper;            ///< the corners of a box round it
  double tolerance = 0;            ///< how far the model lets it miss its neighbours
  bool is_flat = false;            ///< a line or a plane
  std::vector<const Part*> edges;  ///< the curves of a surface's outline
  std::vector<const Part*> seams;  ///< those at which a free-form surface meets itself

 protected:
  /// The values that one parameter takes.
  struct Range {
    double first = 0;
    double last = 0;
    unsigned n_samples = 1;    ///< enough to find each valley of the distance to a point
    bool is_periodic = false;  ///< if so, a search may leave the range
  };

  struct Derivatives {
    Vector3 point;
    std::array<Vector3, 2> first;
    std::array<Vector3, 3> second;  ///< by uu, uv and vv
  };

  virtual Derivatives derivatives(const Parameters& at) const = 0;

  /// Returns the foot if a formula gives it.
  virtual std::optional<Foot> explicit_foot(const Vector3& /*x*/) const { return {}; }

  std::array<Range, 2> ranges_;

 private:
  Parameters sample(unsigned index) const;
  Parameters newton_step(const Derivatives& shape, const Vector3& x, const Parameters& at) const;

  mutable std::vector<Vector3> samples_;  ///< filled by the first search of the whole part
};

/// The curves and the surfaces of a CAD file.
struct Model {
  std::vector<std::unique_ptr<Part>> curves;
  std::vector<std::unique_ptr<Part>> surfaces;
};

}  // namespace efflux::cad
