#include <efflux/boundaries/given_flow_rate.h>
#include <efflux/boundaries/given_pressure.h>
#include <efflux/boundaries/given_traction.h>
#include <efflux/boundaries/given_velocity.h>
#include <efflux/boundaries/windkessel_outlet.h>
#include <efflux/boundaries/without_data.h>
#include <efflux/problem/cases.h>
#include <efflux/schemes/boundary_correction.h>
#include <efflux/schemes/classical.h>
#include <efflux/schemes/grad_div.h>
#include <efflux/schemes/integrators/consistent_splitting.h>
#include <efflux/simulation/parts.h>

namespace efflux {

Registry::Registry() : parts(std::make_shared<Parts>()) {
  add_case<CustomCase>("custom");
  add_case<ManufacturedCase>("manufactured");
  add_case<CylinderCase>("cylinder");

  add_scheme<GradDivScheme>("grad-div");
  add_scheme<BoundaryCorrectionScheme>("boundary-correction");
  add_scheme<RotationalScheme>("rotational");
  add_scheme<StandardScheme>("standard");
  parts->add_integrator<CoupledStep>("coupled");
  parts->add_integrator<ConsistentSplitting>("consistent");

  parts->add_boundary_model<NoSlip>("no-slip");
  parts->add_boundary_model<GivenVelocity>("velocity");
  parts->add_boundary_model<Slip>("slip");
  parts->add_boundary_model<GivenTraction>("traction");
  parts->add_boundary_model<GivenPressure>("pressure");
  parts->add_boundary_model<Outflow>("outflow");
  parts->add_boundary_model<Periodic>("periodic");
  parts->add_boundary_model<GivenFlowRate, FlowRateKeys>("flow-rate");
  parts->add_boundary_model<WindkesselOutlet, WindkesselKeys>("windkessel");
}

}  // namespace efflux
