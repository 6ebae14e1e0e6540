#pragma once

#include <csignal>

namespace efflux {

/// Turns SIGTERM, SIGINT and SIGUSR1 into a request to stop after the current step.
void catch_stop_signals();

/// Holds SIGHUP back while it lives, and then treats it as before. deal.II's start-up resets that
/// signal, which would undo nohup.
class KeptHangup {
 public:
  KeptHangup();
  KeptHangup(const KeptHangup&) = delete;
  KeptHangup& operator=(const KeptHangup&) = delete;
  ~KeptHangup();

 private:
  struct sigaction action_ {};
  sigset_t mask_{};
};

/// The signal that this rank has received, or 0.
int stop_signal();

/// Since the process began.
double wall_seconds();

}  // namespace efflux
