# shellcheck shell=bash
# What the tests of the manual share.

export LC_ALL=C.UTF-8
root=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/../..")
# shellcheck disable=SC2034  # for the scripts that source this
pages=("$root/README.md" "$root"/docs/*.md)
failures=0
options_checked=0
declare -A help_of

fail() {
  echo "FAILED ${1#"$root/"}" >&2
  failures=$((failures + 1))
}

# expect_at_least MINIMUM COUNT WHAT: a test that finds little to check has stopped seeing the manual.
expect_at_least() {
  echo "$2 $3"
  (($2 >= $1)) || fail "only $2 $3, and at least $1 were expected"
}

# use_program FILE: makes it the command `ecall`.
use_program() {
  PATH=$(dirname "$(readlink -f "$1")"):$PATH
}

# load_help "ecall [COMMAND...]": fills help_of.
load_help() {
  local words
  read -ra words <<<"$1"
  [[ -v help_of[$1] ]] || help_of[$1]=$("${words[@]}" --help)
}

# subcommands_of "ecall [COMMAND...]": their names, one a line, once its help is loaded.
subcommands_of() {
  sed -n '/^Commands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p' <<<"${help_of[$1]}"
}

# check_options PLACE TEXT: every ecall command in the shell text exists, and so does each of its options.
check_options() {
  local word words command=
  # Quoted text and comments go. A line's end becomes ";", unless the next line is indented.
  read -ra words < <(sed -E "s/'[^']*'|\"[^\"]*\"//g; s/(^| )#.*//; s/;/ ; /g; s/^[^ ]/; &/" <<<"$2" | paste -sd' ')
  for word in "${words[@]}"; do
    if [[ $word =~ ^(ecall|build/ecall|scripts/run)$ && -z $command ]]; then
      command=ecall
    elif [[ -z $command || $word =~ ^[\;\|\&]+$ ]]; then
      command=
      continue
    elif [[ $word =~ ^\[?(--?[a-z][a-z-]*) ]]; then
      word=${BASH_REMATCH[1]}
      options_checked=$((options_checked + 1))
      grep -qE -- "^  (-[a-z],)?${word}([ ,]|\$)" <<<"${help_of[$command]}" || fail "$1: $command has no option $word"
    elif [[ ${help_of[$command]} == *$'\nCommands:'* ]]; then
      if ! grep -qxF -- "$word" <<<"$(subcommands_of "$command")"; then
        fail "$1: $command has no command $word"
        command=
        continue
      fi
      command+=" $word"
    fi
    load_help "$command"
  done
}
