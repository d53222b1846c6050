#include "ecall/ivs/at/interpreter.h"
#include "ecall/msd/codec.h"
#include "ecall/msd/hex.h"

namespace ecall::ivs::at {
namespace {

using Form = Command::Form;
using Text = std::vector<std::string>;

constexpr const char* manufacturer = "ecall";
constexpr const char* model = "IVS emulator";

/// A command with no values, whose test form only says that it exists.
Interpreter::Handler action(std::function<Text()> run) {
  return [run = std::move(run)](const Command& command) {
    if (command.form == Form::test) return Text{};
    command.require(Form::run);
    return run();
  };
}

/// A number from 0 to `highest`, which is 1 or 2.
Text setting(const Command& command, int& value, int highest) {
  if (command.form == Form::test) return {command.name + ": (0-" + std::to_string(highest) + ")"};
  if (command.form == Form::read) return {command.name + ": " + std::to_string(value)};
  command.require(Form::set, 1);
  value = highest == 1 ? command.number(0, {0, 1}, 0) : command.number(0, {0, 1, 2}, 0);
  return {};
}

}  // namespace

void Interpreter::add_basic_commands() {
  const auto add_switch = [this](const std::string& name, bool& value) {
    add_command(name, [&value](const Command& command) {
      value = command.number(0, {0, 1}, 0) == 1;
      return Lines{};
    });
  };
  const auto add_deed = [this](const std::string& name, std::function<void()> deed) {
    add_command(name, [deed = std::move(deed)](const Command& command) {
      command.number(0, {0}, 0);
      deed();
      return Lines{};
    });
  };
  add_switch("E", profile_.echo);
  add_switch("Q", profile_.quiet);
  add_switch("V", profile_.verbose);
  add_deed("A", [this] { answer(); });
  add_deed("H", [this] { hang_up(Fault::error); });
  add_deed("Z", [this] { restore_profile(); });
  add_deed("&F", [this] { restore_profile(); });
}

void Interpreter::add_identity_commands() {
  add_command("I", [this](const Command& command) {
    command.number(0, {0}, 0);
    return Lines{manufacturer, model, "Revision: " + identity_.revision};
  });
  add_command("+CGMI", action([] { return Lines{manufacturer}; }));
  add_command("+CGMM", action([] { return Lines{model}; }));
  add_command("+CGMR", action([this] { return Lines{identity_.revision}; }));
  add_command("+CGSN", action([this] { return Lines{identity_.imei}; }));
  const auto imsi = [this] {
    if (!identity_.imsi) throw Refusal(Fault::no_sim, "the unit has no USIM");
    return *identity_.imsi;
  };
  add_command("+CIMI", action([imsi] { return Lines{imsi()}; }));
  add_command("+CPIN", [imsi](const Command& command) {
    if (command.form == Form::test) return Lines{};
    command.require(Form::read);
    imsi();
    return Lines{"+CPIN: READY"};
  });
  add_command("+CLAC", action([this] {
                Lines names;
                for (const auto& [name, handler] : handlers_) names.push_back("AT" + name);
                return names;
              }));
}

void Interpreter::add_extended_commands() {
  add_command("+CECALL", [this](const Command& command) { return ecall(command); });
  add_command("+CFUN", [this](const Command& command) { return functionality(command); });
  add_command("+CMEE", [this](const Command& command) { return setting(command, profile_.error_detail, 2); });
  add_command("+CLCC", action([this] { return current_calls(); }));
  add_command("+CHUP", action([this] {
                hang_up(Fault::not_allowed);
                return Lines{};
              }));
  for (Registration& domain : registrations_)
    add_command(domain.command(), [this, &domain](const Command& command) { return registration(domain, command); });
  add_command("%MSD", [this](const Command& command) { return load_msd(command); });
  add_command("%PROGRESS", [this](const Command& command) { return setting(command, profile_.progress, 1); });
}

void Interpreter::restore_profile() {
  profile_ = {};
  for (Registration& domain : registrations_) domain.set_detail(0);
}

void Interpreter::answer() {
  // A callback is answered by the application, before a terminal can react to its RING.
  const bool already_answered = incoming_ && !unit_.application().idle();
  if (!unit_.answer() && !already_answered) throw Refusal(Fault::no_carrier, "no call is ringing");
}

void Interpreter::hang_up(Fault if_forbidden) {
  if (!unit_.hang_up() && !unit_.application().idle()) {
    throw Refusal(if_forbidden, "EN 16062 lets only the PSAP end this eCall: AT+CFUN=0 switches the unit off");
  }
  ordinary_call_ = false;
}

/// TS 27.007 6.27
Interpreter::Lines Interpreter::ecall(const Command& command) {
  if (command.form == Form::test) return {"+CECALL: (0-3)"};
  if (command.form == Form::read) {
    const bool in_progress = !unit_.application().idle() && !incoming_;
    return {in_progress ? "+CECALL: " + std::to_string(static_cast<int>(call_type_)) : "+CECALL:"};
  }
  command.require(Form::set, 1);
  const auto type = static_cast<nas::CallType>(command.number(0, {0, 1, 2, 3}));
  if (functionality_ != 1) throw Refusal(Fault::not_allowed, "the unit is off: send AT+CFUN=1");
  if (!is_emergency(type) && !identity_.imsi) throw Refusal(Fault::no_sim, "only an emergency call needs no USIM");
  if (!unit_.call(type)) throw Refusal(Fault::not_allowed, "a call is going on that this one may not interrupt");
  call_type_ = type;
  incoming_ = ordinary_call_ = false;
  return {};
}

/// TS 27.007 8.2
Interpreter::Lines Interpreter::functionality(const Command& command) {
  if (command.form == Form::test) return {"+CFUN: (0,1,4),(0-1)"};
  if (command.form == Form::read) return {"+CFUN: " + std::to_string(functionality_)};
  command.require(Form::set, 2);
  const int level = command.number(0, {0, 1, 4}, 1);
  const bool reset = command.number(1, {0, 1}, 0) == 1;
  if (functionality_ == 1 && (level != 1 || reset)) unit_.power_off();
  if (level == 1 && (functionality_ != 1 || reset)) unit_.power_on();
  functionality_ = level;
  return {};
}

Interpreter::Lines Interpreter::registration(Registration& domain, const Command& command) {
  int detail = domain.detail();
  Lines lines = setting(command, detail, 2);
  domain.set_detail(detail);
  if (command.form == Form::read) {
    Registration present = domain;  // the change itself is still to be announced
    present.follow(unit_.status());
    lines.front() += ',' + present.values();
  }
  return lines;
}

/// TS 27.007 7.18: <id>,<dir>,<stat>,<mode>,<mpty>
Interpreter::Lines Interpreter::current_calls() const {
  const auto voice_call = [](bool incoming, const std::string& stat) {
    return Lines{std::string("+CLCC: 1,") + (incoming ? "1," : "0,") + stat + ",0,0"};
  };
  if (!unit_.has_call()) return {};
  if (ordinary_call_) return voice_call(true, unit_.ringing() ? "4" : "0");
  if (unit_.application().in_call()) return voice_call(incoming_, "0");
  return unit_.application().idle() ? Lines{} : voice_call(incoming_, incoming_ ? "4" : "2");
}

Interpreter::Lines Interpreter::load_msd(const Command& command) {
  const std::string most = std::to_string(msd::max_bytes);
  if (command.form == Form::test) return {"%MSD: (0-" + most + ")"};
  if (command.form == Form::read) return {"%MSD: \"" + msd::to_hex(msd_.bytes) + '"'};
  command.require(Form::set, 1);
  try {
    auto bytes = msd::parse_hex(command.values.front());
    if (bytes.size() > msd::max_bytes)
      throw msd::Error("it has " + std::to_string(bytes.size()) + " bytes, and an MSD at most " + most);
    msd_.bytes = std::move(bytes);
  } catch (const msd::Error& error) {
    throw Refusal(Fault::incorrect_parameters, std::string("%MSD takes hex: ") + error.what());
  }
  return {};
}

}  // namespace ecall::ivs::at
