#include "ecall/audio/stream_link.h"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>
#include <utility>

#include "ecall/audio/format.h"
#include "ecall/base/pcm.h"

namespace ecall::audio {
namespace {

class StreamLink : public Link {
 public:
  explicit StreamLink(StreamSettings settings) : settings_(std::move(settings)) {}

  bool read(std::span<std::int16_t, link_frame_samples> heard) override {
    if (std::exchange(settings_.write_first, false) && !send(std::string(frame_bytes, '\0'))) return false;
    std::array<char, frame_bytes> bytes{};
    std::size_t filled = 0;
    while (filled < bytes.size() && !input_ended_) {
      if (!wait_for(settings_.input, POLLIN)) return false;
      const auto count = ::read(settings_.input, &bytes[filled], bytes.size() - filled);
      input_ended_ = count == 0 || (count < 0 && line_gone("read"));
      if (count > 0) filled += static_cast<std::size_t>(count);
    }
    if (filled == 0) return false;
    if (filled < bytes.size()) {
      notes_.push_back("the last frame has " + std::to_string(filled) + " of 320 bytes, and is filled up with silence");
    }
    base::read_pcm({bytes.data(), filled}, heard);
    return true;
  }

  bool write(std::span<const std::int16_t, link_frame_samples> sent) override { return send(base::pcm_bytes(sent)); }

  std::vector<std::string> take_notes() override { return std::exchange(notes_, {}); }

 private:
  static constexpr std::size_t frame_bytes = 2 * link_frame_samples;

  bool send(std::string_view bytes) const {
    for (std::size_t done = 0; done < bytes.size();) {
      if (!wait_for(settings_.output, POLLOUT)) return false;
      const auto count = ::write(settings_.output, &bytes[done], bytes.size() - done);
      if (count < 0 && line_gone("write")) return false;
      if (count > 0) done += static_cast<std::size_t>(count);
    }
    return true;
  }

  bool wait_for(int descriptor, short readiness) const {
    constexpr int patience_ms = 50;
    pollfd watched{descriptor, readiness, 0};
    while (poll(&watched, 1, patience_ms) <= 0) {
      if (settings_.keep_waiting && !settings_.keep_waiting()) return false;
    }
    return true;
  }

  /// After a failed read or write: true if the far end has left, false if another try may work.
  static bool line_gone(const std::string& verb) {
    const int error = errno;
    if (error == EPIPE || error == ECONNRESET) return true;
    if (error == EINTR || error == EAGAIN) return false;
    throw AudioError("cannot " + verb + " the link's audio: " + std::generic_category().message(error));
  }

  StreamSettings settings_;
  bool input_ended_ = false;
  std::vector<std::string> notes_;
};

}  // namespace

std::unique_ptr<Link> open_stream_link(StreamSettings settings) {
  if (const bool input = isatty(settings.input) != 0; input || isatty(settings.output) != 0) {
    throw AudioError(std::string("the link's ") + (input ? "input" : "output") +
                     " is a terminal, but it carries raw audio: join it to the other end with a pipe, or to a file");
  }
  return std::make_unique<StreamLink>(std::move(settings));
}

}  // namespace ecall::audio
