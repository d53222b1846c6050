#include "ecall/cli/sip_psap.h"

#include <fmt/core.h>

#include <cctype>
#include <sstream>

#include "ecall/base/text.h"
#include "ecall/cli/desk_parameters.h"
#include "ecall/cli/device_parameters.h"
#include "ecall/cli/live_end.h"
#include "ecall/cli/server_view.h"
#include "ecall/cli/timer_parameter.h"
#include "ecall/cli/user_input.h"

namespace ecall::cli {
namespace {

void refuse_what_sip_lacks(const Arguments& arguments) {
  refuse_device_parameters(arguments, "--link device");
  if (arguments.has("--write-first")) throw UsageError("--write-first is for pipes: it needs --link stdio");
  if (arguments.has("--speech")) throw UsageError("--speech is for a link with one call: a SIP PSAP sends silence");
  if (arguments.has("--record")) {
    throw UsageError("--record saves one call, and a SIP PSAP serves many: use --log FILE with --log-audio");
  }
  if (arguments.has("--in-band") && arguments.has("--busy")) {
    throw UsageError("--busy acknowledges the MSD of an INVITE, which --in-band ignores: give only one of them");
  }
}

lab::live::ServerSettings read_server_settings(const Arguments& arguments) {
  constexpr int most_calls_at_once = 20'000;
  constexpr int most_calls_in_all = 1'000'000'000;
  lab::live::ServerSettings settings{.agent = {.listen = sip::parse_address(arguments.text("--link"))},
                                     .busy = arguments.has("--busy"),
                                     .in_band_only = arguments.has("--in-band"),
                                     .hang_up_after_transfer = arguments.has("--hang-up")};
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

/// Keys are for every call.
class ServerKeys {
 public:
  explicit ServerKeys(bool wanted) {
    if (wanted) keyboard_.emplace();
  }

  std::string help() const {
    return keyboard_ && keyboard_->active() ? "for every call, r request the MSD · c clear down · h hang up; q quit"
                                            : "";
  }

  std::vector<lab::live::Wish> take_wishes() {
    using lab::live::Wish;
    std::vector<lab::live::Wish> wishes;
    while (const auto key = keyboard_ ? keyboard_->next_key() : std::nullopt) {
      const int letter = std::tolower(static_cast<unsigned char>(*key));
      if (letter == 'r') wishes.push_back(Wish::request_msd);
      if (letter == 'c') wishes.push_back(Wish::clear_down);
      if (letter == 'h') wishes.push_back(Wish::hang_up);
      quit_ = quit_ || letter == 'q';
    }
    return wishes;
  }

  bool wants_to_stop() const { return quit_ || interruption_.happened(); }

 private:
  Interruption interruption_;  // first, so that no signal ends the program while the terminal is changed
  std::optional<Keyboard> keyboard_;
  bool quit_ = false;
};

}  // namespace

std::vector<codecs::Codec> read_codecs(const Arguments& arguments) {
  std::vector<codecs::Codec> chosen;
  std::istringstream list(arguments.text("--codecs") + ",");
  for (std::string name; std::getline(list, name, ',');) {
    std::erase(name, ' ');
    const auto codec = audio::rtp::codec_named(name);
    if (!codec) {
      throw UsageError(fmt::format(
          "--codecs has '{}': use alaw, ulaw, g722, gsm-fr, amr-nb, amr-wb or opus, with commas between", name));
    }
    chosen.push_back(*codec);
  }
  return chosen;
}

std::vector<Parameter> with_sip_psap_parameters(std::vector<Parameter> parameters) {
  parameters.insert(parameters.end(),
                    {{"--calls", "N", "On SIP, stop after this many calls"},
                     {"--max-calls", "N", "On SIP, refuse calls beyond this many at once with 503 (default: 1000)"},
                     {"--media-timeout", "TIME", "On SIP, hang up after this long with no RTP (default: 30s)"},
                     {"--codecs", "LIST", "On SIP, take only these, such as alaw,amr-wb"},
                     {"--busy", "", "On SIP, take the MSD of each INVITE and refuse the call with 486"},
                     {"--in-band", "", "On SIP, ignore an MSD in a message, as a PSAP without NG-eCall does"}});
  return parameters;
}

bool serves_sip(const Arguments& arguments) {
  const std::string& link = arguments.text("--link");
  const std::string scheme = link.substr(0, link.find(':'));
  return base::same_ignoring_case(scheme, "sip") || base::same_ignoring_case(scheme, "sips");
}

void refuse_sip_psap_parameters(const Arguments& arguments) {
  for (const auto& parameter : with_sip_psap_parameters({})) {
    if (arguments.has(parameter.names)) {
      throw UsageError(fmt::format("{} is for SIP: it needs --link sip:HOST:PORT", parameter.names));
    }
  }
}

Status run_sip_psap(const Arguments& arguments, const psap::Settings& settings, std::vector<base::Time> requests_at) {
  refuse_what_sip_lacks(arguments);
  lab::live::ServerSettings server_settings = read_server_settings(arguments);
  server_settings.psap = settings;
  server_settings.requests_at = std::move(requests_at);
  lab::live::SipServer server(server_settings);
  lab::live::Desk desk = open_desk(arguments);

  const ReportStream report = open_report(arguments, {});
  ServerKeys keys(is_terminal(report.get()));
  ServerView view(report.get(), arguments.json());
  view.begin(server.address(), desk, keys.help());
  const auto totals = server.run(desk, {.on_event = [&](auto call, const auto& event) { view.show(call, event); },
                                        .on_note = [&](const std::string& text) { view.note(text); },
                                        .take_wishes = [&] { return keys.take_wishes(); },
                                        .wants_to_stop = [&] { return keys.wants_to_stop(); }});
  view.end(totals);
  return server_settings.calls && totals.with_msd < *server_settings.calls ? Status::negative : Status::success;
}

}  // namespace ecall::cli
