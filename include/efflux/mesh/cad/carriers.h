#pragma once

#include <efflux/base/error.h>
#include <efflux/mesh/cad/cad_part.h>

#include <map>

namespace efflux::cad {

/// Relates the mesh's coordinates to the model's.
struct Frame {
  double unit = 1;    ///< the mesh's unit of length, in the model's
  double height = 0;  ///< the model's z of a 2D mesh

  Vector3 to_model(const Vector3& x) const { return unit * x + as_vector({0, 0, height}); }
  Vector3 to_mesh(const Vector3& x) const { return (x - as_vector({0, 0, height})) / unit; }
};

/// The part on which a vertex, an edge or a face of the mesh's boundary belongs.
struct Carrier {
  const Part* part = nullptr;
  Part::Parameters start{};  ///< of its middle
};

/// The carriers of the mesh's boundary, by vertex_key. An edge between two surfaces has their
/// common curve, so it stays sharp. A vertex where curves meet has none.
using Carriers = std::map<std::array<unsigned, 4>, Carrier>;

/// Reports that the mesh, in the frame that was tried, was not made from the model.
struct Mismatch : InputError {
  using InputError::InputError;
};

/// Finds the carriers. `size` is the diagonal of the mesh. Throws a Mismatch or another InputError,
/// with the cause alone.
Carriers find_carriers(const CoarseMesh& mesh, const Model& model, const Frame& frame, double size);

/// "(0.15, 0.2)"
std::string place_text(const Vector3& x, unsigned dimension);

}  // namespace efflux::cad
