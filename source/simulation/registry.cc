#include <efflux/boundaries/free_surface.h>
#include <efflux/boundaries/given_flow_rate.h>
#include <efflux/boundaries/given_pressure.h>
#include <efflux/boundaries/given_traction.h>
#include <efflux/boundaries/given_velocity.h>
#include <efflux/boundaries/walls.h>
#include <efflux/boundaries/windkessel.h>
#include <efflux/boundaries/without_data.h>
#include <efflux/problem/cases.h>
#include <efflux/schemes/boundary_correction.h>
#include <efflux/schemes/classical.h>
#include <efflux/schemes/grad_div.h>
#include <efflux/schemes/integrators/consistent_splitting.h>
#include <efflux/simulation/registry.h>

#include <algorithm>

namespace efflux {

Registry::Registry() {
  add_case<CustomCase>("custom");
  add_case<ManufacturedCase>("manufactured");
  add_case<CylinderCase>("cylinder");

  add_scheme<GradDivScheme>("grad-div");
  add_scheme<BoundaryCorrectionScheme>("boundary-correction");
  add_scheme<RotationalScheme>("rotational");
  add_scheme<StandardScheme>("standard");
  integrators["coupled"] = Makers<Integrator, IntegratorContext>::of<CoupledStep>();
  integrators["consistent"] = Makers<Integrator, IntegratorContext>::of<ConsistentSplitting>();

  add_boundary_model<NoSlip, NoSlipKeys>("no-slip");
  add_boundary_model<GivenVelocity>("velocity");
  add_boundary_model<Slip, SlipKeys>("slip");
  add_boundary_model<GivenTraction>("traction");
  add_boundary_model<GivenPressure>("pressure");
  add_boundary_model<Outflow>("outflow");
  add_boundary_model<Periodic>("periodic");
  add_boundary_model<GivenFlowRate, FlowRateKeys>("flow-rate");
  add_boundary_model<WindkesselOutlet, WindkesselKeys>("windkessel");
  add_boundary_model<FreeSurfaceModel, FreeSurfaceKeys>("free-surface");
}

auto Registry::boundary_model(const std::string& name) const -> const NamedModel& {
  return *std::find_if(boundary_models.rbegin(), boundary_models.rend(),
                       [&](const NamedModel& model) { return model.name == name; });
}

}  // namespace efflux
