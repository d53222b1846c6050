#include <poll.h>
#include <pty.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utmp.h>

#include <csignal>
#include <future>

#include "support/program.h"

namespace ecall::testing {
namespace {

/// A line of bash on a pseudo-terminal of its own.
class LiveTerminal : public Program {
 protected:
  void start(const std::string& line) {
    ASSERT_EQ(openpty(&keyboard_, &terminal_, nullptr, nullptr, nullptr), 0);
    const std::string script = "cd " + shell_word(dir.path()) +
                               "; export TERM=xterm NO_COLOR=1 PATH=" + shell_word(ECALL_PROGRAM_DIR) +
                               ":$PATH; mkfifo up down; " + line;
    child_ = fork();
    ASSERT_GE(child_, 0);
    if (child_ > 0) return;
    login_tty(terminal_);
    execlp("bash", "bash", "-c", script.c_str(), nullptr);
    _exit(127);
  }

  /// Reads on to the next time that the text is shown.
  bool shows(const std::string& text) {
    for (pollfd watched{keyboard_, POLLIN, 0}; screen_.find(text) == std::string::npos;) {
      std::array<char, 4096> buffer{};
      const auto count = poll(&watched, 1, 30'000) > 0 ? read(keyboard_, buffer.data(), buffer.size()) : 0;
      if (count <= 0) return false;
      screen_.append(buffer.data(), static_cast<std::size_t>(count));
    }
    passed_ = screen_.substr(0, screen_.find(text));
    screen_.erase(0, passed_.size() + text.size());
    return true;
  }

  std::string rest_of_line() { return shows("\r\n") ? passed_ : ""; }

  void press(char key) const { ASSERT_EQ(write(keyboard_, &key, 1), 1); }
  void terminate() const { kill(child_, SIGTERM); }

  bool echoes() const {
    termios modes{};
    return tcgetattr(keyboard_, &modes) == 0 && (modes.c_lflag & ECHO) != 0 && (modes.c_lflag & ICANON) != 0;
  }

  int exit_status() {
    int status = 0;
    waitpid(std::exchange(child_, 0), &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  /// A PSAP that has had one second of audio, and is blocked on its read.
  void start_waiting_psap() {
    start(
        "exec 3<>up; head -c 16000 /dev/zero >up; exec ecall psap --link stdio --timer T4=1s --record call.wav <up "
        ">out");
    ASSERT_TRUE(shows("T4 ran out"));
    EXPECT_FALSE(echoes());
  }

  void expect_a_clean_end() {
    ASSERT_TRUE(shows("This end hung up"));
    EXPECT_EQ(exit_status(), 1);
    EXPECT_TRUE(echoes());
    EXPECT_EQ(json_of("ecall decode --json call.wav", 1)["duration_s"], 1.0);
  }

  void TearDown() override {
    if (child_ > 0) {
      kill(-child_, SIGKILL);
      exit_status();
    }
    close(keyboard_);
    close(terminal_);
  }

 private:
  int keyboard_ = -1;
  int terminal_ = -1;
  pid_t child_ = 0;
  std::string screen_;
  std::string passed_;  ///< what came before the text that was last looked for
};

TEST_F(LiveTerminal, KeysRequestAgainAndClearDown) {
  start(
      "ecall ivs --link stdio --timer T2=100h --events ivs.log <down >up & "
      "exec ecall psap --link stdio --write-first >down <up");
  ASSERT_TRUE(shows("r request the MSD"));
  ASSERT_TRUE(shows("ECALLEXAMPLE02020"));
  ASSERT_TRUE(shows("speech open"));
  press('r');
  ASSERT_TRUE(shows("MSD received"));
  ASSERT_TRUE(shows("speech open"));
  press('c');
  ASSERT_TRUE(shows("The PSAP cleared the call down"));
  EXPECT_EQ(exit_status(), 0);
  EXPECT_TRUE(echoes());
}

TEST_F(LiveTerminal, KeysOfASipPsapActOnItsCallsAndQuit) {
  start("exec ecall psap --link sip:127.0.0.1:0");
  ASSERT_TRUE(shows("listening on "));
  const std::string address = rest_of_line();
  ASSERT_TRUE(shows("q quit"));
  for (const auto& [key, ending] : {std::pair('c', "cleared the call down"), std::pair('h', "This end hung up")}) {
    auto ivs = std::async(std::launch::async, [&] { return run("timeout 40 ecall ivs --link " + address); });
    ASSERT_TRUE(shows("MSD received in the INVITE"));
    press('r');
    ASSERT_TRUE(shows("MSD received in an INFO"));
    press(key);
    ASSERT_TRUE(shows(ending));
    EXPECT_EQ(ivs.get().status, 0);
  }
  press('q');
  ASSERT_TRUE(shows("Served 2 calls, 2 with an MSD"));
  EXPECT_EQ(exit_status(), 0);
  EXPECT_TRUE(echoes());
}

TEST_F(LiveTerminal, AKeyHangsUpDuringABlockedRead) {
  start_waiting_psap();
  press('h');
  expect_a_clean_end();
}

TEST_F(LiveTerminal, CtrlCLeavesARecording) {
  start_waiting_psap();
  press('\x03');
  expect_a_clean_end();
}

TEST_F(LiveTerminal, SigtermLeavesARecording) {
  start_waiting_psap();
  terminate();
  expect_a_clean_end();
}

TEST_F(LiveTerminal, AudioIsNotTakenFromATerminal) {
  start("exec ecall ivs --link stdio");
  ASSERT_TRUE(shows("input is a terminal"));
  EXPECT_EQ(exit_status(), 2);
}

}  // namespace
}  // namespace ecall::testing
