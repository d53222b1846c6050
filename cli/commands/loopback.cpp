#include "ecall/lab/loopback.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "ecall/cli/commands/commands.h"
#include "ecall/cli/device_parameters.h"
#include "ecall/cli/loopback_card.h"
#include "ecall/cli/network_parameters.h"
#include "ecall/cli/parameters.h"
#include "ecall/cli/report_file.h"
#include "ecall/cli/story_view.h"
#include "ecall/cli/timer_parameter.h"
#include "ecall/cli/views.h"
#include "ecall/lab/json.h"
#include "ecall/lab/network/pcap.h"
#include "ecall/modem/signals.h"
#include "ecall/msd/example.h"

namespace ecall::cli {
namespace {

std::vector<std::uint8_t> read_sent_msd(const Arguments& arguments) {
  return arguments.has("--msd") ? read_msd_argument(arguments.text("--msd")) : msd::encode(msd::example());
}

lab::CallSettings read_call_settings(const Arguments& arguments, const std::vector<std::uint8_t>& message) {
  return {
      .payload = modem::to_payload(message),
      .mode = read_mode(arguments),
      .uplink = arguments.optional_text("--uplink").value_or(arguments.text("--path")),
      .downlink = arguments.optional_text("--downlink").value_or(arguments.text("--path")),
      .seed = read_seed(arguments),
      .psap = {.clear_down = arguments.has("--clear-down")},
  };
}

/// Where the call's audio goes: --record and --report.
class AudioOutputs {
 public:
  explicit AudioOutputs(const Arguments& arguments) : arguments_(arguments) {
    if (arguments.has("--record")) recording_ = read_output_name(arguments, "--record");
    if (recording_ == audio::standard_stream && report_takes_stdout(arguments)) {
      throw UsageError("--record and --report both need standard output: name a file for one");
    }
    std::vector<std::string> others;
    for (const char* key : {"--msd", "--record", "--usim"})
      std::ranges::copy(arguments.all(key), std::back_inserter(others));
    check_report_file(arguments, others);
  }

  const std::optional<std::filesystem::path>& recording() const { return recording_; }
  Console console() const {
    return Console(recording_ == audio::standard_stream || report_takes_stdout(arguments_) ? stderr : stdout);
  }

  /// For a report the call is kept whole, since its steps' time limits bound its length.
  lab::Tap tap() {
    if (!arguments_.has("--report")) return {};
    return [this](modem::FrameIn uplink, modem::FrameIn downlink) {
      std::ranges::copy(uplink, std::back_inserter(heard_[lab::uplink_channel]));
      std::ranges::copy(downlink, std::back_inserter(heard_[lab::downlink_channel]));
    };
  }

  void write_report(const lab::CallSettings& call, const lab::CallResult& result) const {
    if (!arguments_.has("--report")) return;
    lab::report::ExcerptKeeper keeper;
    keeper.add(heard_, result.timeline);
    write_report_file(arguments_, std::array{lab::report::report_on(call, result, keeper.finish(result.timeline))});
  }

 private:
  const Arguments& arguments_;
  std::optional<std::filesystem::path> recording_;
  audio::Block heard_ = audio::Block(2);
};

std::string describe_audio(const lab::CallSettings& call) {
  const std::string paths = call.uplink == call.downlink
                                ? "path " + call.uplink
                                : fmt::format("uplink {} · downlink {}", call.uplink, call.downlink);
  return fmt::format(" · {} mode · {}", name(call.mode), paths);
}

void show_heading(const Console& out, const LoopbackCard& card, const std::string& details) {
  out.line(
      {{card.carries_call() ? "Simulated call, through the sound card" : "Simulated call", Style::heading}, {details}});
}

void show_in_band(const Console& out, const lab::CallResult& result) {
  show_transfers(out, result.timeline, 2);
  // The ends themselves say why a call stopped, which beats a guess from the audio.
  auto findings = lab::diagnose(result.timeline);
  std::erase_if(findings, [](const lab::Finding& finding) { return finding.severity == lab::Severity::failure; });
  for (const auto& expiry : result.expiries) {
    findings.push_back({lab::Severity::warning, "timer", expiry.at, explain(expiry) + "."});
  }
  std::ranges::stable_sort(findings, {}, &lab::Finding::at);
  show_findings(out, findings);
}

void show_verdict(const Console& out, const lab::CallResult& result, const LoopbackCard& card) {
  if (const int count = card.drop_outs().value_or(0); count > 0) {
    out.line({{fmt::format("Drop-outs on the sound card: {}", count), Style::warning}});
  }
  if (const auto step = result.stopped_at) {
    out.line({{fmt::format("✗ The call stopped at the {} step", name(*step)), Style::bad},
              {fmt::format(": {}.", explain(*step))}});
  } else {
    out.line({{"✓ The call succeeded", Style::good}, {": the PSAP got every byte, and the IVS heard the ACK."}});
  }
}

void show_json(const Console& out, nlohmann::ordered_json json, const LoopbackCard& card) {
  if (const auto count = card.drop_outs()) json["drop_outs"] = *count;
  out.json(json);
}

Status run_plain_call(const Arguments& arguments) {
  auto call = read_call_settings(arguments, read_sent_msd(arguments));
  read_timers(arguments, &call.ivs, &call.psap);
  AudioOutputs outputs(arguments);
  LoopbackCard card(arguments);
  call.wire = card.wire();
  const auto result = lab::run_loopback(call, outputs.recording(), outputs.tap());
  outputs.write_report(call, result);
  card.finish();

  const Console out = outputs.console();
  if (arguments.json()) {
    show_json(out, lab::to_json(call, result), card);
  } else {
    show_heading(out, card, describe_audio(call));
    show_in_band(out, result);
    out.line();
    show_verdict(out, result, card);
  }
  return result.ok() ? Status::success : Status::negative;
}

void refuse_audio_options(const Arguments& arguments) {
  for (const char* key :
       {"--record", "--report", "--clear-down", "--device", "--input-device", "--output-device", "--play"}) {
    if (!arguments.has(key)) continue;
    throw UsageError(
        fmt::format("{} is about the in-band modem, but in LTE the MSD goes in the INVITE: leave it out, or use "
                    "--network gsm or umts",
                    key));
  }
}

Status run_on_network(const Arguments& arguments) {
  const auto message = read_sent_msd(arguments);
  auto call = read_call_settings(arguments, message);
  const auto world = read_world(arguments, call.ivs, &call.psap);
  if (world.signals_msd()) refuse_audio_options(arguments);
  check_pcap_file(arguments, {"--msd", "--usim", "--record", "--report"});
  AudioOutputs outputs(arguments);
  LoopbackCard card(arguments);
  call.wire = card.wire();
  const auto story = run_story(world, message, call, outputs.recording(), outputs.tap());
  if (arguments.has("--pcap")) lab::network::write_pcap(arguments.text("--pcap"), story.trace());
  if (story.in_band) {
    outputs.write_report(call, *story.in_band);
  } else if (outputs.recording() || arguments.has("--report")) {
    report_note("no call was connected, so there is no audio to record or report on");
  }
  card.finish();

  const Console out = outputs.console();
  if (arguments.json()) {
    show_json(out, to_json(world, call, story), card);
  } else {
    show_heading(out, card, " · " + describe_world(world) + (story.in_band ? describe_audio(call) : ""));
    show_story(out, story, [&out](const lab::CallResult& result) { show_in_band(out, result); });
    if (story.in_band) show_verdict(out, *story.in_band, card);
  }
  return story.ok() ? Status::success : Status::negative;
}

Status run_loopback(const Arguments& arguments) {
  return arguments.has("--network") ? run_on_network(arguments) : run_plain_call(arguments);
}

std::vector<Parameter> with_network(std::vector<Parameter> parameters) {
  parameters.push_back(
      {"--network", "gsm|umts|lte", "Tell the whole story on a simulated network, from power on to detach"});
  std::ranges::copy(network_parameters("--network"), std::back_inserter(parameters));
  return parameters;
}

}  // namespace

Command loopback_command() {
  return {
      .name = "loopback",
      .summary = "Simulate a whole call, from the vehicle (IVS) to the answering point (PSAP)",
      .parameters = with_device_parameters(with_network(
          {{"--msd", "M", "What the IVS sends, valid or not (default: an example MSD)"},
           {"--path", "P", "The speech path of each direction", std::string(lab::default_path)},
           {"--uplink", "P", "Another path from the IVS to the PSAP"},
           {"--downlink", "P", "Another path from the PSAP to the IVS"},
           mode_parameter(),
           clear_down_parameter(),
           timer_parameter(),
           seed_parameter(),
           {"--record", "FILE", "Save what the PSAP hears (channel 0) and the IVS hears (channel 1)"},
           report_parameter(),
           {"--device", "NAME", "Pass the call out through a sound card and back in: uplink left, downlink right"},
           {"--play", "", "Only listen to the simulated call, on --device or the default output"}})),
      .notes = msd_notes() + "\n" + network_notes() + "\n" + path_notes(),
      .examples = {"ecall loopback", "ecall loopback --path amr-4.75/10 --mode pull --record call.wav",
                   "ecall loopback --device USB", "ecall loopback --network lte --pcap nas.pcap"},
      .run = run_loopback,
  };
}

}  // namespace ecall::cli
