#pragma once

#include <string>

namespace efflux {

/// An error with its sign and two digits, as in "+2.3e-04". It is "0" or "unknown" if it has none.
std::string error_text(double error);

/// "5.5793, error +2.3e-04", where `error` is the exact value less ours. The value is rounded at
/// the error's leading digit, but keeps one digit of its own. It has eight if the error is 0 or not
/// finite. If the error may be as large as `doubt`, that sets the digits.
std::string with_error(double value, double error, double doubt = 0);

}  // namespace efflux
