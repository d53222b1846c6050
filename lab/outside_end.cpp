#include "ecall/lab/outside_end.h"

#include <fmt/core.h>

#include <algorithm>

#include "ecall/lab/child_process.h"
#include "ecall/msd/hex.h"
#include "ecall/msd/text.h"

namespace ecall::lab {
namespace {

std::string substitute(std::string text, std::string_view name, std::string_view value) {
  for (auto at = text.find(name); at != std::string::npos; at = text.find(name, at + value.size())) {
    text.replace(at, name.size(), value);
  }
  return text;
}

class OutsideEnd : public End {
 public:
  OutsideEnd(const std::string& line, std::chrono::milliseconds timeout) : child_(line), timeout_(timeout) {}

  /// A sound program gets a moment to close its own files.
  ~OutsideEnd() override {
    if (!failed_) child_.finish(Clock::now() + std::chrono::milliseconds(500));
  }

  modem::Events process(modem::FrameIn heard, modem::FrameOut sent) override {
    Bytes request{};
    for (std::size_t i = 0; i < heard.size(); ++i) {
      request[2 * i] = static_cast<std::uint8_t>(heard[i]);
      request[2 * i + 1] = static_cast<std::uint8_t>(heard[i] >> 8);
    }
    const Bytes answer = in_call_ ? exchange(request) : Bytes{};
    for (std::size_t i = 0; i < sent.size(); ++i) {
      sent[i] = static_cast<std::int16_t>(answer[2 * i] | answer[2 * i + 1] << 8);
    }
    sounding_ = answer != Bytes{};
    now_ += modem::Frames(1);
    return {};
  }

  bool transmitting() const override { return sounding_; }
  bool in_call() const override { return in_call_; }

 private:
  using Clock = ChildProcess::Clock;
  using Bytes = std::array<std::uint8_t, sizeof(modem::Frame)>;

  static constexpr std::size_t longest_lead = 50 * sizeof(Bytes);

  Bytes exchange(const Bytes& request) {
    Bytes answer{};
    const auto deadline = Clock::now() + timeout_;
    const auto outcome = child_.exchange(request, answer, deadline);
    if (child_.unread() > longest_lead) throw ProgramFailed(failure("wrote over 1 s more audio than it was given"));
    if (outcome == ChildProcess::Answer::given) return answer;

    const bool closed = outcome == ChildProcess::Answer::output_closed;
    const auto status = child_.finish(deadline);
    if (closed && status == 0 && now_ > modem::Samples{}) {
      in_call_ = false;
      return {};
    }
    if (closed && status) throw ProgramFailed(failure(fmt::format("ended with exit status {}", *status)));
    throw ProgramHung(failure(fmt::format("hung: it gave no frame in {} s (does it flush each one?)",
                                          std::chrono::duration<double>(timeout_).count())));
  }

  std::string failure(std::string_view deed) {
    failed_ = true;
    auto text = fmt::format("at {:.2f} s the program {}", modem::to_seconds(now_), deed);
    const auto tail = msd::text::trim(child_.error_tail());
    if (tail.empty()) return text;
    return text + "; its standard error ends: " + msd::text::printable(substitute(std::string(tail), "\n", " | "));
  }

  ChildProcess child_;
  std::chrono::milliseconds timeout_;
  modem::Samples now_{};
  bool sounding_ = false;
  bool in_call_ = true;
  bool failed_ = false;
};

}  // namespace

std::unique_ptr<End> make_outside_end(const OutsideCommand& command, const modem::Payload& payload, Initiation mode) {
  const auto line = substitute(substitute(command.line, "{msd}", msd::to_hex(payload)), "{mode}", name(mode));
  return std::make_unique<OutsideEnd>(line, command.timeout);
}

}  // namespace ecall::lab
