#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/simulation/command_line.h>

#include <map>

namespace efflux {

const char* const CommandLine::usage = R"(Usage: mpirun -n N efflux CASE.prm [options]

Solves incompressible flow with open and traction boundaries.
A file whose name ends in .json is read as deal.II's JSON.

  --set "Section/Key=value"  overrides a parameter; may be repeated
  --resume                   goes on from the newest checkpoint
  --estimate-errors          repeats an unsteady run with a finer step and with a
                             higher degree, and reports each Quantity's errors
  --check                    reads the file and the mesh, lists the boundaries
                             and the problem's size, and computes nothing
  --print-parameters         prints every parameter, as a .prm file
  --print-reference          prints every parameter, as Markdown
  --print-json               prints every parameter, as deal.II's JSON
  --version, --help

Exit status: 0 done, 2 bad input, 3 the computation or a write failed,
4 stopped early with a checkpoint.)";

CommandLine::CommandLine(const std::vector<std::string>& arguments) {
  const std::map<std::string, Action> actions{{"--check", Action::check},
                                              {"--help", Action::help},
                                              {"-h", Action::help},
                                              {"--version", Action::version},
                                              {"--print-parameters", Action::print_parameters},
                                              {"--print-reference", Action::print_reference},
                                              {"--print-json", Action::print_json}};
  for (auto word = arguments.begin(); word != arguments.end(); ++word) {
    if (const auto known = actions.find(*word); known != actions.end()) {
      action = known->second;
    } else if (*word == "--resume") {
      resume = true;
    } else if (*word == "--estimate-errors") {
      estimates_errors = true;
    } else if (*word == "--set") {
      if (++word == arguments.end()) {
        throw InputError("--set needs \"Section/Key=value\" after it");
      }
      overrides.push_back(*word);
    } else if (word->rfind("--set=", 0) == 0) {
      overrides.push_back(word->substr(6));
    } else if (word->rfind('-', 0) == 0) {
      const auto guess =
          nearest(*word, {"--set", "--resume", "--estimate-errors", "--check", "--print-parameters",
                          "--print-reference", "--print-json", "--version", "--help"});
      throw InputError("unknown option " + in_quotes(*word) +
                       (guess ? "; did you mean " + *guess + "?" : "; see --help"));
    } else if (!file.empty()) {
      throw InputError("one parameter file is expected, but " + in_quotes(*word) + " follows " +
                       in_quotes(file.string()) + "; put the text after --set in quotes");
    } else {
      file = *word;
    }
  }
  if (file.empty() && (action == Action::run || action == Action::check || !overrides.empty())) {
    throw InputError("no parameter file was given; see --help");
  }
}

}  // namespace efflux
