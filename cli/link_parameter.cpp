#include "ecall/cli/link_parameter.h"

#include <fmt/core.h>

#include "ecall/audio/stream_link.h"
#include "ecall/base/text.h"
#include "ecall/cli/device_parameters.h"
#include "ecall/cli/sip_psap.h"

namespace ecall::cli {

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
  if (const std::size_t colon = link.find(':'); base::same_ignoring_case(link.substr(0, colon), "device")) {
    if (arguments.has("--write-first")) throw UsageError("--write-first is for pipes: it needs --link stdio");
    const auto settings = read_device_settings(arguments, colon == std::string::npos ? "" : link.substr(colon + 1));
    return {link, false, [settings](const auto&) { return audio::open_device_link(settings); }};
  }
  if (serves_sip(arguments)) {
    refuse_device_parameters(arguments, "--link device");
    if (arguments.has("--write-first")) throw UsageError("--write-first is for pipes: it needs --link stdio");
    return {link, false, nullptr};
  }
  throw UsageError(fmt::format("--link is '{}': use stdio, device[:NAME] or sip:HOST:PORT", link));
}

}  // namespace ecall::cli
