#include "ecall/cli/views/at.h"

#include <nlohmann/json.hpp>

#include "ecall/cli/views/timeline.h"

namespace ecall::cli {

void AtView::announce(const std::string& port, const std::string& details) const {
  if (json()) return out().json({{"time_s", 0}, {"type", "AT_PORT"}, {"port", port}});
  out().line({{"AT commands on "}, {port, Style::heading}, {" · Ctrl-C ends"}});
  begin(lab::live::Side::ivs, details, "");
}

void AtView::tell(modem::Samples at, const ivs::at::Remark& remark) {
  using Kind = ivs::at::Remark::Kind;
  if (remark.kind == Kind::reason) return show({.at = at, .what = lab::live::Note{remark.text}});
  const bool command = remark.kind == Kind::command;
  if (json()) {
    return out().json(
        {{"time_s", modem::to_seconds(at)}, {"type", command ? "AT_COMMAND" : "AT_RESPONSE"}, {"text", remark.text}});
  }
  show_rung(out(), format_seconds(at), {.ivs = {(command ? "> " : "< ") + remark.text}});
}

}  // namespace ecall::cli
