#include "ecall/psap/desk/log_writer.h"

#include <fmt/core.h>

#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include "ecall/psap/desk/log_tables.h"
#include "ecall/psap/desk/signals.h"

namespace ecall::psap {
namespace {

using namespace std::chrono_literals;

constexpr auto batch_interval = 250ms;
constexpr auto longest_commit = 2s;
/// Without a failure, before the log counts as working again. A nearly full disk would otherwise be news every second.
constexpr auto settling_time = 2s;

/// A record is dropped when this many bytes wait already, so the least precious go first.
constexpr std::size_t audio_backlog = 32 << 20;
constexpr std::size_t event_backlog = 8 << 20;
constexpr std::size_t msd_backlog = 24 << 20;

struct Weight {
  std::size_t operator()(const CallHead& head) const {
    return sizeof(Record) + head.caller.name.size() + head.caller.uri.size() + head.caller.link.size();
  }
  std::size_t operator()(const EventRecord& event) const {
    return sizeof(Record) + event.json.size() + event.text.size();
  }
  std::size_t operator()(const MsdRecord& msd) const { return sizeof(Record) + msd.bytes.size(); }
  std::size_t operator()(const AudioChunk& chunk) const { return sizeof(Record) + 2 * chunk.samples->size(); }
};

}  // namespace

class LogWriter::Worker {
 public:
  Worker(const std::filesystem::path& file, Watcher watcher)
      : name_(file.string()), watcher_(std::move(watcher)), tables_(file), last_call_(tables_.last_call()) {}

  ~Worker() {
    {
      const std::lock_guard lock(mutex_);
      closing_ = true;
    }
    wanted_.notify_one();
    thread_.join();
  }

  CallId last_call() const { return last_call_; }

  void add(Record record) {
    const bool is_msd = std::holds_alternative<MsdRecord>(record);
    const std::lock_guard lock(mutex_);
    if (has_room_for(record)) {
      backlog_of(record) += std::visit(Weight{}, record);
      waiting_.push_back(std::move(record));
      if (is_msd) ++msds_added_;
      return;
    }
    if (is_msd) ++msds_lost_;
    msd_dropped_ = msd_dropped_ || is_msd;
    note_failure("call log " + name_ + ": the disk is too slow");
  }

  bool commit() {
    std::unique_lock lock(mutex_);
    const auto stored = [this] { return msds_stored_ == msds_added_; };
    if (!stored() && !refusing_) {
      hurry_ = true;
      wanted_.notify_one();
      if (!written_.wait_for(lock, longest_commit, [&] { return stored() || refusing_; })) {
        refusing_ = true;
        note_failure("call log " + name_ + ": the disk does not answer");
      }
    }
    return !std::exchange(msd_dropped_, false) && stored();
  }

 private:
  using Clock = std::chrono::steady_clock;

  std::size_t& backlog_of(const Record& record) {
    return std::holds_alternative<AudioChunk>(record) ? audio_bytes_ : other_bytes_;
  }

  bool has_room_for(const Record& record) const {
    if (std::holds_alternative<AudioChunk>(record)) return !refusing_ && audio_bytes_ < audio_backlog;
    return other_bytes_ < (std::holds_alternative<EventRecord>(record) ? event_backlog : msd_backlog);
  }

  void run() {
    block_signals_in_this_thread();
    std::unique_lock lock(mutex_);
    for (bool last = false; !last;) {
      wanted_.wait_for(lock, batch_interval, [this] { return hurry_ || closing_; });
      last = closing_;
      hurry_ = false;
      if (!waiting_.empty()) write_batch(lock);
      if (told_ && !refusing_ && Clock::now() - last_failure_ >= settling_time) note_recovery();
    }
  }

  void write_batch(std::unique_lock<std::mutex>& lock) {
    Batch batch = std::exchange(waiting_, {});
    const std::uint64_t msds = msds_added_;
    const std::size_t audio_bytes = audio_bytes_;
    const std::size_t other_bytes = other_bytes_;
    lock.unlock();
    const std::string problem = tables_.write(batch);
    bool done = problem.empty();
    if (!done) {
      // The MSDs may still fit, without the audio and in a journal that starts over.
      std::erase_if(batch, [](const Record& record) { return std::holds_alternative<AudioChunk>(record); });
      tables_.tidy();
      done = tables_.write(batch).empty();
    }
    lock.lock();
    audio_bytes_ -= audio_bytes;
    refusing_ = !done;
    if (done) {
      other_bytes_ -= other_bytes;
      msds_stored_ = msds;
    } else {
      std::ranges::move(waiting_, std::back_inserter(batch));
      waiting_.swap(batch);
    }
    if (!problem.empty()) note_failure(problem);
    lock.unlock();
    written_.notify_all();
    tables_.tidy();
    lock.lock();
  }

  void note_failure(const std::string& problem) {
    last_failure_ = Clock::now();
    if (std::exchange(told_, true) || !watcher_) return;
    const std::string words = problem + ". Calls go on, and logging resumes when it can";
    watcher_(words, words);
  }

  void note_recovery() {
    told_ = false;
    const std::uint64_t lost = std::exchange(msds_lost_, 0);
    if (!watcher_) return;
    watcher_("", fmt::format("call log {}: logging has resumed, and {}", name_,
                             lost == 0 ? "no MSD was lost" : fmt::format("{} of the MSDs were lost", lost)));
  }

  const std::string name_;
  const Watcher watcher_;
  LogTables tables_;  ///< the thread's alone
  const CallId last_call_;

  std::mutex mutex_;
  std::condition_variable wanted_;
  std::condition_variable written_;
  Batch waiting_;
  std::size_t audio_bytes_ = 0;  ///< waiting, or being written
  std::size_t other_bytes_ = 0;
  std::uint64_t msds_added_ = 0;
  std::uint64_t msds_stored_ = 0;
  std::uint64_t msds_lost_ = 0;
  Clock::time_point last_failure_;
  bool msd_dropped_ = false;  ///< since the last commit()
  bool hurry_ = false;
  bool closing_ = false;
  bool refusing_ = false;  ///< the last write failed
  bool told_ = false;
  std::thread thread_{[this] { run(); }};
};

LogWriter::LogWriter(const std::filesystem::path& file, Watcher watcher)
    : worker_(std::make_unique<Worker>(file, std::move(watcher))) {}

LogWriter::~LogWriter() = default;

CallId LogWriter::last_call() const { return worker_->last_call(); }

void LogWriter::add(Record record) { worker_->add(std::move(record)); }

bool LogWriter::commit() { return worker_->commit(); }

}  // namespace ecall::psap
