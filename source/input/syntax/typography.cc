#include <efflux/input/syntax/typography.h>

#include <algorithm>
#include <initializer_list>
#include <string_view>

#include <efflux/base/text.h>

namespace efflux {
namespace {

void replace_characters(std::string& text, std::initializer_list<std::string_view> characters,
                        std::string_view replacement) {
  std::string result;
  for (std::string_view rest = text; !rest.empty();) {
    const auto* found = std::find_if(characters.begin(), characters.end(), [&](auto character) {
      return rest[0] == character[0] && rest.substr(0, character.size()) == character;
    });
    const bool is_replaced = found != characters.end();
    result += is_replaced ? replacement : rest.substr(0, 1);
    rest.remove_prefix(is_replaced ? found->size() : 1);
  }
  text = result;
}

}  // namespace

std::string with_plain_spaces(std::string text) {
  replace_characters(text, {"\t",     "\n",     "\v",     "\f",     "\r",     "\u00A0", "\u2000",
                            "\u2001", "\u2002", "\u2003", "\u2004", "\u2005", "\u2006", "\u2007",
                            "\u2008", "\u2009", "\u200A", "\u202F", "\u205F", "\u3000"},
                     " ");
  // The zero-width joiners stay: some scripts spell with them.
  replace_characters(text, {"\u00AD", "\u200B", "\u200E", "\u200F", "\u2060", "\uFEFF"}, "");
  return text;
}

std::string with_plain_dashes(std::string text) {
  replace_characters(text, {"\u2010", "\u2011", "\u2012", "\u2013", "\u2014", "\u2212"}, "-");
  return text;
}

bool same_name(const std::string& a, const std::string& b) {
  return folded(with_plain_dashes(a)) == folded(with_plain_dashes(b));
}

}  // namespace efflux
