#pragma once

#include <sys/socket.h>

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "ecall/base/descriptor.h"
#include "ecall/sip/error.h"

namespace ecall::sip {

/// An IP address and port.
class Endpoint {
 public:
  /// Looks a name up, which may block. Throws SipError.
  static Endpoint resolve(const std::string& host, std::uint16_t port);

  /// Empty unless `host` is an address, so that a caller cannot make us wait for a name server.
  static std::optional<Endpoint> numeric(const std::string& host, std::uint16_t port);

  std::string host() const;
  std::uint16_t port() const;
  bool is_wildcard() const;

  /// For the system's calls.
  const sockaddr* address() const { return reinterpret_cast<const sockaddr*>(&address_); }
  socklen_t size() const { return size_; }

  /// Our own address on the way there.
  std::string local_host() const;

  Endpoint with_port(std::uint16_t port) const;

  friend bool operator==(const Endpoint& a, const Endpoint& b);

 private:
  friend class UdpSocket;

  sockaddr_storage address_{};
  socklen_t size_ = sizeof(address_);
};

/// Never blocks.
class UdpSocket {
 public:
  /// Throws SipError.
  explicit UdpSocket(const Endpoint& local);

  /// Empty if the port is taken. Throws SipError for any other cause.
  static std::optional<UdpSocket> unless_taken(const Endpoint& local);

  Endpoint local() const;

  /// A datagram that cannot be sent is lost, as it might be anywhere on its way.
  void send(std::span<const std::uint8_t> datagram, const Endpoint& to) const;

  /// The part of `buffer` that the next datagram filled, if one is waiting.
  std::optional<std::span<const std::uint8_t>> receive(std::span<std::uint8_t> buffer) const;

  struct Datagram {
    std::array<std::uint8_t, 2048> bytes;
    std::size_t size;
    Endpoint from;
  };
  using Batch = std::array<Datagram, 4>;

  /// Those that are waiting and fit, in one system call.
  std::span<Datagram> receive_batch(Batch& batch) const;

 private:
  friend class Endpoint;

  explicit UdpSocket(base::Descriptor descriptor) : descriptor_(std::move(descriptor)) {}

  base::Descriptor descriptor_;
};

}  // namespace ecall::sip
