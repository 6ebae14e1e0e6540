// Measures what one core can do, as JSON: the limits against which `make benchmark` sets the
// velocity operator.
#include <efflux/base/stopwatch.h>
#include <efflux/base/vector.h>

#include <array>
#include <iostream>

namespace {

using efflux::Simd;

volatile double sink = 1;  // keeps the compiler from folding the loops away

template <typename Work>
double best_rate(double amount, const Work& work) {
  double best = 0;
  for (unsigned trial = 0; trial < 7; ++trial) {
    const efflux::Stopwatch watch;
    work();
    best = std::max(best, amount / watch.seconds());
  }
  return best;
}

double flops_per_second() {
  constexpr unsigned chains = 12;
  constexpr unsigned rounds = 20000000;
  return best_rate(2.0 * efflux::simd_width * chains * rounds, [] {
    std::array<Simd, chains> sums{};
    for (Simd& sum : sums) {
      sum += double{sink};
    }
    const double factor = 0.5 * sink;
    for (unsigned round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
      for (Simd& sum : sums) {
        sum = sum * factor + factor;
      }
    }
    for (const Simd& sum : sums) {
      sink = efflux::lane_max(sum);
    }
  });
}

double bytes_per_second(std::size_t bytes) {
  const efflux::Vector x(bytes / sizeof(double), 1.0);
  const std::size_t half = x.size() / 2;
  const std::size_t passes = 1 + 1000000000 / bytes;
  return best_rate(static_cast<double>(passes * bytes), [&] {
    for (std::size_t pass = 0; pass < passes; ++pass) {
      sink = efflux::dot(x.data(), x.data() + half, half - pass % 2) > 0 ? 1 : 2;
    }
  });
}

}  // namespace

int main() {
  std::cout << R"({"flops": )" << flops_per_second() << R"(, "cache_bytes": )"
            << bytes_per_second(4 << 20) << R"(, "memory_bytes": )" << bytes_per_second(512 << 20)
            << "}\n";
}
