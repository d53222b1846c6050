#include <algorithm>

#include "ecall/cli/manual/manual.h"

namespace ecall::cli {
namespace {

/// A branch of a `case` for the command, and one for each command below it.
std::string branches(const Command& command, const std::string& words, const std::string& own_options = "") {
  std::string commands;
  std::string options = "--help --json" + own_options;
  std::string with_value;
  std::string below;
  for (const auto& parameter : command.parameters) {
    if (!parameter.names.starts_with('-')) continue;
    std::string names = " " + parameter.names;
    std::ranges::replace(names, ',', ' ');
    options += names;
    if (!parameter.value.empty() && parameter.implied.empty()) with_value += names;
  }
  for (const auto& subcommand : command.subcommands) {
    commands += " " + subcommand.name;
    below += branches(subcommand, words + " " + subcommand.name);
  }
  return "    '" + words + "') commands='" + commands + "' options='" + options + "' with_value='" + with_value +
         "' ;;\n" + below;
}

}  // namespace

std::string bash_completion(const Command& program) {
  return R"(# Completes the commands and options of ecall, and otherwise file names.
_ecall_look_up() {
  case $1 in
)" + branches(program, program.name, " --version") +
         R"(  esac
}

_ecall() {
  local commands options with_value word words=ecall typed=${COMP_WORDS[COMP_CWORD]}
  _ecall_look_up "$words"
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ "$commands " == *" $word "* ]]; then
      words+=" $word"
      _ecall_look_up "$words"
    fi
  done
  COMPREPLY=()
  if [[ "$with_value " == *" ${COMP_WORDS[COMP_CWORD - 1]} "* ]]; then
    return
  elif [[ $typed == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$options" -- "$typed")
  else
    mapfile -t COMPREPLY < <(compgen -W "$commands" -- "$typed")
  fi
}

complete -o default -F _ecall ecall
)";
}

}  // namespace ecall::cli
