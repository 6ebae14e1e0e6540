#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>

#include <efflux/base/error.h>
#include <efflux/base/text.h>

namespace efflux {
namespace {

/// A text encoding, with what is needed to recognise it in a file.
struct Encoding {
  const char* name;
  std::size_t unit_bytes;
  /// Which byte of a unit holds an ASCII character.
  std::size_t ascii_byte;
  std::string_view byte_order_mark;
};

constexpr Encoding utf8_encoding{"UTF-8", 1, 0, "\xEF\xBB\xBF"};
constexpr Encoding windows_encoding{"WINDOWS-1252", 1, 0, ""};
// UTF-32 comes first because its little-endian mark begins with that of UTF-16.
constexpr std::array<Encoding, 4> wide_encodings{{{"UTF-32LE", 4, 0, {"\xFF\xFE\0\0", 4}},
                                                  {"UTF-32BE", 4, 3, {"\0\0\xFE\xFF", 4}},
                                                  {"UTF-16LE", 2, 0, "\xFF\xFE"},
                                                  {"UTF-16BE", 2, 1, "\xFE\xFF"}}};

bool strip_byte_order_mark(std::string_view& bytes, const Encoding& encoding) {
  const std::string_view mark = encoding.byte_order_mark;
  const bool is_marked = bytes.substr(0, mark.size()) == mark;
  bytes.remove_prefix(is_marked ? mark.size() : 0);
  return is_marked;
}

/// Without a mark, a wide encoding shows in the zeros that pad its ASCII characters.
bool has_padding_of(std::string_view bytes, const Encoding& encoding) {
  const std::size_t units = bytes.size() / encoding.unit_bytes;
  std::size_t padded = 0;
  for (std::size_t i = 0; i < units; ++i) {
    const std::string_view unit = bytes.substr(i * encoding.unit_bytes, encoding.unit_bytes);
    if (unit.find_first_not_of('\0') == encoding.ascii_byte &&
        unit.find_last_not_of('\0') == encoding.ascii_byte) {
      ++padded;
    }
  }
  return 4 * padded > units;
}

/// The result of converting text to another encoding.
struct Conversion {
  /// Holds U+FFFD for each unit that is not valid.
  std::string text;
  bool is_lossless = true;
};

Conversion convert_bytes(std::string_view bytes, const Encoding& from, const char* to = "UTF-8") {
  iconv_t converter = iconv_open(to, from.name);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(std::string("this system's iconv cannot read ") + from.name);
  }
  Conversion result;
  char* input = const_cast<char*>(bytes.data());  // iconv only reads it
  std::size_t input_left = bytes.size();
  std::array<char, 4096> block{};
  while (input_left > 0) {
    char* output = block.data();
    std::size_t room = block.size();
    const std::size_t status = iconv(converter, &input, &input_left, &output, &room);
    const bool is_stuck = status == static_cast<std::size_t>(-1) && errno != E2BIG;
    result.text.append(block.data(), output);
    if (is_stuck) {
      const std::size_t skipped = std::min(from.unit_bytes, input_left);
      input += skipped;
      input_left -= skipped;
      result.text += "\uFFFD";
      result.is_lossless = false;
    }
  }
  iconv_close(converter);
  return result;
}

bool is_valid_utf8(std::string_view bytes) {
  const auto is_ascii = [](unsigned char byte) { return byte < 0x80; };
  // From UTF-8 to UTF-8, iconv would let code points beyond Unicode pass.
  return std::all_of(bytes.begin(), bytes.end(), is_ascii) ||
         convert_bytes(bytes, utf8_encoding, "UTF-16LE").is_lossless;
}

/// Converts from Windows-1252 only the lines that are not valid UTF-8, so that one comment from an
/// old editor does not garble the names in a UTF-8 file.
std::string with_windows_lines_converted(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const std::size_t last = std::min(bytes.find_first_of("\r\n"), bytes.size() - 1);
    const std::string_view line = bytes.substr(0, last + 1);
    text += is_valid_utf8(line) ? std::string(line) : convert_bytes(line, windows_encoding).text;
    bytes.remove_prefix(line.size());
  }
  return text;
}

}  // namespace

std::string to_utf8(std::string_view bytes) {
  for (const Encoding& encoding : wide_encodings) {
    if (strip_byte_order_mark(bytes, encoding)) {
      return convert_bytes(bytes, encoding).text;
    }
  }
  if (!strip_byte_order_mark(bytes, utf8_encoding) && bytes.find('\0') != std::string_view::npos) {
    for (const Encoding& encoding : wide_encodings) {
      if (has_padding_of(bytes, encoding)) {
        return convert_bytes(bytes, encoding).text;
      }
    }
  }
  return is_valid_utf8(bytes) ? std::string(bytes) : with_windows_lines_converted(bytes);
}

}  // namespace efflux
