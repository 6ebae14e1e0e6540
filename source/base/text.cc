#include <efflux/base/text.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <iomanip>
#include <locale>
#include <sstream>
#include <system_error>

#include <efflux/base/error.h>

namespace efflux {
namespace {

bool is_ascii_space(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

bool continues_utf8_character(char c) {
  return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U;
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
std::size_t typos_between(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      const std::size_t replacement = cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      cost[i][j] = std::min({replacement, cost[i - 1][j] + 1, cost[i][j - 1] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

/// Whether `part` is whole words of `phrase`, as "reynolds" is of "reynolds number".
bool is_part_of_phrase(const std::string& part, const std::string& phrase) {
  return part.size() >= 3 && (' ' + phrase + ' ').find(' ' + part + ' ') != std::string::npos;
}

}  // namespace

std::string trimmed(std::string_view text) {
  while (!text.empty() && is_ascii_space(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_ascii_space(text.back())) {
    text.remove_suffix(1);
  }
  return std::string(text);
}

std::string folded(std::string_view text) {
  std::string result;
  for (const char c : trimmed(text)) {
    if (!is_ascii_space(c)) {
      result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    } else if (result.back() != ' ') {
      result += ' ';
    }
  }
  return result;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  if (trimmed(text).empty()) {
    return pieces;
  }
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find(separator, begin), text.size());
    pieces.push_back(trimmed(text.substr(begin, end - begin)));
    begin = end + 1;
  }
  return pieces;
}

std::string joined(const std::vector<std::string>& pieces, std::string_view separator) {
  std::string result;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    result.append(i == 0 ? "" : separator).append(pieces[i]);
  }
  return result;
}

std::optional<std::string> nearest(std::string_view word,
                                   const std::vector<std::string>& candidates) {
  const std::string typed = folded(word);
  std::optional<std::string> best;
  std::size_t fewest_typos = std::string::npos;
  for (const std::string& candidate : candidates) {
    const std::string meant = folded(candidate);
    const auto [shorter, longer] = std::minmax({typed.size(), meant.size()});
    const std::size_t tolerated = longer / 3;
    const std::size_t typos = longer - shorter > tolerated ? longer : typos_between(typed, meant);
    const bool is_close =
        typos <= tolerated || is_part_of_phrase(typed, meant) || is_part_of_phrase(meant, typed);
    if (is_close && typos < fewest_typos) {
      fewest_typos = typos;
      best = candidate;
    }
  }
  return best;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 80;
  std::size_t shown = std::min(text.size(), longest);
  while (shown > 0 && shown < text.size() && continues_utf8_character(text[shown])) {
    --shown;
  }
  std::string result = "\"";
  for (const char c : text.substr(0, shown)) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x20 || byte == 0x7F) {
      constexpr std::string_view hex_digits = "0123456789abcdef";
      result += {'\\', 'x', hex_digits[byte / 16], hex_digits[byte % 16]};
    } else {
      result += c;
    }
  }
  return result + (shown < text.size() ? "...\"" : "\"");
}

std::string to_text(double value, int digits) {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  stream << std::setprecision(digits) << value;
  return stream.str();
}

std::string read_file(const std::filesystem::path& path) {
  const auto failure = [&](const std::string& cause) {
    return InputError(path.string() + ": " + cause);
  };
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (status.type() == std::filesystem::file_type::not_found) {
    throw failure("no such file");
  }
  if (error) {
    throw failure("cannot be read: " + error.message());
  }
  if (is_directory(status)) {
    throw failure("is a directory, not a file");
  }
  if (!is_regular_file(status)) {
    throw failure("is not a regular file");
  }
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::vector<char> block(1U << 16U);
  while (file) {
    file.read(block.data(), static_cast<std::streamsize>(block.size()));
    bytes.append(block.data(), file.gcount());
  }
  if (!file.eof()) {
    throw failure("cannot be read: " + std::generic_category().message(errno));
  }
  return bytes;
}

}  // namespace efflux
