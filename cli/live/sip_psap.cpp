#include "ecall/cli/live/sip.h"

#include <fmt/core.h>

#include "ecall/base/text.h"
#include "ecall/cli/live/controls.h"
#include "ecall/cli/live/end.h"
#include "ecall/cli/parameters/desk.h"
#include "ecall/cli/parameters/sip.h"
#include "ecall/cli/parameters/timer.h"
#include "ecall/cli/views/server.h"

namespace ecall::cli {
namespace {

void refuse_what_sip_lacks(const Arguments& arguments) {
  refuse_link_options(arguments);
  if (arguments.has("--speech") && arguments.has("--echo"))
    throw UsageError("--speech and --echo both say what a caller hears: give only one of them");
  if (arguments.has("--record")) {
    throw UsageError("--record saves one call, and a SIP PSAP serves many: use --log FILE with --log-audio");
  }
  if (arguments.has("--in-band") && arguments.has("--busy")) {
    throw UsageError("--busy acknowledges the MSD of an INVITE, which --in-band ignores: give only one of them");
  }
}

std::vector<std::int16_t> read_announcement(const std::string& file) {
  constexpr std::size_t longest = std::size_t{600} * audio::telephone_rate;
  const auto source = audio::open_source(file);
  std::vector<std::int16_t> samples;
  for (audio::Block block; source->read(block, audio::telephone_rate);) {
    samples.insert(samples.end(), block.front().begin(), block.front().end());
    if (samples.size() > longest) throw UsageError("--speech " + file + " is longer than 10 minutes: cut it");
  }
  return samples;
}

lab::live::ServerSettings read_server_settings(const Arguments& arguments) {
  constexpr int most_calls_at_once = 20'000;
  constexpr int most_calls_in_all = 1'000'000'000;
  lab::live::ServerSettings settings{.agent = read_sip_network(arguments, sip::parse_address(arguments.text("--link"))),
                                     .busy = arguments.has("--busy"),
                                     .in_band_only = arguments.has("--in-band"),
                                     .hang_up_after_transfer = arguments.has("--hang-up"),
                                     .echo = arguments.has("--echo")};
  check_psap_certificate(arguments, settings.agent.listen);
  if (arguments.has("--operator")) settings.operator_phone = sip::parse_address(arguments.text("--operator"));
  if (arguments.has("--speech")) settings.announcement = read_announcement(arguments.text("--speech"));
  settings.agent.most_calls = lab::live::calls_with_room(most_calls_at_once);
  if (arguments.has("--codecs")) settings.agent.codecs = read_codecs(arguments);
  if (arguments.has("--max-calls")) {
    settings.agent.most_calls = static_cast<std::size_t>(arguments.number("--max-calls", 1, most_calls_at_once));
  }
  if (arguments.has("--calls")) settings.calls = arguments.number("--calls", 1, most_calls_in_all);
  if (arguments.has("--duration")) settings.longest_call = parse_time("--duration", arguments.text("--duration"));
  if (arguments.has("--media-timeout")) {
    settings.longest_silence = parse_time("--media-timeout", arguments.text("--media-timeout"));
    if (settings.longest_silence.count() == 0)
      throw UsageError("--media-timeout is 0, which would end every call: give more");
  }
  return settings;
}

}  // namespace

std::vector<Parameter> with_sip_psap_parameters(std::vector<Parameter> parameters) {
  parameters.insert(parameters.end(),
                    {{"--calls", "N", "On SIP, stop after this many calls"},
                     {"--max-calls", "N", "On SIP, refuse calls beyond this many at once with 503 (default: 20000)"},
                     {"--media-timeout", "TIME", "On SIP, hang up after this long with no RTP (default: 30s)"},
                     {"--codecs", "LIST", "On SIP, take only these, such as alaw,amr-wb"},
                     {"--operator", "ADDRESS", "On SIP, ring this telephone once the MSD is in, and join the speech"},
                     {"--echo", "", "On SIP, play the speech back to a caller who has no operator"},
                     {"--busy", "", "On SIP, take the MSD of each INVITE and refuse the call with 486"},
                     {"--in-band", "", "On SIP, ignore an MSD in a message, as a PSAP without NG-eCall does"}});
  return with_sip_network_parameters(std::move(parameters));
}

Status run_sip_psap(const Arguments& arguments, const psap::Settings& settings, std::vector<base::Time> requests_at) {
  refuse_what_sip_lacks(arguments);
  check_live_files(arguments, with_sip_network_files());
  lab::live::ServerSettings server_settings = read_server_settings(arguments);
  server_settings.psap = settings;
  server_settings.requests_at = std::move(requests_at);
  lab::live::SipServer server(server_settings);
  lab::live::Desk desk = open_desk(arguments);

  const ReportStream report = open_report(arguments, {});
  Controls keys(Controls::Of::server, is_terminal(report.get()));
  ServerView view(report.get(), arguments.json());
  view.begin(server.address(), desk, keys.help());
  const auto totals = server.run(desk, {.on_event = [&](auto call, const auto& event) { view.show(call, event); },
                                        .on_note = [&](const std::string& text) { view.note(text); },
                                        .next_wish = [&] { return keys.next_wish(); },
                                        .wants_to_stop = [&] { return keys.wants_to_stop(); }});
  view.end(totals);
  return server_settings.calls && totals.with_msd < *server_settings.calls ? Status::negative : Status::success;
}

}  // namespace ecall::cli
