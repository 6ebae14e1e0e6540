#include <efflux/input/syntax/prm_syntax.h>

#include <algorithm>
#include <sstream>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/syntax/typography.h>
#include <efflux/input/syntax/values.h>

namespace efflux {
namespace {

/// A line without its comment, joined with those that continue it.
struct Statement {
  std::string text;
  unsigned line = 0;
};

std::string with_unix_line_ends(const std::string& text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text.compare(i, 2, "\r\n") != 0) {
      result += text[i] == '\r' ? '\n' : text[i];
    }
  }
  return result;
}

/// Appends `line` up to its comment, and says whether the next line continues it.
bool append_prm_line(const std::string& line, std::string& statement) {
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i) {
    if (line[i] == '\\' && i + 1 == line.size()) {
      return true;
    }
    if (line[i] == '\\' && line[i + 1] == '#') {
      ++i;
    }
    statement += line[i];
  }
  return false;
}

std::vector<Statement> statements_in(const std::string& bytes) {
  std::vector<Statement> statements;
  bool is_continued = false;
  unsigned number = 0;
  for (const std::string& line : plain_lines(bytes)) {
    ++number;
    if (!is_continued) {
      statements.push_back({"", number});
    }
    is_continued = append_prm_line(line, statements.back().text);
  }
  return statements;
}

std::string unknown_statement_cause(const std::string& text, const std::string& first_word) {
  const std::string cause = "cannot understand " + in_quotes(text);
  if (folded(first_word) == "end" && text.find('=') == std::string::npos) {
    return cause + "; \"end\" stands alone on its line";
  }
  const auto keyword = nearest(first_word, {"set", "subsection", "end", "include"});
  if (keyword && folded(first_word) != "end") {
    return cause + "; did you mean " + in_quotes(*keyword) + "?";
  }
  if (text.find('=') != std::string::npos) {
    return cause + "; write \"set Key = value\"";
  }
  return cause + "; a line begins with set, subsection, end, include or #";
}

/// Parses the statements of a .prm file into blocks, and follows its includes.
class PrmReader {
 public:
  std::vector<PrmBlock> read(const std::filesystem::path& file) {
    read_statements(file, read_file(file));
    return blocks_;
  }

 private:
  struct OpenFile {
    std::filesystem::path path;
    int number;
  };

  void read_statements(const std::filesystem::path& file, const std::string& bytes) {
    open_files_.push_back({file, files_opened_++});
    for (const Statement& statement : statements_in(bytes)) {
      origin_ = file.string() + ":" + std::to_string(statement.line);
      interpret(trimmed(statement.text));
    }
    if (this_file_has_open_subsection()) {
      reject_open_subsection();
    }
    open_files_.pop_back();
  }

  void interpret(const std::string& text) {
    reject_control_characters(text, origin_);
    const std::string first_word = text.substr(0, text.find(' '));
    const std::string keyword = folded(first_word);
    const std::string rest = trimmed(text.substr(first_word.size()));
    if (keyword == "set") {
      assign(rest);
    } else if (keyword == "subsection") {
      begin_subsection(rest);
    } else if (keyword == "end" && rest.empty()) {
      end_subsection();
    } else if (keyword == "include") {
      include(unquoted(rest));
    } else if (!text.empty()) {
      fail(unknown_statement_cause(text, first_word));
    }
  }

  void assign(const std::string& text) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos || equals == 0) {
      fail("expected \"set Key = value\", found " + in_quotes(trimmed("set " + text)));
    }
    if (open_blocks_.empty()) {
      blocks_.push_back({"", origin_, open_files_.back().number, {}});
    }
    PrmBlock& block = open_blocks_.empty() ? blocks_.back() : blocks_[open_blocks_.back()];
    block.assignments.push_back({trimmed(text.substr(0, equals)), trimmed(text.substr(equals + 1)),
                                 origin_, absolute(open_files_.back().path).parent_path()});
  }

  void begin_subsection(const std::string& name) {
    if (name.empty()) {
      fail("the subsection has no name");
    }
    const PrmBlock outer = open_blocks_.empty() ? PrmBlock() : blocks_[open_blocks_.back()];
    open_blocks_.push_back(blocks_.size());
    blocks_.push_back(outer.inner(name, origin_, open_files_.back().number));
    if (open_blocks_.size() > PrmBlock::deepest) {
      reject_open_subsection();
    }
  }

  /// The subsection that follows the outermost open one shows where its "end" belongs.
  [[noreturn]] void reject_open_subsection() const {
    const std::size_t open = open_blocks_.front();
    if (open + 1 < blocks_.size()) {
      throw InputError(blocks_[open + 1].missing_end_message());
    }
    throw InputError(blocks_[open].origin + ": subsection " + in_quotes(blocks_[open].name) +
                     " has no \"end\"");
  }

  void end_subsection() {
    if (!this_file_has_open_subsection()) {
      fail("\"end\" without a subsection to close");
    }
    open_blocks_.pop_back();
  }

  void include(const std::string& name) {
    if (name.empty()) {
      fail("\"include\" needs a file name");
    }
    const std::filesystem::path file = open_files_.back().path.parent_path() / name;
    reject_include_loop(file);
    std::string bytes;
    try {
      bytes = read_file(file);
    } catch (const InputError& error) {
      fail(std::string("cannot include ") + error.what());
    }
    read_statements(file, bytes);
  }

  void reject_include_loop(const std::filesystem::path& file) const {
    std::string loop;
    for (const OpenFile& open_file : open_files_) {
      std::error_code missing;
      if (!loop.empty() || equivalent(open_file.path, file, missing)) {
        loop += open_file.path.string() + " -> ";
      }
    }
    if (!loop.empty()) {
      fail("include loop: " + loop + file.string());
    }
  }

  bool this_file_has_open_subsection() const {
    return !open_blocks_.empty() &&
           blocks_[open_blocks_.back()].file_number == open_files_.back().number;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(origin_ + ": " + cause);
  }

  std::vector<PrmBlock> blocks_;
  std::vector<OpenFile> open_files_;
  int files_opened_ = 0;
  std::vector<std::size_t> open_blocks_;
  std::string origin_;
};

}  // namespace

PrmBlock PrmBlock::inner(const std::string& own_name, const std::string& own_origin,
                         int own_file) const {
  return {name.empty() ? own_name : name + "/" + own_name, own_origin, own_file, {}, name, origin};
}

std::string PrmBlock::missing_end_message() const {
  return origin + ": subsection " + in_quotes(name.substr(outer_name.size() + 1)) +
         " begins inside " + in_quotes(outer_name) + " (" + outer_origin +
         "); subsections do not nest, so is an \"end\" missing?";
}

std::vector<PrmBlock> read_prm(const std::filesystem::path& file) {
  return PrmReader().read(file);
}

PrmBlock read_override(const std::string& option) {
  const std::string text = with_plain_spaces(to_utf8(option));
  const std::string origin = "--set " + in_quotes(text);
  reject_control_characters(text, origin);
  const std::size_t equals = text.find('=');
  const std::size_t slash = text.rfind('/', equals);
  if (equals != std::string::npos) {
    const bool has_section = slash != std::string::npos;
    const std::size_t key_begin = has_section ? slash + 1 : 0;
    const std::string section = has_section ? trimmed(text.substr(0, slash)) : "";
    const std::string key = trimmed(text.substr(key_begin, equals - key_begin));
    if (!key.empty() && has_section != section.empty()) {
      const Assignment assignment{key, trimmed(text.substr(equals + 1)), origin,
                                  std::filesystem::current_path()};
      return {section, origin, PrmBlock::command_line, {assignment}};
    }
  }
  throw InputError(origin + ": expected \"Section/Key=value\"");
}

std::vector<std::string> plain_lines(const std::string& bytes) {
  std::istringstream text(with_unix_line_ends(to_utf8(bytes)));
  std::vector<std::string> lines;
  for (std::string line; std::getline(text, line);) {
    lines.push_back(trimmed(with_plain_spaces(line)));
  }
  return lines;
}

void reject_control_characters(const std::string& text, const std::string& origin) {
  if (std::any_of(text.begin(), text.end(), [](unsigned char c) { return c < ' '; })) {
    throw InputError(origin + ": " + in_quotes(text) + " is not plain text");
  }
}

std::string escaped_for_prm(const std::string& text) {
  std::string result;
  for (const char c : text) {
    result += c == '#' ? "\\#" : std::string(1, c);
  }
  // An empty comment keeps a last backslash from continuing the line.
  return !result.empty() && result.back() == '\\' ? result + " #" : result;
}

}  // namespace efflux
