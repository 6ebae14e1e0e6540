#include <efflux/base/stopwatch.h>
#include <efflux/simulation/loops/stop_request.h>

#include <atomic>
#include <csignal>

namespace efflux {
namespace {

std::atomic<int> received_signal = 0;
const Stopwatch since_launch;

}  // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = [](int signal) { received_signal = signal; };
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGTERM, SIGINT, SIGUSR1}) {
    sigaction(signal, &action, nullptr);
  }
  // Past a file size limit, let the write fail and be reported.
  std::signal(SIGXFSZ, SIG_IGN);
}

KeptHangup::KeptHangup() {
  sigaction(SIGHUP, nullptr, &action_);
  sigset_t hangup;
  sigemptyset(&hangup);
  sigaddset(&hangup, SIGHUP);
  pthread_sigmask(SIG_BLOCK, &hangup, &mask_);
}

KeptHangup::~KeptHangup() {
  sigaction(SIGHUP, &action_, nullptr);
  pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
}

int stop_signal() {
  return received_signal;
}

double wall_seconds() {
  return since_launch.seconds();
}

}  // namespace efflux
