// What the line did to each transfer.
#include <fmt/core.h>

#include <cmath>

#include "ecall/lab/diagnosis/exchange.h"
#include "ecall/lab/record/wording.h"

namespace ecall::lab {
namespace {

/// Below this, a transfer is too short to tell drift from a codec's jitter.
constexpr float least_measurable_drift_ppm = 50;

std::string describe_jumps(const modem::LineQuality& line) {
  if (line.timing_jumps == 0) return "none";
  return fmt::format("{}, {}of {:+.1f} ms", line.timing_jumps, line.timing_jumps > 1 ? "the last " : "",
                     1000 * modem::to_seconds(line.last_jump));
}

std::vector<msd::Row> describe_line(const modem::LineQuality& line) {
  const bool steady = std::abs(line.drift_ppm) < least_measurable_drift_ppm;
  return {
      {"Level", fmt::format("{:+.1f} dB against the standard's", line.level_db)},
      {"Polarity", line.inverted ? "inverted" : "normal"},
      {"Clock drift", steady ? "under 50 ppm" : fmt::format("{:+.0f} ppm", line.drift_ppm)},
      {"Timing jumps", describe_jumps(line)},
      {"Damaged frames", fmt::format("{} of {}", line.damaged_frames, line.data_frames)},
  };
}

}  // namespace

std::vector<msd::Row> describe_transfer(const Message& message) {
  if (message.via != Via::in_band) return {};
  const modem::MsdReceived& received = message.reception;
  const std::string versions =
      fmt::format("{} mode, {}", name(received.mode), count_of(received.versions, "redundancy version"));
  std::vector<msd::Row> rows = describe_line(received.line);
  rows.insert(
      rows.begin(),
      {"Transfer time", received.start.count() < 0
                            ? fmt::format("unknown: it began before the recording ({})", versions)
                            : fmt::format("{} ({})", format_seconds(received.decoded - received.start), versions)});
  rows.push_back({"Bit errors", fmt::format("{:.1f} % before error correction", 100 * received.bit_error_rate)});
  return rows;
}

std::vector<msd::Row> describe_transfer(const Failure& failure) {
  const modem::ReceptionFailed& failed = failure.reception;
  std::vector<msd::Row> rows = describe_line(failed.line);
  rows.insert(rows.begin(), {"Heard", fmt::format("{} mode, {}", name(failed.sync.mode),
                                                  count_of(failed.versions, "redundancy version"))});
  return rows;
}

void diagnosis::check_line(const Timeline& timeline, Findings& findings) {
  constexpr float faint_db = -30;
  constexpr float large_drift_ppm = 200;
  constexpr std::int64_t many_clipped_samples = 200;
  for (const Message& message : timeline.messages) {
    const modem::MsdReceived& received = message.reception;
    const modem::LineQuality& line = received.line;
    const auto add = [&](Severity severity, const char* code, const std::string& text) {
      findings.push_back({severity, code, received.decoded, text});
    };
    if (!received.sync_frame && received.start.count() >= 0) {
      add(Severity::warning, "sync-frame-lost",
          "The sync frame was not heard. Most PSAPs would wait for the IVS to begin again.");
    }
    if (line.inverted) add(Severity::note, "inverted", "The line inverts the signal.");
    if (line.level_db < faint_db)
      add(Severity::warning, "low-level",
          fmt::format("The signal is {:.0f} dB down, which other receivers may not hear.", -line.level_db));
    if (std::abs(line.drift_ppm) > large_drift_ppm) {
      add(Severity::warning, "clock-drift",
          fmt::format(
              "The sender's and the recorder's clocks differ by {:+.0f} ppm, which other receivers may not follow.",
              line.drift_ppm));
    }
    if (line.timing_jumps > 0) {
      add(Severity::warning, "timing-jump",
          fmt::format(
              "The timing jumped {} during the transfer: look for a jitter buffer, a handover or dropped samples.",
              times(line.timing_jumps)));
    }
    if (5 * line.damaged_frames > line.data_frames) {
      add(Severity::warning, "damaged-frames",
          fmt::format("{} of {} data frames were lost or badly distorted.", line.damaged_frames, line.data_frames));
    }
  }
  for (const Leak& leak : timeline.leaks) {
    findings.push_back(
        {Severity::note, "echo", std::nullopt,
         fmt::format(
             "Channel {} is also heard on channel {}, {:.0f} dB down and {:.0f} ms later. That echo is left out.",
             leak.from_channel, leak.to_channel, -leak.level_db, std::max(0.0, 1000 * modem::to_seconds(leak.delay)))});
  }
  for (const auto& [channel, hz, level_db] : timeline.tones) {
    findings.push_back({Severity::warning, "steady-tone", std::nullopt,
                        fmt::format("Channel {} has a steady tone of {:.0f} Hz, at {:+.0f} dB against all else. The "
                                    "MSD showed only once that was filtered out.",
                                    channel, hz, level_db)});
  }
  for (const Loudness& loudness : timeline.loudness) {
    // The preambles' offset drives a codec to full scale now and then, on any line.
    const auto allowed = many_clipped_samples + std::ssize(timeline.signals) * 40;
    if (loudness.clipped_samples <= allowed) continue;
    findings.push_back({Severity::warning, "clipping", std::nullopt,
                        fmt::format("Channel {} is clipped. Lower its level.", loudness.channel)});
  }
}

}  // namespace ecall::lab
