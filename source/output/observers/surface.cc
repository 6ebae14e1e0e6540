#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/flow/motion/free_surface.h>
#include <efflux/output/formats/result_lines.h>
#include <efflux/output/observers/observer.h>

namespace efflux {
namespace {

/// Reports the volume under a free surface, if there is one.
template <int dim>
class SurfaceVolume : public Observer {
 public:
  explicit SurfaceVolume(const OutputContext<dim>& context) : flow_(context.flow) {}

  void finish(Summary& summary) override {
    const FreeSurface<dim>* const surface = flow_.surface();
    if (surface == nullptr) {
      return;
    }
    summary.add("volume", flow_.space.sizes.volume);
    if (surface->is_steady && !surface->has_given_volume()) {
      return;
    }
    const double drift = surface->volume_drift();
    const double restored = surface->restored_volume();
    summary.add("volume_drift", drift);
    summary.add("volume_restored", restored);
    summary.add("extra_steps", flow_.state().totals.find("surface/extra_parts").value_or(0));
    print_results(
        "Volume",
        {to_text(flow_.space.sizes.volume) + ", with a drift of " + to_text(drift, 2) + " of it" +
         (restored != 0 ? ", after " + to_text(restored, 2) + " was restored" : "")});
    if (const double lost = std::max(std::abs(drift), std::abs(restored)); lost > 0.01) {
      log::warning("the steps have changed the volume by " + to_text(100 * lost, 2) +
                   " %, so the surface may be off by as much. Shorten Time/Time step.");
    }
  }

 private:
  const Flow<dim>& flow_;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_surface(const OutputContext<dim>& context) {
  return std::make_unique<SurfaceVolume<dim>>(context);
}

template std::unique_ptr<Observer> observe_surface(const OutputContext<2>&);
template std::unique_ptr<Observer> observe_surface(const OutputContext<3>&);

}  // namespace efflux
