#include "ecall/cli/views/progress_bar.h"

#include <fmt/core.h>
#include <sys/ioctl.h>

#include <algorithm>
#include <utility>

#include "ecall/cli/views/console.h"

namespace ecall::cli {
namespace {

std::size_t terminal_columns(std::FILE* stream) {
  winsize size{};
  return ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string time_left(std::chrono::duration<double> spent, std::size_t done, std::size_t total) {
  if (done == 0 || spent < std::chrono::seconds(2)) return "";
  const double left = spent.count() * static_cast<double>(total - done) / static_cast<double>(done);
  return left < 100 ? fmt::format(", {:.0f} s left", left) : fmt::format(", {:.0f} min left", left / 60);
}

}  // namespace

ProgressBar::ProgressBar(std::string unit, std::FILE* stream)
    : unit_(std::move(unit)), stream_(stream), enabled_(is_terminal(stream)) {}

void ProgressBar::update(std::size_t done, std::size_t total) {
  const auto now = Clock::now();
  if (!enabled_ || total == 0 || (shown_ && now - drawn_ < std::chrono::milliseconds(100))) return;
  done = std::min(done, total);

  // A line that wraps cannot be drawn over.
  const std::size_t room = terminal_columns(stream_) - 1;
  const auto words =
      fmt::format(" {} of {} {}{}", done, total, unit_, time_left(now - began_, done, total)).substr(0, room);
  const std::size_t width = std::min<std::size_t>(30, room - words.size());
  const std::size_t filled = width * done / total;
  draw(fmt::format("{:█<{}}{:░<{}}{}", "", filled, "", width - filled, words));
  shown_ = true;
  drawn_ = now;
}

void ProgressBar::clear() {
  if (std::exchange(shown_, false)) draw("");
}

void ProgressBar::draw(const std::string& text) const {
  std::fprintf(stream_, "\r%s\x1B[K", text.c_str());
  std::fflush(stream_);
}

}  // namespace ecall::cli
