#include "ecall/lab/rig/trigger.h"

#include <fmt/core.h>

#include <charconv>

#include "ecall/base/child_process.h"
#include "ecall/base/text.h"
#include "ecall/lab/live/port.h"

namespace ecall::lab::rig {
namespace {

using Clock = base::ChildProcess::Clock;

class CommandTrigger : public Trigger {
 public:
  /// Only standard error is read, so the output goes there too.
  explicit CommandTrigger(const std::string& command) : child_("exec >&2\n" + command) {}

  std::string problem() override {
    const int status = child_.finish(Clock::now()).value_or(0);
    if (status == 0) return "";
    std::string tail(base::trim(child_.error_tail()));
    base::replace_all(tail, "\n", " | ");
    return fmt::format("the trigger ended with exit status {}{}", status,
                       tail.empty() ? "" : "; its output ends: " + base::printable(tail));
  }

  void wind_down() override { child_.terminate(); }
  bool running() override { return !child_.finish(Clock::now()); }

 private:
  base::ChildProcess child_;
};

struct AtPort {
  std::string name;          ///< of a device or a host
  std::uint16_t number = 0;  ///< 0 for a device
};

std::optional<AtPort> at_port_in(std::string_view how) {
  how = base::trim(how);
  if (!base::same_ignoring_case(how.substr(0, 3), "at:")) return std::nullopt;
  const std::string_view place = base::trim(how.substr(3));
  if (!place.empty() && !base::same_ignoring_case(place.substr(0, 4), "tcp:")) return AtPort{std::string(place)};
  const std::size_t colon = place.rfind(':');
  std::uint16_t number = 0;
  if (place.empty() || colon <= 4 || std::from_chars(&place[colon] + 1, place.end(), number).ptr != place.end() ||
      number == 0)
    throw std::runtime_error(base::quote(how) + " is no AT port: write at:DEVICE or at:tcp:HOST:PORT");
  return AtPort{std::string(base::trim(place.substr(4, colon - 4), "[]")), number};
}

/// TS 27.007, 6.27
class AtTrigger : public Trigger {
 public:
  AtTrigger(const AtPort& port, ivs::Trigger kind)
      : port_(port.number == 0 ? live::open_serial_device(port.name)
                               : live::connect_to_tcp_port(port.name, port.number)),
        command_(kind == ivs::Trigger::test     ? "AT+CECALL=0"
                 : kind == ivs::Trigger::manual ? "AT+CECALL=2"
                                                : "AT+CECALL=3") {
    port_->write(command_ + "\r");
  }

  std::string problem() override {
    constexpr std::size_t most_kept = 4096;
    const std::string news = port_->read({}).bytes;
    if (response_.size() < most_kept) response_ += news;
    for (std::string_view rest = response_; rest.find_first_of("\r\n") != std::string_view::npos;) {
      const std::string_view line = base::trim(base::take_field(rest, "\r\n"));
      if (line == "OK" || line == "0") break;
      if (line == "ERROR" || line == "4" || line == "NO CARRIER" || line.starts_with("+CME ERROR"))
        return fmt::format("{} answers {} with {}", port_->name(), command_, base::quote(line));
    }
    return "";
  }

 private:
  std::unique_ptr<live::Port> port_;
  std::string command_;
  std::string response_;
};

}  // namespace

std::unique_ptr<Trigger> pull(const std::string& how, ivs::Trigger kind, const std::string& address) {
  if (const auto port = at_port_in(how)) return std::make_unique<AtTrigger>(*port, kind);
  std::string command = how;
  base::replace_all(command, "{trigger}", name(kind));
  base::replace_all(command, "{address}", address);
  return std::make_unique<CommandTrigger>(command);
}

void check_trigger(const std::string& how) {
  if (!at_port_in(how) && base::trim(how).empty())
    throw std::runtime_error("the trigger is empty: give a shell command, at:DEVICE or at:tcp:HOST:PORT");
}

bool names_the_kind(const std::string& how) { return at_port_in(how) || how.find("{trigger}") != std::string::npos; }

}  // namespace ecall::lab::rig
