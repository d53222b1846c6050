#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ecall/cli/parameters/files.h"
#include "ecall/cli/parameters/report.h"
#include "ecall/cli/views/console.h"

namespace ecall::cli {

/// Where a simulated call's audio goes: --record and --report.
class AudioOutputs {
 public:
  explicit AudioOutputs(const Arguments& arguments) : arguments_(arguments) {
    if (arguments.has("--record")) recording_ = read_output_name(arguments, "--record");
    if (recording_ == audio::standard_stream && report_takes_stdout(arguments)) {
      throw UsageError("--record and --report both need standard output: name a file for one");
    }
    std::vector<std::string> others;
    for (const char* key : {"--msd", "--record", "--usim"})
      std::ranges::copy(arguments.all(key), std::back_inserter(others));
    check_report_file(arguments, others);
  }

  const std::optional<std::filesystem::path>& recording() const { return recording_; }
  Console console() const {
    return Console(recording_ == audio::standard_stream || report_takes_stdout(arguments_) ? stderr : stdout);
  }

  /// For a report the call is kept whole, since its steps' time limits bound its length.
  lab::Tap tap() {
    if (!arguments_.has("--report")) return {};
    return [this](modem::FrameIn uplink, modem::FrameIn downlink) {
      std::ranges::copy(uplink, std::back_inserter(heard_[lab::uplink_channel]));
      std::ranges::copy(downlink, std::back_inserter(heard_[lab::downlink_channel]));
    };
  }

  void write_report(const lab::CallSettings& call, const lab::CallResult& result) const {
    if (!arguments_.has("--report")) return;
    lab::report::ExcerptKeeper keeper;
    keeper.add(heard_, result.timeline);
    write_report_file(arguments_, std::array{lab::report::report_on(call, result, keeper.finish(result.timeline))});
  }

 private:
  const Arguments& arguments_;
  std::optional<std::filesystem::path> recording_;
  audio::Block heard_ = audio::Block(2);
};

}  // namespace ecall::cli
