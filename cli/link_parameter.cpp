#include "ecall/cli/link_parameter.h"

#include <fmt/core.h>

#include "ecall/audio/stream_link.h"

namespace ecall::cli {

std::vector<Parameter> link_parameters() {
  return {{.names = "--link", .value = "L", .help = "The line to the other end", .required = true},
          {"--write-first", "", "On stdio, send a frame of silence before the first read"}};
}

std::string link_notes() {
  return "L is stdio: 8000 Hz, 16-bit little-endian, one frame of 320 bytes out for each one in.\n"
         "Of two ends that are piped to each other, one needs --write-first.";
}

LinkChoice read_link(const Arguments& arguments) {
  const std::string& link = arguments.text("--link");
  if (equal_ignoring_case(link, "stdio")) {
    return {"stdio", true, [write_first = arguments.has("--write-first")](const auto& keep_waiting) {
              return audio::open_stream_link({.write_first = write_first, .keep_waiting = keep_waiting});
            }};
  }
  throw UsageError(fmt::format("--link is '{}': use stdio", link));
}

}  // namespace ecall::cli
