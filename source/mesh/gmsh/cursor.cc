#include <efflux/mesh/gmsh/cursor.h>

#include <efflux/base/error.h>
#include <efflux/base/text.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <utility>

namespace efflux::gmsh {
namespace {

bool is_blank(char c) {
  return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

std::string end_marker(std::string_view section) {
  return "$End" + std::string(section);
}

}  // namespace

Cursor::Cursor(std::string_view bytes, std::string file_name)
    : bytes_(bytes), file_name_(std::move(file_name)) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  if (bytes.substr(0, byte_order_mark.size()) == byte_order_mark) {
    next_ = byte_order_mark.size();
  }
}

template <typename Number>
Number Cursor::from_text(const char* expected) {
  const std::string_view text = word();
  if (next_ == bytes_.size()) {  // An end marker follows every number.
    fail_cut_off();
  }
  const char* const begin = text.data() + (text.front() == '+' ? 1 : 0);
  const char* const end = text.data() + text.size();
  Number value{};
  const auto [stop, error] = std::from_chars(begin, end, value);
  if (error == std::errc::result_out_of_range) {
    fail("the number " + in_quotes(text) + " is out of range");
  }
  if (error != std::errc() || stop != end) {
    fail(std::string("expected ") + expected + ", found " + in_quotes(text));
  }
  return value;
}

template <typename Number>
Number Cursor::from_bytes() {
  std::array<char, sizeof(Number)> raw{};
  if (bytes_.size() - next_ < raw.size()) {
    fail_cut_off();
  }
  last_ = next_;
  next_ += bytes_.copy(raw.data(), raw.size(), next_);
  if (swap_bytes_) {
    std::reverse(raw.begin(), raw.end());
  }
  Number value{};
  std::memcpy(&value, raw.data(), raw.size());
  return value;
}

void Cursor::detect_byte_order(unsigned bytes_per_size) {
  file_is_binary_ = true;
  bytes_per_size_ = bytes_per_size;
  swap_bytes_ = false;
  begin_data();
  const int one = integer();
  swap_bytes_ = one == 0x01000000;
  if (one != 1 && !swap_bytes_) {
    fail("the header says binary, but the integer that gives the byte order is not 1");
  }
}

void Cursor::begin_data() {
  if (file_is_binary_) {
    rest_of_line();
    in_binary_data_ = true;
  }
}

void Cursor::end_section(std::string_view name) {
  in_binary_data_ = false;
  const std::string_view found = word();
  if (found == end_marker(name)) {
    return;
  }
  if (next_ == bytes_.size()) {
    fail_cut_off();
  }
  fail("expected " + end_marker(name) + ", found " + in_quotes(found));
}

void Cursor::skip_section(std::string_view name) {
  const std::string marker = end_marker(name);
  for (std::string_view found = word(); found != marker;) {
    found = word();
  }
}

bool Cursor::only_blanks_remain() {
  while (next_ < bytes_.size() && is_blank(bytes_[next_])) {
    ++next_;
  }
  return next_ == bytes_.size();
}

std::string_view Cursor::word() {
  if (only_blanks_remain()) {
    fail_cut_off();
  }
  last_ = next_;
  while (next_ < bytes_.size() && !is_blank(bytes_[next_])) {
    ++next_;
  }
  return bytes_.substr(last_, next_ - last_);
}

std::string_view Cursor::rest_of_line() {
  const std::size_t end = bytes_.find('\n', next_);
  if (end == std::string_view::npos) {
    fail_cut_off();
  }
  last_ = std::exchange(next_, end + 1);
  return bytes_.substr(last_, end - last_);
}

int Cursor::integer() {
  return in_binary_data_ ? from_bytes<std::int32_t>() : from_text<int>("a whole number");
}

double Cursor::real() {
  return in_binary_data_ ? from_bytes<double>() : from_text<double>("a number");
}

std::uint64_t Cursor::size() {
  if (!in_binary_data_) {
    return from_text<std::uint64_t>("a whole number that is not negative");
  }
  return bytes_per_size_ == 4 ? from_bytes<std::uint32_t>() : from_bytes<std::uint64_t>();
}

std::size_t Cursor::count(std::string_view of_what) {
  const std::uint64_t n = size();
  if (n > bytes_.size() - next_) {
    fail("the file is cut off or damaged: it has no room for " + std::to_string(n) + " " +
         std::string(of_what));
  }
  return n;
}

void Cursor::fail_at(std::size_t offset, const std::string& cause) const {
  if (file_is_binary_) {
    fail_file("byte " + std::to_string(offset) + ": " + cause);
  }
  const auto line = 1 + std::count(bytes_.begin(), bytes_.begin() + offset, '\n');
  throw InputError(file_name_ + ":" + std::to_string(line) + ": " + cause);
}

void Cursor::fail_file(const std::string& cause) const {
  throw InputError(file_name_ + ": " + cause);
}

void Cursor::fail_cut_off() const {
  fail("the file is cut off: it ends inside a section");
}

}  // namespace efflux::gmsh
