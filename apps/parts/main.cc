// Efflux with one more part of each kind. These use headers that are no public API.
#include "darcy_drag.h"
#include "dissipation_observer.h"
#include "iterated_correction.h"
#include "resistance_outlet.h"

#include <efflux/simulation/driver.h>

int main(int argc, char** argv) {
  using namespace efflux;
  const Registry registry;
  Parts& parts = *registry.parts;
  parts.add_term<DarcyDrag>();
  parts.add_section<DarcyKeys>("Porous medium");
  parts.add_boundary_model<ResistanceOutlet, ResistanceKeys>("resistance");
  parts.add_observer<DissipationObserver>();
  parts.add_integrator<IteratedCorrection>("iterated");
  return run(argc, argv, registry);
}
