#include <efflux/problem/cases.h>
#include <efflux/schemes/boundary_correction.h>
#include <efflux/schemes/classical.h>
#include <efflux/schemes/grad_div.h>
#include <efflux/simulation/registry.h>

namespace efflux {

Registry::Registry() {
  add_case<CustomCase>("custom");
  add_case<ManufacturedCase>("manufactured");
  add_case<CylinderCase>("cylinder");

  add_scheme<GradDivScheme>("grad-div");
  add_scheme<BoundaryCorrectionScheme>("boundary-correction");
  add_scheme<RotationalScheme>("rotational");
  add_scheme<StandardScheme>("standard");
}

}  // namespace efflux
