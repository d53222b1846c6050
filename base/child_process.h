// A shell command or a program on three pipes. It never blocks past a deadline, and nothing of it outlives the object.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ecall/base/descriptor.h"

namespace ecall::base {

class ChildProcess {
 public:
  using Clock = std::chrono::steady_clock;

  enum class Answer : std::uint8_t { given, output_closed, timed_out };

  /// Runs `command` with /bin/sh, in a new process group. Throws std::system_error.
  explicit ChildProcess(const std::string& command);

  /// Runs the program `words[0]` from the PATH, with no shell, and with the open file `input` as its standard input.
  /// Ctrl-C does not reach it: if this process dies first, it ends when it next writes. Throws std::system_error.
  ChildProcess(const std::vector<std::string>& words, const Descriptor& input);

  /// Fills `output`, and cuts it down to what came if the answer is not `given`.
  Answer receive(std::span<char>& output, Clock::time_point deadline);

  /// Writes all of `request`, and reads all of `answer`.
  Answer exchange(std::string_view request, std::span<char> answer, Clock::time_point deadline);

  /// Bytes of output that wait to be read.
  std::size_t unread() const;

  /// Closes the input, and waits for the exit status, which is 128 + N after signal N. Empty if it still runs.
  std::optional<int> finish(Clock::time_point deadline);

  /// Asks all of a shell command to end, with SIGTERM.
  void terminate() const;

  /// The last bytes of standard error.
  const std::string& error_tail() const { return error_tail_; }

 private:
  struct Pipe {
    Pipe();

    Descriptor reader;
    Descriptor writer;
  };

  /// Is killed and reaped with the object.
  struct Process {
    Process(const std::string& program, std::vector<std::string> words, pid_t group, int input, int output, int errors);
    ~Process();
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;

    pid_t id = 0;
  };

  void keep_our_ends();
  /// Leaves in `answer` the part that was not filled.
  Answer transfer(std::string_view request, std::span<char>& answer, Clock::time_point deadline);
  void read_errors();

  Pipe lifeline_;
  Pipe input_;  ///< we keep its reader open too, so that writing can never raise SIGPIPE
  Pipe output_;
  Pipe errors_;
  std::optional<Process> guard_;  ///< leads the group, and kills it if this process dies first, as by Ctrl-C
  Process command_;
  std::string error_tail_;
};

}  // namespace ecall::base
