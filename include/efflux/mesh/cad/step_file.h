#pragma once

#include <efflux/mesh/cad/cad_part.h>

#include <string>

namespace efflux::cad {

/// Returns the model in the bytes of a STEP file, in millimetres whatever the file's unit. Throws
/// an InputError with the cause alone.
Model parse_step(const std::string& bytes);

}  // namespace efflux::cad
