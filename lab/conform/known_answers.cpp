#include "ecall/lab/conform/known_answers.h"

#include <fmt/core.h>

#include <numeric>

#include "ecall/lab/conform/fnv.h"
#include "ecall/modem/signals.h"

namespace ecall::lab::conform {
namespace {

using modem::ControlType;

struct MsdAnswer {
  modem::Mode mode;
  int versions;
  KnownAnswer answer;

  std::vector<std::int16_t> transmit() const {
    modem::Payload counting{};
    std::iota(counting.begin(), counting.end(), 0);
    return modem::msd_signal(counting, mode, versions);
  }
};

struct ControlAnswer {
  modem::ControlMessage message;
  KnownAnswer answer;

  std::vector<std::int16_t> transmit() const { return modem::control_signal(message); }
};

constexpr std::array<MsdAnswer, 4> msd_answers{{
    {modem::Mode::fast, 1, {"fast mode, 1 version", 12640, 0xd1c35c1f7c52a6ac}},
    {modem::Mode::fast, 8, {"fast mode, 8 versions", 86560, 0xc4ae5f8d0357158a}},
    {modem::Mode::robust, 1, {"robust mode, 1 version", 20640, 0xd6337f9b64b3bae7}},
    {modem::Mode::robust, 8, {"robust mode, 8 versions", 150560, 0xe140194a66c38701}},
}};

constexpr std::array<ControlAnswer, 7> control_answers{{
    {{ControlType::start}, {"START", 3200, 0x28710cd1774e7567}},
    {{ControlType::nack}, {"NACK", 3200, 0x63c4d44a0fffcba2}},
    {{ControlType::ack}, {"ACK", 3200, 0x86be7b60dab7322e}},
    {{ControlType::send}, {"SEND", 3200, 0x8af126ac77d669e6}},
    {{ControlType::hlack, 0}, {"HLACK 0", 3200, 0x30cefc4d7239cc84}},
    {{ControlType::hlack, 2}, {"HLACK 2", 3200, 0x5ac411c3ad8e3329}},
    {{ControlType::hlack, 9}, {"HLACK 9", 3200, 0x34de3d2d83d48a48}},
}};

Case known_answer_case(const std::string& name, const std::string& purpose, const auto& table) {
  return {
      .name = "modem/known-answers/" + name,
      .purpose = purpose,
      .rule = "Every signal has the length and the hash of the reference modem's.",
      .trials = static_cast<int>(table.size()),
      .run =
          [table](const Trial& trial) {
            const auto& row = table.at(static_cast<std::size_t>(trial.number - 1));
            return row.answer.check(row.transmit());
          },
      .judge =
          [](std::span<const Observation> trials) {
            return require_no_problem(trials, fmt::format("{} signals are sample-exact", trials.size()));
          },
  };
}

}  // namespace

Observation KnownAnswer::check(std::span<const std::int16_t> sent) const {
  Fnv1a found;
  for (const std::int16_t sample : sent) {
    found.add(static_cast<std::uint8_t>(sample));
    found.add(static_cast<std::uint8_t>(sample >> 8));
  }
  if (sent.size() == samples && found.value() == hash) return {};
  return {.problem = fmt::format("{} has {} samples with the hash {:016x}, and should have {} with {:016x}", signal,
                                 sent.size(), found.value(), samples, hash)};
}

std::vector<Case> known_answer_cases() {
  return {known_answer_case("msd", "The MSD signal of the bytes 0 to 139, in both modes", msd_answers),
          known_answer_case("control", "START, NACK, ACK, SEND and three higher-layer ACKs", control_answers)};
}

}  // namespace ecall::lab::conform
