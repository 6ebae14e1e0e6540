#pragma once

namespace efflux {

/// gamma = weight h |u| in the term gamma (div u, div v), cell by cell. With it comes
/// streamline diffusion in the cells that fluid enters at a given pressure.
struct DivergencePenalty {
  double weight = 0;
  /// Above 0, both fade out in cells whose Reynolds number h |u| / nu is below this.
  double fading_reynolds = 0;
};

}  // namespace efflux
