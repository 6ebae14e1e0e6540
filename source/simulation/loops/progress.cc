#include <efflux/base/log.h>
#include <efflux/simulation/loops/progress.h>

#include <boost/format.hpp>

#include <algorithm>
#include <cmath>

namespace efflux {

void Progress::report(std::size_t step, double time, double cfl, unsigned iterations) {
  const double done = (time - start_) / (end_ - start_);
  const int tenths = static_cast<int>(10 * done + 1e-9);
  const double seconds = watch_.seconds();
  if (tenths == tenths_shown_ && seconds - shown_at_ < (log::is_terminal() ? 0.2 : 60)) {
    return;
  }
  tenths_shown_ = tenths;
  shown_at_ = seconds;
  const long left = std::lround(std::min(seconds * (1 - done) / done, 1e9));
  log::status(str(
      boost::format("%3.0f%%  step %-7d t = %-9.5g CFL %-6.3g %3d iterations  %d:%02d:%02d left") %
      (100 * time / end_) % step % time % cfl % iterations % (left / 3600) % (left / 60 % 60) %
      (left % 60)));
}

}  // namespace efflux
