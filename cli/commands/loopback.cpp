#include "ecall/lab/loopback.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "ecall/cli/commands/commands.h"
#include "ecall/cli/device_parameters.h"
#include "ecall/cli/loopback_card.h"
#include "ecall/cli/parameters.h"
#include "ecall/cli/report_file.h"
#include "ecall/cli/timer_parameter.h"
#include "ecall/cli/views.h"
#include "ecall/lab/json.h"
#include "ecall/modem/signals.h"
#include "ecall/msd/example.h"

namespace ecall::cli {
namespace {

lab::CallSettings read_call_settings(const Arguments& arguments) {
  const auto message = arguments.optional_text("--msd");
  lab::CallSettings call{
      .payload = modem::to_payload(message ? read_msd_argument(*message) : msd::encode(msd::example())),
      .mode = read_mode(arguments),
      .uplink = arguments.optional_text("--uplink").value_or(arguments.text("--path")),
      .downlink = arguments.optional_text("--downlink").value_or(arguments.text("--path")),
      .seed = read_seed(arguments),
      .psap = {.clear_down = arguments.has("--clear-down")},
  };
  read_timers(arguments, &call.ivs, &call.psap);
  return call;
}

void show_call(const Console& out, const lab::CallSettings& call, const lab::CallResult& result,
               const LoopbackCard& card) {
  const std::string paths = call.uplink == call.downlink
                                ? "path " + call.uplink
                                : fmt::format("uplink {} · downlink {}", call.uplink, call.downlink);
  out.line({{card.carries_call() ? "Simulated call, through the sound card" : "Simulated call", Style::heading},
            {fmt::format(" · {} mode · {}", name(call.mode), paths)}});
  show_transfers(out, result.timeline, 2);
  // The ends themselves say why a call stopped, which beats a guess from the audio.
  auto findings = lab::diagnose(result.timeline);
  std::erase_if(findings, [](const lab::Finding& finding) { return finding.severity == lab::Severity::failure; });
  for (const auto& expiry : result.expiries) {
    findings.push_back({lab::Severity::warning, "timer", expiry.at, explain(expiry) + "."});
  }
  std::ranges::stable_sort(findings, {}, &lab::Finding::at);
  show_findings(out, findings);
  out.line();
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

/// The call is kept whole, since its steps' time limits bound its length.
lab::CallResult run_with_report(const Arguments& arguments, const lab::CallSettings& call,
                                const std::optional<std::filesystem::path>& recording) {
  if (recording == audio::standard_stream && report_takes_stdout(arguments)) {
    throw UsageError("--record and --report both need standard output: name a file for one");
  }
  auto others = arguments.all("--msd");
  if (recording) others.push_back(*recording);
  check_report_file(arguments, others);

  audio::Block heard(2);
  auto result = lab::run_loopback(call, recording, [&](modem::FrameIn uplink, modem::FrameIn downlink) {
    std::ranges::copy(uplink, std::back_inserter(heard[lab::uplink_channel]));
    std::ranges::copy(downlink, std::back_inserter(heard[lab::downlink_channel]));
  });
  lab::report::ExcerptKeeper keeper;
  keeper.add(heard, result.timeline);
  write_report_file(arguments, std::array{lab::report::report_on(call, result, keeper.finish(result.timeline))});
  return result;
}

Status run_loopback(const Arguments& arguments) {
  std::optional<std::filesystem::path> recording;
  if (arguments.has("--record")) recording = read_output_name(arguments, "--record");
  auto call = read_call_settings(arguments);
  LoopbackCard card(arguments);
  call.wire = card.wire();
  const auto result =
      arguments.has("--report") ? run_with_report(arguments, call, recording) : lab::run_loopback(call, recording);
  card.finish();

  const Console out(recording == audio::standard_stream || report_takes_stdout(arguments) ? stderr : stdout);
  if (arguments.json()) {
    auto json = lab::to_json(call, result);
    if (const auto count = card.drop_outs()) json["drop_outs"] = *count;
    out.json(json);
  } else {
    show_call(out, call, result, card);
  }
  return result.ok() ? Status::success : Status::negative;
}

}  // namespace

Command loopback_command() {
  return {
      .name = "loopback",
      .summary = "Simulate a whole call, from the vehicle (IVS) to the answering point (PSAP)",
      .parameters = with_device_parameters(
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
           {"--play", "", "Only listen to the simulated call, on --device or the default output"}}),
      .notes = msd_notes() + "\n" + path_notes(),
      .examples = {"ecall loopback", "ecall loopback --path amr-4.75/10 --mode pull --record call.wav",
                   "ecall loopback --device USB"},
      .run = run_loopback,
  };
}

}  // namespace ecall::cli
