// Efflux with a further term, two boundary models, an observer and an integrator.
#include "dissipation.h"
#include "fan_inlet.h"
#include "iterated_correction.h"
#include "long_tube.h"
#include "porous_drag.h"

#include <efflux/simulation/driver.h>

int main(int argc, char** argv) {
  efflux::Registry registry;
  registry.add_term<PorousDrag>();
  registry.add_section<PorousKeys>("Porous medium");
  registry.add_boundary_model<TubeOutlet, TubeKeys>("tube");
  registry.add_boundary_model<FanInlet, FanKeys>("fan");
  registry.add_observer<Dissipation>();
  registry.add_section<DissipationKeys>("Dissipation");
  registry.add_integrator<IteratedCorrection>("iterated");
  return efflux::run(argc, argv, registry);
}
