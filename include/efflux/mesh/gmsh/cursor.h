#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace efflux::gmsh {

/// Reads the words and numbers of a text or binary Gmsh file in order. It throws an InputError,
/// with the line or the byte offset, at a malformed number or a premature end. The bytes must
/// outlive it.
class Cursor {
 public:
  Cursor(std::string_view bytes, std::string file_name);

  /// Reads the integer 1 that gives a binary file's byte order.
  void detect_byte_order(unsigned bytes_per_size);
  bool file_is_binary() const { return file_is_binary_; }

  /// In a binary file, skips the rest of the line and reads numbers as binary until end_section. In
  /// a text file it does nothing.
  void begin_data();
  void end_section(std::string_view name);
  void skip_section(std::string_view name);

  bool only_blanks_remain();
  std::string_view word();
  std::string_view rest_of_line();

  int integer();
  double real();
  /// Reads an unsigned integer of the type that the format calls size_t.
  std::uint64_t size();
  /// Reads a number of items, and refuses one that exceeds the bytes left in the file.
  std::size_t count(std::string_view of_what);

  /// Returns the byte offset at which the last item read begins.
  std::size_t offset() const { return last_; }
  [[noreturn]] void fail(const std::string& cause) const { fail_at(last_, cause); }
  [[noreturn]] void fail_at(std::size_t offset, const std::string& cause) const;
  [[noreturn]] void fail_file(const std::string& cause) const;

 private:
  template <typename Number>
  Number from_text(const char* expected);
  template <typename Number>
  Number from_bytes();
  [[noreturn]] void fail_cut_off() const;

  std::string_view bytes_;
  std::string file_name_;
  std::size_t next_ = 0;
  std::size_t last_ = 0;
  unsigned bytes_per_size_ = 8;
  bool file_is_binary_ = false;
  bool in_binary_data_ = false;
  bool swap_bytes_ = false;
};

}  // namespace efflux::gmsh
