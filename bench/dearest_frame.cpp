// The most that one call of process() costs. Each frame's cost is its least over several runs, which leaves out
// interrupts. The label says what the end made of the signal, to show that the case is the one it is named for.
#include <benchmark/benchmark.h>

#include <functional>
#include <limits>
#include <string>

#include "ecall/modem/ivs.h"
#include "ecall/modem/psap.h"
#include "ecall/modem/wire/layout.h"
#include "frames.h"
#include "stopwatch.h"

namespace ecall::bench {
namespace {

using modem::Mode;
using modem::Signal;

constexpr int frame_repeats = 7;
constexpr int all_fields = modem::version_count * modem::fields_per_version;

void begin_call(modem::Psap& psap) { psap.request_msd(); }
void begin_call(modem::Ivs& ivs) { ivs.push(); }

std::string outcome(const modem::EventLog& log) {
  std::string text;
  const auto add = [&text](const char* verdict, const auto& event) {
    text +=
        verdict + std::to_string(event.versions) + " versions, " + std::to_string(event.line.timing_jumps) + " jumps; ";
  };
  for (const auto& failure : log.all<modem::ReceptionFailed>()) add("failed: ", failure);
  for (const auto& msd : log.all<modem::MsdReceived>()) add("decoded: ", msd);
  for (const auto& start : log.all<modem::MsdStarted>()) text += "sent " + std::string(name(start.mode)) + "; ";
  return text.empty() ? "no transfer" : text.substr(0, text.size() - 2);
}

template <typename End>
void dearest_frame(benchmark::State& state, const std::function<Signal()>& make_signal) {
  const Recording audio = in_frames(make_signal());
  std::vector<double> least(audio.size(), std::numeric_limits<double>::infinity());
  modem::EventLog log;
  while (state.KeepRunning()) {
    End end;
    begin_call(end);
    log = {};
    for (std::size_t n = 0; n < audio.size(); ++n) {
      modem::Frame sent;
      modem::Events events;
      least[n] = std::min(least[n], cpu_microseconds([&] { events = end.process(audio[n], sent); }));
      log.add(events);
    }
  }
  const auto dearest = std::ranges::max_element(least);
  state.counters["dearest_us"] = *dearest;
  state.counters["at_s"] = modem::to_seconds(modem::Frames{dearest - least.begin()});
  state.SetLabel(outcome(log));
}

template <typename End>
void add_case(const std::string& name, const std::function<Signal()>& make_signal) {
  benchmark::RegisterBenchmark(("dearest_frame/" + name).c_str(), dearest_frame<End>, make_signal)
      ->Iterations(frame_repeats);
}

Signal transmission(Mode mode) { return modem::msd_signal(modem::random_payload(0), mode); }

/// Every field is of another payload, so the decoder has good symbols and never an answer.
Signal undecodable(Mode mode, std::size_t payload_length = modem::payload_bytes) {
  Signal signal = transmission(mode);
  for (int number = 0; number < all_fields; ++number) {
    const Signal other = modem::msd_signal(modem::random_payload(static_cast<unsigned>(number), payload_length), mode);
    const modem::Field field = modem::field_at(mode, number);
    std::copy(other.begin() + field.start, other.begin() + field.end, signal.begin() + field.start);
  }
  return signal;
}

/// The frame that decodes has the most to report on when all versions are held.
Signal only_last_versions(Mode mode) {
  Signal signal = transmission(mode);
  for (int number = 0; number < all_fields - modem::fields_per_version - 1; ++number) {
    const modem::Field field = modem::field_at(mode, number);
    std::fill(signal.begin() + field.start, signal.begin() + field.end, 0);
  }
  return signal;
}

Signal without_sync_frame(const Signal& signal) { return {signal.begin() + modem::sync_samples, signal.end()}; }

/// Inserts samples into every second field, which then has to be read again. Version 0 is spared, for a late lock.
Signal with_jumps(Signal signal, Mode mode) {
  for (int number = all_fields - 2; number >= modem::fields_per_version; number -= 2) {
    signal.insert(signal.begin() + modem::field_at(mode, number).start + modem::frame_samples, 37, 0);
  }
  return signal;
}

/// Enough NACKs before the second request to make the IVS change to robust mode.
Signal downlink() {
  using enum modem::ControlType;
  Signal signal;
  for (const auto& [type, count] : {std::pair{start, 6}, {nack, 30}, {start, 8}, {nack, 10}, {ack, 5}, {hlack, 5}}) {
    signal = modem::operator+(signal, modem::control_signal({type}, count));
  }
  return signal;
}

void add_psap_cases(Mode mode) {
  const auto add = [mode](const char* what, const char* path, Signal (*make)(Mode)) {
    add_case<modem::Psap>("psap/" + std::string(name(mode)) + "/" + what, [=] {
      return modem::through(path, modem::operator+(make(mode), Signal(modem::sample_rate)));
    });
  };
  add("good_line", "amr-12.2", transmission);
  add("poor_line", "amr-4.75/15", transmission);
  add("decodes_last", "amr-12.2", only_last_versions);
  add("never_decodes", "amr-12.2", [](Mode m) { return undecodable(m); });
  add("never_decodes_padded", "amr-12.2", [](Mode m) { return undecodable(m, 40); });
  add("never_decodes_jumps", "amr-12.2", [](Mode m) { return with_jumps(undecodable(m), m); });
  add("late", "amr-4.75/15", [](Mode m) { return without_sync_frame(transmission(m)); });
  add("late_never_decodes", "amr-12.2", [](Mode m) { return without_sync_frame(undecodable(m)); });
  add("late_never_decodes_jumps", "amr-12.2", [](Mode m) { return without_sync_frame(with_jumps(undecodable(m), m)); });
}

[[maybe_unused]] const bool cases_added = [] {
  add_psap_cases(Mode::fast);
  add_psap_cases(Mode::robust);
  add_case<modem::Psap>("psap/noise", [] { return white_noise(20); });
  add_case<modem::Ivs>("ivs/good_line", [] { return modem::through("amr-12.2", downlink()); });
  add_case<modem::Ivs>("ivs/poor_line_jumps",
                       [] { return modem::through("amr-4.75/15,slip:37@4,slip:-90@9", downlink()); });
  add_case<modem::Ivs>("ivs/noise", [] { return white_noise(20); });
  return true;
}();

}  // namespace
}  // namespace ecall::bench
