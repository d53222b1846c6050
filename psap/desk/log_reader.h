// Reads a call log, also while a PSAP writes it. Every failure throws LogError.
//
//     const LogReader log("calls.db");
//     for (auto call = log.call_after(0); call; call = log.call_after(call->head.call)) show(*call);
#pragma once

#include <functional>

#include "ecall/psap/desk/records.h"
#include "ecall/psap/desk/sqlite.h"

namespace ecall::psap {

/// No read stays open between two calls of these functions, so a slow reader does not make the log's journal grow.
class LogReader {
 public:
  explicit LogReader(const std::filesystem::path& file);

  std::optional<CallRecord> call(CallId id) const;
  std::optional<CallRecord> call_after(CallId id) const;

  /// The number after which the last `count` calls come.
  CallId before_last(std::int64_t count) const;

  /// In order. There are gaps where the disk was full.
  void read_audio(CallId id, const std::function<void(const AudioChunk&)>& take) const;

 private:
  std::optional<CallHead> head_after(CallId id) const;

  Database log_;
};

}  // namespace ecall::psap
