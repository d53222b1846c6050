#include "ecall/base/child_process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>

namespace ecall::base {
namespace {

constexpr std::size_t kept_error_bytes = 400;

}  // namespace

ChildProcess::Pipe::Pipe() {
  std::array<int, 2> ends{};
  // Close-on-exec from the start, or a child of another thread could hold it open.
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
  reader.reset(ends[0]);
  writer.reset(ends[1]);
}

ChildProcess::Process::Process(const std::string& program, std::vector<std::string> words, pid_t group, int input,
                               int output, int errors) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  for (int target = 0; const int source : {input, output, errors}) {
    if (source >= 0) posix_spawn_file_actions_adddup2(&files, source, target);
    ++target;
  }
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  posix_spawnattr_setpgroup(&attributes, group);

  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  const int error = posix_spawnp(&id, program.c_str(), &files, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start " + program);
}

ChildProcess::Process::~Process() {
  // Until it is reaped, neither number can pass to another process.
  kill(-id, SIGKILL);
  kill(id, SIGKILL);
  while (waitpid(id, nullptr, 0) < 0 && errno == EINTR) {
  }
}

ChildProcess::ChildProcess(const std::string& command)
    : guard_(std::in_place, "/bin/sh", std::vector<std::string>{"sh", "-c", "trap '' TERM; read line; kill -s KILL 0"},
             0, lifeline_.reader.get(), -1, -1),
      command_("/bin/sh", {"sh", "-c", command}, guard_ ? guard_->id : 0, input_.reader.get(), output_.writer.get(),
               errors_.writer.get()) {
  keep_our_ends();
}

ChildProcess::ChildProcess(const std::vector<std::string>& words, const Descriptor& input)
    : command_(words.at(0), words, 0, input.get(), output_.writer.get(), errors_.writer.get()) {
  keep_our_ends();
}

void ChildProcess::keep_our_ends() {
  for (auto* theirs : {&lifeline_.reader, &output_.writer, &errors_.writer}) theirs->reset();
  for (const int ours : {input_.writer.get(), output_.reader.get(), errors_.reader.get()})
    fcntl(ours, F_SETFL, O_NONBLOCK);
}

ChildProcess::Answer ChildProcess::exchange(std::string_view request, std::span<char> answer,
                                            Clock::time_point deadline) {
  return transfer(request, answer, deadline);
}

ChildProcess::Answer ChildProcess::receive(std::span<char>& output, Clock::time_point deadline) {
  std::span<char> rest = output;
  const Answer answer = transfer({}, rest, deadline);
  output = output.first(output.size() - rest.size());
  return answer;
}

ChildProcess::Answer ChildProcess::transfer(std::string_view request, std::span<char>& answer,
                                            Clock::time_point deadline) {
  while (true) {
    if (const auto put = request.empty() ? 0 : write(input_.writer.get(), request.data(), request.size()); put > 0) {
      request = request.substr(static_cast<std::size_t>(put));
    }
    if (request.empty() && answer.empty()) return Answer::given;
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now()).count();
    if (left <= 0) return Answer::timed_out;

    std::array<pollfd, 3> watched{{{answer.empty() ? -1 : output_.reader.get(), POLLIN, 0},
                                   {errors_.reader.get(), POLLIN, 0},
                                   {request.empty() ? -1 : input_.writer.get(), POLLOUT, 0}}};
    poll(watched.data(), watched.size(), static_cast<int>(left));
    if (watched[1].revents != 0) read_errors();
    if (watched[0].revents == 0) continue;
    const auto got = read(output_.reader.get(), answer.data(), answer.size());
    if (got == 0) return Answer::output_closed;
    if (got > 0) answer = answer.subspan(static_cast<std::size_t>(got));
  }
}

std::size_t ChildProcess::unread() const {
  int bytes = 0;
  ioctl(output_.reader.get(), FIONREAD, &bytes);
  return static_cast<std::size_t>(bytes);
}

std::optional<int> ChildProcess::finish(Clock::time_point deadline) {
  input_.writer.reset();
  while (true) {
    siginfo_t ended{};
    waitid(P_PID, static_cast<id_t>(command_.id), &ended, WEXITED | WNOHANG | WNOWAIT);
    read_errors();
    if (ended.si_pid != 0) return ended.si_status + (ended.si_code == CLD_EXITED ? 0 : 128);
    if (Clock::now() >= deadline) return std::nullopt;
    pollfd errors{errors_.reader.get(), POLLIN, 0};
    poll(&errors, 1, 1);
  }
}

void ChildProcess::terminate() const { kill(guard_ ? -guard_->id : command_.id, SIGTERM); }

void ChildProcess::read_errors() {
  if (!errors_.reader.is_open()) return;
  std::string text(65536, '\0');  // all that a pipe holds
  const auto got = read(errors_.reader.get(), text.data(), text.size());
  if (got == 0) errors_.reader.reset();
  if (got <= 0) return;
  error_tail_.append(text, 0, static_cast<std::size_t>(got));
  if (error_tail_.size() > kept_error_bytes) error_tail_.erase(0, error_tail_.size() - kept_error_bytes);
}

}  // namespace ecall::base
