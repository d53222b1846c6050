// The PSAP's CPU time in AMR-encoder units: as a multiple of the time that libopencore-amrnb takes to encode the same
// audio at 12.2 kbit/s without DTX. The two take turns, signal by signal, so that both meet the same machine.
#include <benchmark/benchmark.h>

#include <opencore-amrnb/interf_enc.h>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <memory>
#include <nlohmann/json.hpp>

#include "ecall/audio/source.h"
#include "ecall/modem/psap.h"
#include "frames.h"
#include "stopwatch.h"

namespace ecall::bench {
namespace {

constexpr int cpu_passes = 3;

struct BenchmarkPath {
  std::string_view description;
  modem::Mode mode = modem::Mode::fast;
};

constexpr std::array<BenchmarkPath, 20> benchmark_paths{{
    {"clean"},       {"gsm-fr"},     {"amr-12.2"},    {"amr-10.2"},       {"amr-7.95"},
    {"amr-7.4"},     {"amr-6.7"},    {"amr-5.9"},     {"amr-5.15"},       {"amr-4.75"},
    {"opus-12"},     {"opus-8"},     {"opus-6"},      {"amr-12.2/5"},     {"amr-12.2/15"},
    {"amr-12.2/30"}, {"amr-4.75/5"}, {"amr-4.75/15"}, {"amr-7.4,gsm-fr"}, {"amr-4.75", modem::Mode::robust},
}};

void encode_amr(const Recording& audio) {
  const std::unique_ptr<void, void (*)(void*)> encoder(Encoder_Interface_init(/*dtx=*/0), Encoder_Interface_exit);
  std::array<unsigned char, 64> packet{};
  // A copy of each frame, because the library filters its input in place.
  for (modem::Frame frame : audio) Encoder_Interface_Encode(encoder.get(), MR122, frame.data(), packet.data(), 0);
}

void run_psap(const Recording& audio, bool requesting) {
  modem::Psap psap;
  if (requesting) psap.request_msd();
  modem::Frame sent;
  for (const modem::Frame& frame : audio) psap.process(frame, sent);
}

void compare_with_amr(benchmark::State& state, const std::vector<Recording>& signals, bool requesting) {
  double psap = 0;
  double amr = 0;
  double frames = 0;
  while (state.KeepRunning()) {
    for (const Recording& audio : signals) {
      psap += cpu_microseconds([&] { run_psap(audio, requesting); });
      state.PauseTiming();
      amr += cpu_microseconds([&] { encode_amr(audio); });
      state.ResumeTiming();
      frames += static_cast<double>(audio.size());
    }
  }
  state.counters["amr_units"] = psap / amr;
  state.counters["amr_us_per_frame"] = amr / frames;
  state.counters["psap_us_per_frame"] = psap / frames;
  // Google Benchmark would print 0.5 as 500m.
  state.SetLabel(std::to_string(psap / amr) + " AMR-encoder units");
}

/// Drops what follows the frame that gives an MSD. False, with nothing dropped, if none does.
bool cut_at_msd(Recording& audio) {
  modem::Receiver receiver;
  for (std::size_t n = 0; n < audio.size(); ++n) {
    for (const modem::Event& event : receiver.process(audio[n])) {
      if (!std::holds_alternative<modem::MsdReceived>(event)) continue;
      audio.resize(n + 1);
      return true;
    }
  }
  return false;
}

void measure_receiving(benchmark::State& state, std::vector<Recording> signals) {
  int decoded = 0;
  for (Recording& audio : signals) decoded += cut_at_msd(audio) ? 1 : 0;
  compare_with_amr(state, signals, /*requesting=*/true);
  state.counters["decoded"] = decoded;
  state.counters["signals"] = static_cast<double>(signals.size());
}

std::vector<Recording> generate_signals() {
  constexpr int payloads_per_path = 5;
  std::vector<Recording> signals;
  unsigned seed = 0;
  for (const BenchmarkPath& path : benchmark_paths) {
    for (int n = 0; n < payloads_per_path; ++n) {
      // About 0.2 s of silence first, ending at a different place in the codec's frame each time.
      modem::Signal signal = modem::msd_signal(modem::random_payload(++seed), path.mode);
      signal.insert(signal.begin(), 10 * modem::frame_samples + 37 * seed % modem::frame_samples, 0);
      signals.push_back(in_frames(modem::through(path.description, signal, seed)));
    }
  }
  return signals;
}

std::vector<Recording> read_recordings(const std::filesystem::path& folder) {
  std::vector<Recording> signals;
  std::ifstream list(folder / "uplink.jsonl");
  for (std::string line; std::getline(list, line);) {
    const auto file = nlohmann::json::parse(line).at("file").get<std::string>();
    if (!file.starts_with("benchmark/")) continue;
    const auto source = audio::open_source(folder / file);
    modem::Signal signal;
    for (audio::Block block; source->read(block, modem::sample_rate);) {
      signal.insert(signal.end(), block[0].begin(), block[0].end());
    }
    signals.push_back(in_frames(signal));
  }
  return signals;
}

void psap_receiving_generated(benchmark::State& state) {
  static const std::vector<Recording> signals = generate_signals();
  measure_receiving(state, signals);
}

void psap_receiving_recordings(benchmark::State& state) {
  try {
    const std::filesystem::path folder = std::filesystem::path(std::getenv("ECALL_SHARED_DIR")) / "recordings";
    std::vector<Recording> signals = read_recordings(folder);
    if (signals.empty())
      throw std::runtime_error("ECALL_SHARED_DIR has no recordings/uplink.jsonl with benchmark/ files");
    measure_receiving(state, std::move(signals));
  } catch (const std::exception& error) {
    state.SkipWithError(error.what());
  }
}

void psap_searching_noise(benchmark::State& state, bool requesting) {
  compare_with_amr(state, {in_frames(white_noise(120))}, requesting);
}

BENCHMARK(psap_receiving_generated)->Iterations(cpu_passes);
[[maybe_unused]] const auto* const with_recordings =
    std::getenv("ECALL_SHARED_DIR") == nullptr
        ? nullptr
        : benchmark::RegisterBenchmark("psap_receiving_recordings", psap_receiving_recordings)
              -> Iterations(cpu_passes);
BENCHMARK_CAPTURE(psap_searching_noise, silent, false)->Iterations(cpu_passes);
BENCHMARK_CAPTURE(psap_searching_noise, sending_start, true)->Iterations(cpu_passes);

}  // namespace
}  // namespace ecall::bench
