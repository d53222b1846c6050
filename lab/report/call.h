// Recorded or simulated calls as one page: the diagnosis, the audio, the ladder and the MSDs.
#pragma once

#include <functional>

#include "ecall/lab/analysis/batch.h"
#include "ecall/lab/call/call.h"
#include "ecall/lab/diagnosis/diagnosis.h"
#include "ecall/lab/report/excerpts.h"
#include "ecall/lab/report/markup.h"

namespace ecall::lab::report {

/// What a page says of one file, or of one simulated call.
struct CallReport {
  std::string title;
  std::string description{};
  bool succeeded = false;
  std::string verdict;
  int channels = 0;  ///< none if the file could not be read
  Timeline timeline{};
  std::vector<Finding> findings{};
  Excerpts excerpts{};
  modem::Samples start{};  ///< of a call in a capture
};

CallReport report_on(const CallSettings& settings, const CallResult& result, Excerpts excerpts);

/// Makes the reports of one file: one for a recording, and for a capture one for each call.
class FileReports {
 public:
  /// For file `index` of `count` on one page.
  FileReports(std::size_t index, std::size_t count) : audio_left_(audio_limit_of(index, count)) {}

  void add(const HeardAudio& heard);
  void add(const FoundCall& call);
  std::vector<CallReport> finish(const FileResult& result);

 private:
  modem::Samples audio_left_;
  std::map<int, ExcerptKeeper> keepers_;  ///< by call
  std::vector<CallReport> reports_;
  std::size_t calls_left_out_ = 0;
};

/// Only its ladder, its MSDs and its audio, for another page.
Markup call_sections(const CallReport& report);

/// Gives the page to `write` piece by piece, since it is larger than the audio in it. Several reports get an overview.
void write_html(std::span<const CallReport> reports, const std::function<void(std::string_view)>& write);

}  // namespace ecall::lab::report
