#pragma once

#include <efflux/state/running_integral.h>
#include <efflux/state/state.h>

namespace efflux {

/// The accounts of one scalar, which live in the state's totals: the rates of its last level, and
/// their integrals by the run's own backward differences.
class Balance {
 public:
  Balance(Ledger& totals, const std::string& prefix, unsigned n_patches);

  /// Per unit time, or summed over the run.
  struct Flows {
    double entered = 0;  ///< through the patches that have a net inflow
    double left = 0;
    double produced = 0;

    double net() const { return entered - left + produced; }
    double gross() const { return std::max({entered, left, std::abs(produced)}); }
  };

  /// At time 0.
  void start(double amount);
  /// Outward, for each patch.
  void set_rates(const std::vector<double>& carried, const std::vector<double>& diffused,
                 double production);
  /// Adds the step that has those rates.
  void add_step(const Bdf& bdf);
  /// Adds a step to a level that was given. Its change counts as produced.
  void add_given_step(double amount);

  double carried(unsigned patch) const { return *carried_[patch]; }
  double diffused(unsigned patch) const { return *diffused_[patch]; }
  Flows rates() const;
  Flows totals() const { return {entered_.value(), left_.value(), produced_.value()}; }
  /// What has been added to the scalar to close the accounts, over the run.
  double restored() const { return restored_; }
  void add_restored(double amount) { restored_ += amount; }
  double initial_amount() const { return initial_; }
  /// What the domain should hold.
  double expected_amount() const { return initial_ + totals().net(); }

 private:
  double& initial_;
  double& production_;
  double& restored_;
  std::vector<double*> carried_;
  std::vector<double*> diffused_;
  RunningIntegral entered_;
  RunningIntegral left_;
  RunningIntegral produced_;
};

}  // namespace efflux
