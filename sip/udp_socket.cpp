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

const sockaddr* generic(const sockaddr_storage& address) { return reinterpret_cast<const sockaddr*>(&address); }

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
  getnameinfo(generic(address_), size_, text.data(), text.size(), nullptr, 0, NI_NUMERICHOST);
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
  if (connect(probe.descriptor_.get(), generic(address_), size_) != 0) {
    throw SipError("there is no way to " + host() + " (" + std::generic_category().message(errno) +
                   "): check the address and the network");
  }
  return probe.local().host();
}

UdpSocket::UdpSocket(const Endpoint& local)
    : descriptor_(socket(local.address_.ss_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) {
  if (descriptor_.is_open() && bind(descriptor_.get(), generic(local.address_), local.size_) == 0) return;
  const std::string why = std::generic_category().message(errno);
  throw SipError("cannot open a UDP port on " + local.host() + ": " + why);
}

Endpoint UdpSocket::local() const {
  Endpoint found;
  getsockname(descriptor_.get(), reinterpret_cast<sockaddr*>(&found.address_), &found.size_);
  return found;
}

void UdpSocket::send(std::span<const std::uint8_t> datagram, const Endpoint& to) const {
  sendto(descriptor_.get(), datagram.data(), datagram.size(), 0, generic(to.address_), to.size_);
}

std::optional<std::span<const std::uint8_t>> UdpSocket::receive(std::span<std::uint8_t> buffer) const {
  const ssize_t size = recv(descriptor_.get(), buffer.data(), buffer.size(), 0);
  if (size < 0) return std::nullopt;
  return buffer.first(static_cast<std::size_t>(size));
}

}  // namespace ecall::sip
