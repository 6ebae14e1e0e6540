#pragma once

namespace efflux {

/// Turns SIGTERM, SIGINT and SIGUSR1 into a request to stop after the current step.
void catch_stop_signals();

/// The signal that this rank has received, or 0.
int stop_signal();

/// Since the process began.
double wall_seconds();

}  // namespace efflux
