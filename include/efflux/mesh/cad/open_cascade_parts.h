#pragma once

#include <efflux/mesh/cad/cad_part.h>

class TopoDS_Shape;

namespace efflux::cad {

/// Returns a part for each edge and each face of an OpenCASCADE shape.
Model parts_of(const TopoDS_Shape& shape);

}  // namespace efflux::cad
