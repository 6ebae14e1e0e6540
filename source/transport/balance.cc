#include <efflux/transport/balance.h>

namespace efflux {

Balance::Balance(Ledger& totals, const std::string& prefix, unsigned n_patches)
    : initial_(totals.number(prefix + "/initial")),
      production_(totals.number(prefix + "/production")),
      restored_(totals.number(prefix + "/restored")) {
  const auto entry = [&](const char* key, unsigned index) {
    return &totals.number(prefix + key + std::to_string(index));
  };
  for (unsigned patch = 0; patch < n_patches; ++patch) {
    carried_.push_back(entry("/carried/", patch));
    diffused_.push_back(entry("/diffused/", patch));
  }
  for (unsigned level = 0; level < highest_order; ++level) {
    entered_[level] = entry("/entered/", level);
    left_[level] = entry("/left/", level);
    produced_[level] = entry("/produced/", level);
  }
}

void Balance::start(double amount) {
  initial_ = amount;
}

void Balance::set_rates(const std::vector<double>& carried, const std::vector<double>& diffused,
                        double production) {
  for (std::size_t patch = 0; patch < carried_.size(); ++patch) {
    *carried_[patch] = carried[patch];
    *diffused_[patch] = diffused[patch];
  }
  production_ = production;
}

Balance::Flows Balance::rates() const {
  Flows flows{0, 0, production_};
  for (unsigned patch = 0; patch < carried_.size(); ++patch) {
    const double outward = carried(patch) + diffused(patch);
    (outward < 0 ? flows.entered : flows.left) += std::abs(outward);
  }
  return flows;
}

void Balance::push(const History& history, double newest) {
  for (double* level : history) {
    std::swap(*level, newest);
  }
}

void Balance::add_step(const Bdf& bdf) {
  const auto integrate = [&](const History& history, double rate) {
    for (std::size_t level = 0; level < bdf.history.size(); ++level) {
      rate += bdf.history[level] * *history[level];
    }
    push(history, rate / bdf.leading);
  };
  const Flows now = rates();
  integrate(entered_, now.entered);
  integrate(left_, now.left);
  integrate(produced_, now.produced);
}

void Balance::add_given_step(double amount) {
  push(entered_, *entered_[0]);
  push(left_, *left_[0]);
  push(produced_, *produced_[0] + amount - expected_amount());
}

}  // namespace efflux
