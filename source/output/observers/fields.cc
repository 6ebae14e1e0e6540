#include <efflux/base/ranks.h>
#include <efflux/output/formats/frame_series.h>
#include <efflux/output/measures/nodal_fields.h>
#include <efflux/output/observers/averages.h>

namespace efflux {
namespace {

/// The VTU files of the whole flow, and of the walls alone.
template <int dim>
class Fields : public Observer {
 public:
  explicit Fields(const OutputContext<dim>& context)
      : context_(context),
        walls_(context.space, context.flow.fluid(), context.end_time),
        writes_walls_(context.settings.walls && ranks::sum(walls_.faces.size()) > 0),
        series_(context.ledger, "frames", "solution"),
        wall_series_(context.ledger, "wall_frames", "walls") {
    if (context.settings.section.is_set("Average from")) {
      averages_.emplace(context, walls_);
    }
  }

  void begin() override {
    series_.open(context_.folder);
    wall_series_.open(context_.folder / "walls");
    if (averages_) {
      averages_->begin();
    }
    if (context_.settings.interval > 0 && series_.empty()) {
      write_frame();
    }
  }

  void after_step() override {
    if (averages_) {
      averages_->after_step();
    }
    if (has_passed_multiple(context_.flow.state(), context_.settings.interval)) {
      write_frame();
    }
  }

  void before_checkpoint() override {
    wall_series_.sync();
    series_.sync();
  }

  void finish(Summary& summary) override {
    const bool has_averages = averages_ && averages_->span() > 0;
    if ((context_.settings.interval > 0 || has_averages) &&
        series_.last_time() != context_.flow.state().time) {
      write_frame();
    }
    if (has_averages) {
      summary.add("averaged_over", averages_->span());
    }
  }

 private:
  void write_frame() {
    const Flow<dim>& flow = context_.flow;
    const Space<dim>& space = context_.space;
    const Fluid& fluid = flow.fluid();
    std::vector<NodalField> fields =
        velocity_and_scalars(context_.problem, flow.velocity(), flow.scalars());
    fields.insert(fields.begin() + 1,
                  {nodal_pressure(space, fluid, flow.reported_pressure(), "pressure"),
                   walls_.shear_stress(flow.velocity(), flow.scalars())});
    const auto append = [&](std::vector<NodalField> more) {
      std::move(more.begin(), more.end(), std::back_inserter(fields));
    };
    if (averages_) {
      append(averages_->fields());
    }
    const NodalField positions{"Points", dim, space.geometry.positions};
    if (writes_walls_) {
      wall_series_.add(vtk_faces(space, walls_.faces), positions, space.sizes.shortest_edge, fields,
                       flow.state().time);
    }
    append(derived_fields(space, fluid, flow.velocity(), flow.scalars()));
    if (context_.cell_errors) {
      fields.push_back(nodal_mean_of_cells(space, context_.cell_errors(), "error_indicator"));
    }
    series_.add(vtk_cells(space), positions, space.sizes.shortest_edge, fields, flow.state().time);
  }

  OutputContext<dim> context_;
  const Walls<dim> walls_;
  const bool writes_walls_;
  std::optional<Averages<dim>> averages_;
  FrameSeries series_;
  FrameSeries wall_series_;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_fields(const OutputContext<dim>& context) {
  return std::make_unique<Fields<dim>>(context);
}

template std::unique_ptr<Observer> observe_fields(const OutputContext<2>&);
template std::unique_ptr<Observer> observe_fields(const OutputContext<3>&);

}  // namespace efflux
