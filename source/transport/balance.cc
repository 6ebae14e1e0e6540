#include <efflux/transport/balance.h>

namespace efflux {

Balance::Balance(Ledger& totals, const std::string& prefix, unsigned n_patches)
    : initial_(totals.number(prefix + "/initial")),
      production_(totals.number(prefix + "/production")),
      restored_(totals.number(prefix + "/restored")),
      entered_(totals, prefix + "/entered/"),
      left_(totals, prefix + "/left/"),
      produced_(totals, prefix + "/produced/") {
  const auto entry = [&](const char* key, unsigned index) {
    return &totals.number(prefix + key + std::to_string(index));
  };
  for (unsigned patch = 0; patch < n_patches; ++patch) {
    carried_.push_back(entry("/carried/", patch));
    diffused_.push_back(entry("/diffused/", patch));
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

void Balance::add_step(const Bdf& bdf) {
  const Flows now = rates();
  entered_.add_step(bdf, now.entered);
  left_.add_step(bdf, now.left);
  produced_.add_step(bdf, now.produced);
}

void Balance::add_given_step(double amount) {
  entered_.add_level(entered_.value());
  left_.add_level(left_.value());
  produced_.add_level(produced_.value() + amount - expected_amount());
}

}  // namespace efflux
