#pragma once

#include <chrono>
#include <filesystem>
#include <memory>

#include "ecall/audio/capture/dissector.h"

struct pcap;

namespace ecall::audio::capture {

/// One pass over the UDP and TCP packets of a pcap or pcapng file.
class PacketFile {
 public:
  /// Throws AudioError, which calls the file `name`.
  PacketFile(const std::filesystem::path& file, const std::string& name);

  /// Empty at the end of the file, or where it is damaged. The payload is valid until the next call.
  std::optional<Datagram> next();

  /// When the last packet was captured, counted from the file's first.
  std::chrono::microseconds time() const { return time_ - first_time_; }

  std::int64_t packets() const { return packets_; }

  /// Why reading stopped early, or empty.
  const std::string& damage() const { return damage_; }

 private:
  struct Close {
    void operator()(pcap* handle) const;
  };

  std::unique_ptr<pcap, Close> handle_;
  Dissector dissector_;
  std::chrono::microseconds first_time_{};
  std::chrono::microseconds time_{};
  std::int64_t packets_ = 0;
  std::string damage_;
};

}  // namespace ecall::audio::capture
