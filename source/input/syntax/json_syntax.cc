#include <efflux/input/syntax/json_syntax.h>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/syntax/typography.h>

// Without this, the parser of Boost 1.74 prints a note about its own use of Boost.Bind.
#ifndef BOOST_BIND_GLOBAL_PLACEHOLDERS
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#endif
#include <boost/property_tree/json_parser.hpp>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>

namespace efflux {
namespace {

using boost::property_tree::ptree;

/// What Boost's tree forgets about a member of an object.
struct Member {
  std::string origin;
  /// The first character of its value, which tells the value's type.
  char opening;
};

bool has_only(const ptree& node, const std::set<std::string>& fields) {
  return std::all_of(node.begin(), node.end(), [&](const auto& field) {
    return fields.count(field.first) > 0 && field.second.empty();
  });
}

bool is_long_entry(const ptree& node) {
  return node.count("value") > 0 &&
         has_only(node, {"value", "default_value", "documentation", "pattern",
                         "pattern_description", "actions", "deprecation_status"});
}

bool is_alias(const ptree& node) {
  return node.size() == 2 && has_only(node, {"alias", "deprecation_status"});
}

std::string plain_text(const std::string& text, const std::string& origin) {
  std::string plain = trimmed(with_plain_spaces(text));
  reject_control_characters(plain, origin);
  return plain;
}

/// A plain name such as "u_10" only looks mangled, which shows in what it would become.
std::string plain_name(const std::string& name, const std::string& origin) {
  const std::string decoded = demangled(name);
  const bool is_text = to_utf8(decoded) == decoded &&
                       std::none_of(decoded.begin(), decoded.end(),
                                    [](unsigned char c) { return c < ' ' && c != '\n'; });
  std::string plain = plain_text(is_text ? decoded : name, origin);
  if (plain.empty()) {
    throw InputError(origin + ": a key or subsection has no name");
  }
  return plain;
}

/// Turns a JSON file into the blocks that a .prm file would give, with the line of each key.
class JsonReader {
 public:
  explicit JsonReader(std::filesystem::path file) : file_(std::move(file)) {}

  std::vector<PrmBlock> read() {
    const std::string text = joined(plain_lines(read_file(file_)), "\n");
    const std::vector<Member> members = members_in(text);
    ptree root;
    try {
      std::istringstream stream(text);
      boost::property_tree::read_json(stream, root);
    } catch (const boost::property_tree::json_parser_error& error) {
      throw InputError(origin(error.line()) + ": this is not valid JSON: " + error.message());
    }
    if (const std::size_t first = text.find_first_not_of(" \n"); text[first] != '{') {
      throw InputError(origin(first + 1) + ": expected \"{\", and the subsections inside it");
    }
    auto next = members.begin();
    place_members(root, next);
    read_object(root, {"", "", 0, {}});
    return blocks_;
  }

 private:
  std::string origin(std::size_t line) const { return file_.string() + ":" + std::to_string(line); }

  /// Lists the members in the order of the text. Each colon outside a string marks one.
  std::vector<Member> members_in(const std::string& text) const {
    std::vector<Member> members;
    std::size_t line = 1;
    int depth = 0;
    bool in_string = false;
    for (std::size_t i = 0; i < text.size(); ++i) {
      const char c = text[i];
      line += c == '\n' ? 1 : 0;
      if (in_string || c == '"') {
        in_string = in_string != (c == '"');
        i += c == '\\' ? 1 : 0;
      } else if (c == ':') {
        const std::size_t value = std::min(text.find_first_not_of(" \n", i + 1), text.size());
        members.push_back({origin(line), text[value]});
      } else if (c == '}' || c == ']') {
        --depth;
      } else if ((c == '{' || c == '[') && ++depth > PrmBlock::deepest) {
        throw InputError(origin(line) + ": the brackets nest too deeply");
      }
    }
    return members;
  }

  void place_members(const ptree& object, std::vector<Member>::const_iterator& next) {
    for (const auto& [name, node] : object) {
      const Member& member = members_[&node] = *next++;
      if (member.opening == '[') {
        throw InputError(member.origin + ": " + in_quotes(plain_name(name, member.origin)) +
                         " is an array; write a list as one string, as in \"1, 2\"");
      }
      place_members(node, next);
    }
  }

  /// `block` has no assignments yet, and no name if `object` is the whole file.
  void read_object(const ptree& object, const PrmBlock& block) {
    const bool is_root = block.name.empty();
    const std::size_t index = blocks_.size();
    if (!is_root) {
      blocks_.push_back(block);
    }
    for (const auto& [mangled, node] : object) {
      const Member& member = members_.at(&node);
      const std::string name = plain_name(mangled, member.origin);
      // At the top, a lone "value" is a boundary's key, and "" is deal.II's empty subsection.
      const bool is_long = is_long_entry(node) && (!is_root || node.size() > 1);
      const bool is_short =
          member.opening != '{' && !(is_root && member.opening == '"' && node.data().empty());
      if (is_long || is_short) {
        if (is_root) {
          blocks_.push_back({"", member.origin, 0, {}});
        }
        (is_root ? blocks_.back() : blocks_[index]).assignments.push_back(assignment(name, node));
      } else if (!is_alias(node)) {
        read_object(node, block.inner(name, member.origin, 0));
      }
    }
  }

  Assignment assignment(const std::string& key, const ptree& node) const {
    const ptree& value = node.empty() ? node : node.get_child("value");
    const Member& member = members_.at(&value);
    return {key, member.opening == 'n' ? "" : plain_text(value.data(), member.origin),
            member.origin, absolute(file_).parent_path(),
            node.get_optional<std::string>("default_value") == value.data()};
  }

  std::filesystem::path file_;
  std::map<const ptree*, Member> members_;
  std::vector<PrmBlock> blocks_;
};

}  // namespace

bool is_json(const std::filesystem::path& file) {
  return folded(file.extension().string()) == ".json";
}

std::vector<PrmBlock> read_json(const std::filesystem::path& file) {
  return JsonReader(file).read();
}

std::string demangled(const std::string& name) {
  constexpr std::string_view digits = "0123456789abcdef";
  const auto is_kept = [](char c) {
    return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  };
  std::string result;
  bool hides_letters = false;
  for (std::size_t i = 0; i < name.size(); ++i) {
    if (is_kept(name[i])) {
      result += name[i];
      continue;
    }
    if (name[i] != '_' || i + 2 >= name.size() ||
        name.substr(i + 1, 2).find_first_not_of(digits) != std::string::npos) {
      return name;
    }
    result += static_cast<char>(16 * digits.find(name[i + 1]) + digits.find(name[i + 2]));
    hides_letters = hides_letters || is_kept(result.back());
    i += 2;
  }
  return hides_letters && result != "value" ? name : result;
}

}  // namespace efflux
