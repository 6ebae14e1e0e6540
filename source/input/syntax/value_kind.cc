#include <efflux/input/syntax/value_kind.h>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/syntax/typography.h>
#include <efflux/input/syntax/values.h>

namespace efflux {
namespace {

/// Free text may mean a dash, as a directory's name does, but never a minus sign.
std::string without_minus_signs(std::string text) {
  constexpr std::string_view minus = "\u2212";
  for (auto i = text.find(minus); i != std::string::npos; i = text.find(minus, i)) {
    text.replace(i, minus.size(), "-");
  }
  return text;
}

std::string canonical_list(const std::vector<double>& numbers) {
  std::vector<std::string> texts;
  texts.reserve(numbers.size());
  for (const double number : numbers) {
    texts.push_back(to_text(number, 15));
  }
  return joined(texts);
}

/// Reads the range from "[Double 0...MAX_DOUBLE (inclusive)]" or
/// "[Integer range 1...2147483647 (inclusive)]".
Range described_range(const std::string& description) {
  Range range;
  const std::size_t dots = description.find("...");
  if (dots < description.find(']')) {
    const auto read = [&](std::size_t begin, std::size_t end, double& bound) {
      const std::string word = description.substr(begin, end - begin);
      if (word.find("MAX") == std::string::npos && word.find("214748364") == std::string::npos) {
        bound = parse_number(word, {});
      }
    };
    read(description.rfind(' ', dots) + 1, dots, range.lowest);
    read(dots + 3, description.find(' ', dots), range.highest);
  }
  return range;
}

}  // namespace

ValueKind ValueKind::of_pattern(const std::string& description) {
  const auto begins = [&](const char* start) { return description.rfind(start, 0) == 0; };
  ValueKind kind{other, {}, {}, description};
  if (begins("[Double") || begins("[Integer")) {
    kind.type = begins("[Double") ? number : integer;
    kind.range = described_range(description);
  } else if (begins("[Selection ") || begins("[MultipleSelection ")) {
    kind.type = begins("[Selection ") ? choice : choices;
    const std::size_t space = description.find(' ');
    kind.options = split(description.substr(space, description.size() - space - 1), '|');
  } else if (begins("[List of <")) {
    const std::size_t begin = description.find('<') + 1;
    const std::size_t end = description.rfind("> of length");
    const ValueKind item = of_pattern(description.substr(begin, end - begin));
    const bool has_commas = description.find("separated by", end) == std::string::npos;
    if (has_commas && (item.type == number || item.type == integer || item.type == choice)) {
      kind = {item.type == choice ? choices : numbers, item.range, item.options, description};
    } else if (item.type == numbers && description.find("<;>", end) != std::string::npos) {
      kind.type = rows;
    }
  } else if (begins("[Bool")) {
    kind.type = flag;
  } else if (begins("[FileName (Type: input")) {
    kind.type = path;
  } else if (begins("[Anything") || begins("[FileName") || begins("[DirectoryName")) {
    kind.type = text;
  }
  return kind;
}

std::string ValueKind::in_words() const {
  const std::string limits = range_in_words(range);
  const std::string with_limits = limits.empty() ? "" : ", " + limits;
  switch (type) {
    case text:
      return "text";
    case number:
      return "number" + with_limits;
    case integer:
      return "integer" + with_limits;
    case flag:
      return "true | false";
    case choice:
      return joined(options, " | ");
    case choices:
      return "list of " + joined(options, " | ");
    case names:
      return "list of names";
    case numbers:
      return "list of numbers" + with_limits;
    case rows:
      return "rows of numbers";
    case path:
      return "path";
    default:
      return pattern;
  }
}

std::string ValueKind::respelt(const std::string& typed,
                               const std::filesystem::path& directory) const {
  std::string plain = with_plain_dashes(typed);
  switch (type) {
    case number:
      parse_number(plain, range);
      return plain;
    case integer:
      // Section::integer is unsigned, and Patterns::Integer is not.
      return pattern.empty() ? std::to_string(parse_integer(plain, range))
                             : to_text(parse_whole_number(plain, range), 15);
    case flag:
      return parse_flag(typed) ? "true" : "false";
    case choice:
      return parse_choice(typed, options);
    case choices: {
      std::vector<std::string> chosen = parse_names(typed);
      for (std::string& name : chosen) {
        name = parse_choice(name, options);
      }
      return joined(chosen);
    }
    case names:
      parse_names(typed);
      return typed;
    case numbers:
      parse_numbers(plain, range);
      return plain;
    case rows:
      parse_rows(plain);
      return plain;
    case path: {
      const std::string file = parse_path(typed, directory).string();
      return !typed.empty() && (file.empty() || file.back() == ' ') ? '"' + file + '"' : file;
    }
    default:
      return without_minus_signs(typed);
  }
}

std::string ValueKind::canonical(const std::string& value) const {
  try {
    if (type == number || type == integer) {
      return to_text(parse_number(value, {}), 15);
    }
    if (type == numbers) {
      return canonical_list(parse_numbers(value, {}));
    }
    if (type == rows) {
      std::vector<std::string> lists;
      for (const std::vector<double>& row : parse_rows(value)) {
        lists.push_back(canonical_list(row));
      }
      return joined(lists, "; ");
    }
    return type == flag || type == choice ? respelt(value, "") : value;
  } catch (const InputError&) {
    return value;
  }
}

}  // namespace efflux
