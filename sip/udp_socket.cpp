#include "ecall/sip/udp_socket.h"

#include <netdb.h>
#include <netinet/in.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <memory>
#include <system_error>

namespace ecall::sip {
namespace {

/// Returns getaddrinfo()'s error. IPv4 comes first, since a name such as localhost is usually meant that way.
int look_up(const std::string& host, std::uint16_t port, int flags, sockaddr_storage& address, socklen_t& size) {
  addrinfo hints{};
  hints.ai_flags = flags;
  hints.ai_socktype = SOCK_DGRAM;
  addrinfo* list = nullptr;
  if (const int error = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &list); error != 0)
    return error;
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(list, freeaddrinfo);
  const addrinfo* chosen = list;
  while (chosen->ai_family != AF_INET && chosen->ai_next != nullptr) chosen = chosen->ai_next;
  std::memcpy(&address, chosen->ai_addr, chosen->ai_addrlen);
  size = chosen->ai_addrlen;
  return 0;
}

SipError cannot_open(const Endpoint& local, int error) {
  return SipError{"cannot open a UDP port on " + local.host() + ": " + std::generic_category().message(error)};
}

}  // namespace

Endpoint Endpoint::resolve(const std::string& host, std::uint16_t port) {
  Endpoint found;
  if (const int error = look_up(host, port, 0, found.address_, found.size_); error != 0) {
    throw SipError("cannot find the host " + host + " (" + gai_strerror(error) +
                   "): check its name, or give its address");
  }
  return found;
}

std::optional<Endpoint> Endpoint::numeric(const std::string& host, std::uint16_t port) {
  Endpoint found;
  return look_up(host, port, AI_NUMERICHOST, found.address_, found.size_) == 0 ? std::optional(found) : std::nullopt;
}

std::string Endpoint::host() const {
  std::array<char, NI_MAXHOST> text{};
  getnameinfo(address(), size_, text.data(), text.size(), nullptr, 0, NI_NUMERICHOST);
  return text.data();
}

std::uint16_t Endpoint::port() const {
  return ntohs(address_.ss_family == AF_INET ? reinterpret_cast<const sockaddr_in&>(address_).sin_port
                                             : reinterpret_cast<const sockaddr_in6&>(address_).sin6_port);
}

bool Endpoint::is_wildcard() const { return host() == "0.0.0.0" || host() == "::"; }

/// Connecting a datagram socket sends nothing, but makes the system choose the route.
std::string Endpoint::local_host() const {
  const UdpSocket probe(*numeric(address_.ss_family == AF_INET ? "0.0.0.0" : "::", 0));
  if (connect(probe.descriptor_.get(), address(), size_) != 0) {
    throw SipError("there is no way to " + host() + " (" + std::generic_category().message(errno) +
                   "): check the address and the network");
  }
  return probe.local().host();
}

Endpoint Endpoint::with_port(std::uint16_t port) const {
  Endpoint other = *this;
  (address_.ss_family == AF_INET ? reinterpret_cast<sockaddr_in&>(other.address_).sin_port
                                 : reinterpret_cast<sockaddr_in6&>(other.address_).sin6_port) = htons(port);
  return other;
}

bool operator==(const Endpoint& a, const Endpoint& b) {
  return a.size_ == b.size_ && std::memcmp(&a.address_, &b.address_, a.size_) == 0;
}

UdpSocket::UdpSocket(const Endpoint& local) {
  std::optional<UdpSocket> bound = unless_taken(local);
  if (!bound) throw cannot_open(local, EADDRINUSE);
  *this = std::move(*bound);
}

std::optional<UdpSocket> UdpSocket::unless_taken(const Endpoint& local) {
  base::Descriptor descriptor(socket(local.address_.ss_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (descriptor.is_open() && bind(descriptor.get(), local.address(), local.size_) == 0)
    return UdpSocket(std::move(descriptor));
  if (errno == EADDRINUSE) return std::nullopt;
  throw cannot_open(local, errno);
}

Endpoint UdpSocket::local() const {
  Endpoint found;
  getsockname(descriptor_.get(), reinterpret_cast<sockaddr*>(&found.address_), &found.size_);
  return found;
}

void UdpSocket::send(std::span<const std::uint8_t> datagram, const Endpoint& to) const {
  sendto(descriptor_.get(), datagram.data(), datagram.size(), 0, to.address(), to.size_);
}

std::optional<std::span<const std::uint8_t>> UdpSocket::receive(std::span<std::uint8_t> buffer) const {
  const ssize_t size = recv(descriptor_.get(), buffer.data(), buffer.size(), 0);
  if (size < 0) return std::nullopt;
  return buffer.first(static_cast<std::size_t>(size));
}

std::span<UdpSocket::Datagram> UdpSocket::receive_batch(Batch& batch) const {
  std::array<iovec, std::tuple_size_v<Batch>> buffers{};
  std::array<mmsghdr, std::tuple_size_v<Batch>> messages{};
  for (std::size_t n = 0; n < batch.size(); ++n) {
    buffers[n] = {batch[n].bytes.data(), batch[n].bytes.size()};
    messages[n].msg_hdr.msg_name = &batch[n].from.address_;
    messages[n].msg_hdr.msg_namelen = sizeof(sockaddr_storage);
    messages[n].msg_hdr.msg_iov = &buffers[n];
    messages[n].msg_hdr.msg_iovlen = 1;
  }
  const auto count = static_cast<std::size_t>(
      std::max(0, recvmmsg(descriptor_.get(), messages.data(), std::tuple_size_v<Batch>, 0, nullptr)));
  for (std::size_t n = 0; n < count; ++n) {
    batch[n].size = messages[n].msg_len;
    batch[n].from.size_ = messages[n].msg_hdr.msg_namelen;
  }
  return std::span(batch).first(count);
}

}  // namespace ecall::sip
