// Writes the call log from a thread of its own, in batches: four times a second, and whenever commit() asks.
#pragma once

#include <filesystem>
#include <functional>

#include "ecall/psap/desk/records.h"

namespace ecall::psap {

class LogWriter {
 public:
  /// Is told why the log takes nothing, and later, with an empty `problem`, that it works again. It is called from
  /// either thread, once for each change, and must not call the writer.
  using Watcher = std::function<void(const std::string& problem, const std::string& note)>;

  /// Marks the calls that an earlier PSAP left open as cut off. Throws LogError.
  explicit LogWriter(const std::filesystem::path& file, Watcher watcher = {});
  /// Writes what is left.
  ~LogWriter();
  LogWriter(const LogWriter&) = delete;
  LogWriter& operator=(const LogWriter&) = delete;

  /// The highest number in the log when it was opened.
  CallId last_call() const;

  /// Does not wait for the disk. What cannot be written is kept for later, within limits.
  void add(Record record);

  /// Waits until every MSD added so far is on disk. False if the disk refuses, or takes over 2 s; from then on it does
  /// not wait until a write has succeeded.
  bool commit();

 private:
  class Worker;
  std::unique_ptr<Worker> worker_;
};

}  // namespace ecall::psap
