// What `ivs` and `psap` share: the link, the report, the recording and the keys around one call.
#pragma once

#include "ecall/cli/command.h"
#include "ecall/cli/parameters/link.h"
#include "ecall/cli/views/console.h"
#include "ecall/lab/live/call.h"

namespace ecall::cli {

struct LiveEnd {
  lab::live::Side side = lab::live::Side::ivs;
  std::function<lab::live::CallEnded(audio::Link&, const lab::live::CallOptions&)> run_call{};
  std::vector<base::Time> requests_at{};
  /// Called before each frame, and gives what the user should know. It must not block.
  std::function<std::vector<std::string>()> poll{};
  /// Writes to the report before its heading.
  std::function<void(const Console&)> announce{};
  /// In place of run_call, for an end that makes its own connections.
  std::function<lab::live::CallEnded(const lab::live::CallOptions&)> run_without_link{};
};

/// The link's, then `own`, then the others that both ends have.
std::vector<Parameter> live_parameters(const std::vector<Parameter>& own);
std::string live_notes();

/// Refuses files that would get in each other's way, or the link's. `inputs` are the keys of the command's own.
void check_live_files(const Arguments& arguments, std::vector<std::string_view> inputs = {});

using ReportStream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// The stream of --events. A file is written in place, line by line, so that it can be followed during the call.
ReportStream open_report(const Arguments& arguments, const LinkChoice& link);

Status run_live_end(const Arguments& arguments, const LiveEnd& end);

}  // namespace ecall::cli
