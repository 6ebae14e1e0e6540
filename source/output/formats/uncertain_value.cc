#include <efflux/base/text.h>
#include <efflux/output/formats/uncertain_value.h>

#include <boost/format.hpp>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace efflux {
namespace {

std::string scientific(double number, int digits) {
  return str(boost::format("%." + std::to_string(digits - 1) + "e") % number);
}

/// The power of ten of the leading digit, once the number has been rounded to so many digits.
int leading_place(double number, int digits) {
  const std::string text = scientific(number, digits);
  return std::stoi(text.substr(text.find('e') + 1));
}

/// Keeps trailing zeros, since they tell how much is known.
std::string rounded_at_place(double value, int place) {
  constexpr int most_digits = 15;
  const auto digits_of = [&](double number) {
    return std::clamp(leading_place(number, most_digits) - place + 1, 1, most_digits);
  };
  // First, since 9.996 gains a digit as it becomes 10.00.
  const double rounded = std::strtod(scientific(value, digits_of(value)).c_str(), nullptr);
  std::string text = str(boost::format("%#." + std::to_string(digits_of(rounded)) + "g") % rounded);
  const std::size_t point = text.find('.');
  if (point != std::string::npos && (point + 1 == text.size() || text[point + 1] == 'e')) {
    text.erase(point, 1);
  }
  return text;
}

}  // namespace

std::string error_text(double error) {
  if (!std::isfinite(error)) {
    return "unknown";
  }
  return error == 0 ? "0" : str(boost::format("%+.1e") % error);
}

std::string with_error(double value, double error, double doubt) {
  const double size = std::abs(error) < doubt ? doubt : error;
  const auto has_digits = [](double number) { return std::isfinite(number) && number != 0; };
  return (has_digits(value) && has_digits(size) ? rounded_at_place(value, leading_place(size, 2))
                                                : to_text(value + 0.0, 8)) +
         ", error " + error_text(error);
}

}  // namespace efflux
