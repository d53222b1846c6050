#include "ecall/cli/parameters/rig.h"

#include <fmt/core.h>

#include "ecall/audio/output_file.h"
#include "ecall/audio/writer.h"
#include "ecall/base/text.h"
#include "ecall/cli/parameters/common.h"
#include "ecall/cli/parameters/device.h"
#include "ecall/cli/parameters/link.h"
#include "ecall/cli/parameters/sip.h"
#include "ecall/cli/parameters/timer.h"
#include "ecall/lab/rig/evidence.h"
#include "ecall/lab/rig/trigger.h"
#include "ecall/msd/timestamp.h"

namespace ecall::cli {
namespace {

std::vector<Parameter> wait_parameters() {
  return {
      {"--call-wait", "TIME", "How long a call may take to come or be answered (default: 30s, and 2min for a person)"},
      {"--redial-wait", "TIME", "How long to watch for a redial that should not come (default: 32s)"}};
}

std::vector<Parameter> rig_sip_parameters() {
  return with_sip_network_parameters(
      {{"--codecs", "LIST", "On SIP, use only these, such as alaw,amr-wb"},
       {"--listen-on", "ADDRESS", "With --psap-link, our own sip:HOST:PORT (default: a free port)"}});
}

void read_rig_sip(const Arguments& arguments, const std::string& link, lab::rig::RigSettings& settings) {
  refuse_device_parameters(arguments, "a link that is device[:NAME]");
  const sip::Address address = sip::parse_address(link);
  settings.agent = read_sip_network(arguments, address);
  if (arguments.has("--codecs")) settings.agent.codecs = read_codecs(arguments);
  if (settings.tested == lab::Side::ivs) {
    if (arguments.has("--listen-on")) throw UsageError("--ivs-link says where to listen: leave out --listen-on");
    return check_psap_certificate(arguments, address);
  }
  if (arguments.has("--psap-trigger"))
    throw UsageError("on SIP, ecall calls the PSAP itself: leave out --psap-trigger");
  if (address.port == 0) throw UsageError("--psap-link has port 0: give the port that the PSAP listens on");
  settings.psap = address;
  settings.agent.listen = arguments.has("--listen-on") ? sip::parse_address(arguments.text("--listen-on"))
                                                       : sip::local_address_for(address);
}

void read_rig_times(const Arguments& arguments, lab::rig::RigSettings& settings) {
  if (settings.tested == lab::Side::ivs && settings.trigger.empty()) settings.call_wait = std::chrono::minutes(2);
  for (const auto& [key, time] :
       {std::pair{"--call-wait", &settings.call_wait}, {"--redial-wait", &settings.redial_wait}}) {
    if (arguments.has(key)) *time = parse_time(key, arguments.text(key));
    if (*time < std::chrono::seconds(1) || *time > std::chrono::minutes(30))
      throw UsageError(fmt::format("{} is '{}': use from 1s to 30min", key, arguments.text(key)));
  }
}

}  // namespace

std::vector<Parameter> rig_parameters() {
  std::vector<Parameter> parameters{
      {"--ivs-link", "L", "Test a real unit, as its PSAP on sip:HOST:PORT or device[:NAME]"},
      {.names = "--ivs-trigger",
       .value = "CMD",
       .help = "Makes it call: a command, at:DEVICE or at:tcp:HOST:PORT (default: you are asked)",
       .needs = "--ivs-link"},
      {"--psap-link", "L", "Test a real PSAP, by calling it"},
      {.names = "--psap-trigger",
       .value = "CMD",
       .help = "On a sound card, brings up a new call to it for each case",
       .needs = "--psap-link"},
      {"--evidence", "FOLDER", "Keep each case's capture and audio"}};
  for (const auto& more : {wait_parameters(), rig_sip_parameters()})
    std::ranges::copy(more, std::back_inserter(parameters));
  return with_device_parameters(std::move(parameters));
}

std::optional<lab::rig::RigSettings> read_rig(const Arguments& arguments) {
  const bool of_unit = arguments.has("--ivs-link");
  if (!of_unit && !arguments.has("--psap-link")) {
    for (const auto& unused : {wait_parameters(), rig_sip_parameters(), with_device_parameters({})})
      refuse_parameters(arguments, unused, "a real end", "--ivs-link or --psap-link");
    return std::nullopt;
  }
  const std::string key = of_unit ? "--ivs-link" : "--psap-link";
  for (const std::string_view other : {"--psap-link", "--ivs-command", "--psap-command"}) {
    if (other != key && arguments.has(other))
      throw UsageError(fmt::format("{} and {} both say what to test: leave one out", key, other));
  }
  lab::rig::RigSettings settings{.tested = of_unit ? lab::Side::ivs : lab::Side::psap};
  if (const auto trigger = arguments.optional_text(of_unit ? "--ivs-trigger" : "--psap-trigger"))
    lab::rig::check_trigger(settings.trigger = *trigger);
  read_rig_times(arguments, settings);

  const std::string link(base::trim(arguments.text(key)));
  if (const auto card = card_in(link)) {
    refuse_parameters(arguments, rig_sip_parameters(), "SIP", key + " sip:HOST:PORT");
    settings.open_card = [device = read_device_settings(arguments, *card)] { return audio::open_device_link(device); };
  } else if (is_sip(link)) {
    read_rig_sip(arguments, link, settings);
  } else {
    throw UsageError(fmt::format("{} is '{}': use sip:HOST:PORT or device[:NAME]", key, link));
  }
  return settings;
}

std::string describe_subject(const Arguments& arguments, lab::rig::Rig& opened) {
  const std::string end = arguments.has("--psap-link") ? "The PSAP on " + arguments.text("--psap-link")
                          : opened.has_sip()           ? "The unit that calls " + to_uri(opened.agent().address())
                                                       : "The unit on " + arguments.text("--ivs-link");
  return fmt::format("{} · {}", end,
                     msd::format_timestamp(std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now())));
}

void prepare_evidence(const Arguments& arguments) {
  if (!arguments.has("--evidence")) return;
  const std::filesystem::path folder = arguments.text("--evidence");
  if (std::error_code error; !std::filesystem::create_directories(folder, error) && error)
    throw UsageError(fmt::format("--evidence {} cannot be made a folder: {}", folder.string(), error.message()));
  audio::check_writable(folder / "case.pcap");
}

void write_evidence(const Arguments& arguments, const lab::conform::Entry& entry) {
  if (!arguments.has("--evidence")) return;
  std::string stem = entry.tested.name;
  base::replace_all(stem, "/", "-");
  const std::filesystem::path folder = arguments.text("--evidence");
  const auto next_file = [&](int& count, std::string_view extension) {
    return folder / fmt::format("{}{}.{}", stem, ++count == 1 ? "" : fmt::format(".{}", count), extension);
  };
  int captures = 0;
  int recordings = 0;
  for (const auto& evidence : entry.result.evidence) {
    if (!evidence->packets.empty()) audio::write_whole_file(next_file(captures, "pcap"), to_pcap(*evidence));
    for (const auto& [start, channels] : evidence->audio) {
      audio::Writer recording(next_file(recordings, "wav"), 2);
      recording.write({channels.begin(), channels.end()});
      recording.finish();
    }
  }
}

}  // namespace ecall::cli
