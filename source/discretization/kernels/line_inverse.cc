#include <efflux/discretization/elements/lagrange_table.h>
#include <efflux/discretization/kernels/line_inverse.h>

#include <deal.II/base/quadrature_lib.h>

namespace efflux {

template <unsigned n>
LineForms<n>::LineForms() {
  const dealii::QGauss<1> gauss(n);
  const dealii::QGaussLobatto<1> nodes(n);
  const auto values = lagrange_table(nodes.get_points(), gauss.get_points());
  const auto slopes = lagrange_table(nodes.get_points(), gauss.get_points(), 1);
  std::array<double, n> row_sums{};
  for (unsigned k = 0; k < n * n; ++k) {
    const auto integral = [&](const auto& test, const auto& trial) {
      double sum = 0;
      for (unsigned q = 0; q < n; ++q) {
        sum += gauss.weight(q) * test(q, k / n) * trial(q, k % n);
      }
      return sum;
    };
    mass_[k] = integral(values, values);
    stiffness_[k] = integral(slopes, slopes);
    convection_[k] = (integral(values, slopes) - integral(slopes, values)) / 2;
    row_sums[k / n] += std::abs(mass_[k]);
  }
  for (unsigned i = 0; i < row_masses.size(); ++i) {
    row_masses[i] = row_sums[i % n] * row_sums[i / n % n] * row_sums[i / n / n];
  }
}

template class LineForms<3>;
template class LineForms<4>;
template class LineForms<5>;

}  // namespace efflux
