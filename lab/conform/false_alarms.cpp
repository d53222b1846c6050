#include "ecall/lab/conform/false_alarms.h"

#include <fmt/core.h>

#include "ecall/codecs/path.h"
#include "ecall/lab/conform/outside.h"
#include "ecall/lab/conform/sounds.h"
#include "ecall/modem/receiver.h"

namespace ecall::lab::conform {
namespace {

constexpr std::chrono::seconds listening_trial{15};

/// The trials take these in turn.
constexpr std::array<std::string_view, 8> listening_codecs{"amr-12.2", "gsm-fr",  "amr-4.75/10", "opus-12",
                                                           "alaw",     "amr-7.4", "gsm-fr/10",   "amr-wb-12.65"};

std::string describe_alarm(const modem::Event& event) {
  if (const auto* control = std::get_if<modem::ControlHeard>(&event)) {
    return fmt::format("{}{}", control->reliable ? "" : "an unreliable ", name(control->message.type));
  }
  if (const auto* sync = std::get_if<modem::SyncHeard>(&event)) {
    return sync->sync_frame ? "a sync frame" : "sync fragments";
  }
  return std::holds_alternative<modem::MsdReceived>(event) ? "an MSD" : "an event";
}

Observation listen_to(const Setup& setup, Sound sound, bool coded, const Trial& trial) {
  const auto path = coded ? listening_codecs.at(static_cast<std::size_t>(trial.number - 1) % listening_codecs.size())
                          : std::string_view("clean");
  std::vector<std::int16_t> heard;
  codecs::Path line(path, trial.seed);
  line.process(generate(sound, listening_trial, trial.seed), heard);
  line.flush(heard);
  return {.problem = find_false_alarm(setup, heard), .conditions = fmt::format("path {}, seed {}", path, trial.seed)};
}

Result judge_listening(std::span<const Observation> trials) {
  const double seconds = modem::to_seconds(listening_trial * std::ssize(trials));
  Result result = require_no_problem(trials, fmt::format("no event in {} min", seconds / 60));
  if (result.verdict == Verdict::pass) result.listened_s = seconds;
  return result;
}

}  // namespace

std::string find_false_alarm(const Setup& setup, std::span<const std::int16_t> sound) {
  if (setup.has_outside_end()) return find_outside_false_alarm(setup, sound);
  modem::Receiver receiver;
  const std::array ends{std::pair{"PSAP", setup.make_psap(Initiation::push)},
                        std::pair{"IVS", setup.make_ivs({}, Initiation::pull)}};
  modem::Samples now{};
  const auto alarm = [&](std::string_view who, modem::Events events) {
    const auto deed = events.empty() ? "began to transmit" : "reported " + describe_alarm(events.front());
    return fmt::format("the {} {} at {:.2f} s", who, deed, modem::to_seconds(now));
  };
  modem::Frame sent{};
  for (; sound.size() >= modem::frame_samples; sound = sound.subspan(modem::frame_samples)) {
    const auto frame = sound.first<modem::frame_samples>();
    now += modem::Frames(1);
    if (const auto events = receiver.process(frame); !events.empty()) return alarm("receiver", events);
    for (const auto& [who, end] : ends) {
      if (const auto events = end->process(frame, sent); !events.empty() || end->transmitting()) {
        return alarm(who, events);
      }
    }
  }
  const auto events = receiver.finish();
  return events.empty() ? "" : alarm("receiver", events);
}

std::vector<Case> false_alarm_cases(const Setup& setup) {
  struct Kind {
    Sound sound;
    std::string_view name;
    std::string_view words;
  };
  std::vector<Case> cases;
  for (const bool coded : {false, true}) {
    for (const Kind& kind : {Kind{Sound::speech, "speech", "Speech-like sound"}, Kind{Sound::tones, "tones", "Tones"},
                             Kind{Sound::dtmf, "dtmf", "DTMF keys"}, Kind{Sound::noise, "noise", "Noise and clicks"}}) {
      cases.push_back({
          .name = fmt::format("modem/false-alarm/{}/{}", coded ? "coded" : "direct", kind.name),
          .purpose = fmt::format("{}, {}", kind.words, coded ? "through codecs" : "with no codec"),
          .rule = setup.has_outside_end()
                      ? "The program sends no kind of message that it does not send to silence."
                      : "The receiver, the PSAP and the IVS report no event of any kind, and neither end transmits.",
          .trials = static_cast<int>(setup.listening / listening_trial),
          .run = [=](const Trial& trial) { return listen_to(setup, kind.sound, coded, trial); },
          .judge = judge_listening,
          .tests_outside = setup.has_outside_end(),
      });
    }
  }
  return cases;
}

}  // namespace ecall::lab::conform
