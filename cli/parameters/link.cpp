#include "ecall/cli/parameters/link.h"

#include <fmt/core.h>

#include <sstream>

#include "ecall/audio/rtp/payload_format.h"
#include "ecall/audio/stream_link.h"
#include "ecall/base/text.h"
#include "ecall/cli/parameters/device.h"

namespace ecall::cli {
namespace {

void refuse_write_first(const Arguments& arguments) {
  if (arguments.has("--write-first")) throw UsageError("--write-first is for pipes: it needs --link stdio");
}

}  // namespace

std::vector<Parameter> link_parameters() {
  return with_device_parameters(
      {{.names = "--link", .value = "L", .help = "The line to the other end", .required = true},
       {"--write-first", "", "On stdio, send a frame of silence before the first read"}});
}

std::string link_notes() {
  return "L is stdio: 8000 Hz, 16-bit little-endian, one frame of 320 bytes out for each one in.\n"
         "Of two ends that are piped to each other, one needs --write-first.\n"
         "Or L is device[:NAME]: the default sound card, or one of 'ecall devices' by number or part of its name.";
}

LinkChoice read_link(const Arguments& arguments) {
  const std::string& link = arguments.text("--link");
  if (base::same_ignoring_case(link, "stdio")) {
    refuse_device_parameters(arguments, "--link device");
    return {"stdio", true, [write_first = arguments.has("--write-first")](const auto& keep_waiting) {
              return audio::open_stream_link({.write_first = write_first, .keep_waiting = keep_waiting});
            }};
  }
  if (const auto card = card_in(link)) {
    refuse_write_first(arguments);
    const auto settings = read_device_settings(arguments, *card);
    return {link, false, [settings](const auto&) { return audio::open_device_link(settings); }};
  }
  if (serves_sip(arguments)) {
    refuse_link_options(arguments);
    return {link, false, nullptr};
  }
  throw UsageError(fmt::format("--link is '{}': use stdio, device[:NAME] or sip:HOST:PORT", link));
}

std::optional<std::string> card_in(std::string_view link) {
  const std::string_view scheme = base::take_field(link, ":");
  return base::same_ignoring_case(scheme, "device") ? std::optional(std::string(link)) : std::nullopt;
}

bool is_sip(std::string_view link) {
  const std::string_view scheme = base::take_field(link, ":");
  return base::same_ignoring_case(scheme, "sip") || base::same_ignoring_case(scheme, "sips");
}

bool serves_sip(const Arguments& arguments) { return is_sip(arguments.text("--link")); }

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

void refuse_link_options(const Arguments& arguments) {
  refuse_device_parameters(arguments, "--link device");
  refuse_write_first(arguments);
}

}  // namespace ecall::cli
