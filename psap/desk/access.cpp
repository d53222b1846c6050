#include "ecall/psap/desk/access.h"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "ecall/base/text.h"

namespace ecall::psap {
namespace {

constexpr std::size_t shortest_token = 16;
constexpr std::size_t longest_token = 256;

enum class HostKind : std::uint8_t { loopback, address, name };

HostKind kind_of(const std::string& host) {
  if (base::same_ignoring_case(host, "localhost")) return HostKind::loopback;
  if (in_addr four{}; inet_pton(AF_INET, host.c_str(), &four) == 1) {
    return ntohl(four.s_addr) >> 24U == IN_LOOPBACKNET ? HostKind::loopback : HostKind::address;
  }
  if (in6_addr six{}; inet_pton(AF_INET6, host.c_str(), &six) == 1) {
    return IN6_IS_ADDR_LOOPBACK(&six) ? HostKind::loopback : HostKind::address;
  }
  return HostKind::name;
}

bool is_own_name(const std::string& host) {
  std::array<char, 256> name{};
  return gethostname(name.data(), name.size() - 1) == 0 && base::same_ignoring_case(name.data(), host);
}

/// "[::1]:80" gives "::1". Empty if what follows the host is no port.
std::string host_of(std::string_view header) {
  const std::size_t colon = header.find_last_not_of("0123456789");
  if (colon != std::string_view::npos && header[colon] == ':') header = header.substr(0, colon);
  if (header.starts_with('[') && header.ends_with(']')) return std::string(header.substr(1, header.size() - 2));
  return header.find(':') == std::string_view::npos ? std::string(header) : "";
}

}  // namespace

void check_settings(const ConsoleSettings& settings) {
  const HostKind kind = kind_of(settings.host);
  const std::string& token = settings.token;
  if (kind == HostKind::name) {
    throw std::runtime_error(
        fmt::format("the console's host is '{}': give an IP address, or localhost", settings.host));
  }
  if (kind == HostKind::address && token.empty()) {
    throw std::runtime_error(fmt::format(
        "the console shows VINs and positions, so on {} it needs a token: give one, or use 127.0.0.1", settings.host));
  }
  const bool printable = std::ranges::all_of(token, [](char letter) { return letter > ' ' && letter <= '~'; });
  if (!token.empty() && (token.size() < shortest_token || token.size() > longest_token || !printable)) {
    throw std::runtime_error(fmt::format(
        "the console's token must be {} to {} ASCII characters without spaces: `openssl rand -hex 16` makes one",
        shortest_token, longest_token));
  }
}

bool allows_host(const ConsoleSettings& settings, std::string_view host_header) {
  const std::string host = host_of(host_header);
  const HostKind kind = kind_of(host);
  if (kind == HostKind::loopback) return true;
  return kind_of(settings.host) != HostKind::loopback && (kind == HostKind::address || is_own_name(host));
}

bool is_token(std::string_view token, std::string_view offered) {
  if (token.empty()) return false;
  volatile std::size_t difference = token.size() ^ offered.size();  // volatile, so that the loop cannot be cut short
  for (std::size_t i = 0; i < offered.size(); ++i) {
    difference = difference | static_cast<unsigned char>(offered[i] ^ token[i % token.size()]);
  }
  return difference == 0;
}

}  // namespace ecall::psap
