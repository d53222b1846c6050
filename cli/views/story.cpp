#include "ecall/cli/views/story.h"

#include <fmt/core.h>

#include <algorithm>

#include "ecall/cli/views/timeline.h"
#include "ecall/lab/network/describe.h"

namespace ecall::cli {
namespace {

namespace network = lab::network;

/// The radio's steps would drown the rest, so they are left to the JSON.
bool is_told(const network::TraceEntry& entry) { return !std::holds_alternative<nas::Rrc>(entry.transmission.content); }

void show_signalling(const Console& out, const network::TraceEntry& entry) {
  const Style side = entry.uplink ? Style::ivs : Style::psap;
  const std::string fields = to_string(key_fields(entry));
  out.line({{fmt::format("{:>14}  ", network::clock_text(entry.at)), Style::faint},
            {(entry.uplink ? "──▶ " : "◀── ") + name_of(entry), side},
            {fields.empty() ? "" : "  " + fields, Style::faint}});
}

}  // namespace

void show_story(const Console& out, const network::Story& story,
                const std::function<void(const lab::CallResult&)>& show_in_band) {
  out.line({{"──▶ is from the vehicle, and ◀── from the network.", Style::faint}});
  for (const network::Chapter& chapter : story.chapters) {
    out.line();
    out.line({{chapter.title, Style::heading}, {", at " + network::clock_text(chapter.at)}});
    for (const network::TraceEntry& entry : chapter.signalling) {
      if (is_told(entry)) show_signalling(out, entry);
    }
    if (chapter.kind != network::Chapter::Kind::msd) {
      if (std::ranges::none_of(chapter.signalling, is_told)) out.line({{"  The unit sends nothing.", Style::faint}});
    } else if (story.in_band) {
      show_in_band(*story.in_band);
    } else {
      show_msd(out, msd::decode(story.signalled_msd()));
    }
  }
  out.line();
  if (!story.connected_at) {
    out.line(
        {{"✗ The call stopped at the connection step", Style::bad}, {fmt::format(": {}.", network::no_connection)}});
  } else if (story.acknowledged_in_signalling) {
    out.line(
        {{"✓ The call succeeded", Style::good}, {": the PSAP got every byte in the INVITE, and acknowledged it."}});
  }
}

}  // namespace ecall::cli
