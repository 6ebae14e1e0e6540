#include <efflux/base/ranks.h>
#include <efflux/output/directory.h>
#include <efflux/output/observer.h>
#include <efflux/output/vtu.h>

namespace efflux {
namespace {

/// The series of VTU files, and solution.pvd, which lists them.
template <int dim>
class Fields : public Observer {
 public:
  explicit Fields(const OutputContext<dim>& context)
      : context_(context),
        n_frames_(context.ledger.number("frames/count")),
        last_time_(context.ledger.number("frames/last_time", -1)),
        entries_(context.ledger.texts["frames/entries"]) {}

  void begin() override {
    if (n_frames_ > 0) {
      write_list();
    }
    remove_later_frames();
    if (context_.settings.interval > 0 && n_frames_ == 0) {
      write_frame();
    }
  }

  void after_step() override {
    if (has_passed_multiple(context_.flow.state(), context_.settings.interval)) {
      write_frame();
    }
  }

  void before_checkpoint() override {
    ranks::together([&] {
      for (const std::filesystem::path& path : unsynced_) {
        sync_path(path);
      }
      if (!unsynced_.empty()) {
        sync_path(context_.folder);
      }
    });
    unsynced_.clear();
  }

  void finish(Summary& /*summary*/) override {
    if (context_.settings.interval > 0 && last_time_ != context_.flow.state().time) {
      write_frame();
    }
  }

 private:
  void write_frame() {
    const Flow<dim>& flow = context_.flow;
    const std::string number = std::to_string(static_cast<std::size_t>(n_frames_));
    const std::string padding(5 - std::min<std::size_t>(5, number.size()), '0');
    const auto [file, written] =
        write_vtu(context_.space,
                  nodal_fields(context_.space, context_.problem.fluid.viscosity, flow.velocity(),
                               flow.reported_pressure()),
                  flow.state().time, context_.folder, "solution-" + padding + number);
    unsynced_.insert(unsynced_.end(), written.begin(), written.end());
    ++n_frames_;
    last_time_ = flow.state().time;
    entries_ +=
        "    <DataSet timestep=\"" + csv_number(last_time_) + "\" file=\"" + file + "\"/>\n";
    write_list();
  }

  void write_list() const {
    ranks::on_root([&] {
      replace_file(context_.folder / "solution.pvd",
                   "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n"
                   "  <Collection>\n" +
                       entries_ + "  </Collection>\n</VTKFile>\n");
    });
  }

  /// A resumed run writes again what came after its checkpoint, perhaps in other pieces.
  void remove_later_frames() const {
    change_files([&] {
      for (const auto& entry : std::filesystem::directory_iterator(context_.folder)) {
        const std::string name = entry.path().filename();
        if (const auto frame = frame_number(name); frame && *frame >= n_frames_) {
          std::filesystem::remove(entry.path());
        }
      }
    });
  }

  OutputContext<dim> context_;
  double& n_frames_;
  double& last_time_;
  std::string& entries_;
  std::vector<std::filesystem::path> unsynced_;  ///< this rank's files
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_fields(const OutputContext<dim>& context) {
  return std::make_unique<Fields<dim>>(context);
}

template std::unique_ptr<Observer> observe_fields(const OutputContext<2>&);
template std::unique_ptr<Observer> observe_fields(const OutputContext<3>&);

}  // namespace efflux
