#include "ecall/cli/parameters/sip.h"

#include <fmt/core.h>

#include <cstdlib>

#include "ecall/base/small_file.h"
#include "ecall/base/text.h"
#include "ecall/base/unicode.h"
#include "ecall/cli/parameters/common.h"

namespace ecall::cli {
namespace {

std::string read_password(const Arguments& arguments) {
  constexpr std::size_t longest = 1024;
  const char* inherited = std::getenv("ECALL_SIP_PASSWORD");
  if (!arguments.has("--password-file")) return inherited == nullptr ? "" : inherited;
  const std::string& file = arguments.text("--password-file");
  const std::string bytes = base::read_small_file(file, longest);
  const std::string text = base::as_text(bytes).value_or("");
  const std::string_view line = base::trim(text);
  if (line.empty() || bytes.size() > longest ||
      line.find_first_of(std::string_view("\r\n\0", 3)) != std::string_view::npos)
    throw UsageError(
        fmt::format("--password-file {} should hold one line, of up to {} bytes: the password", file, longest));
  return std::string(line);
}

sip::PortRange read_rtp_ports(std::string_view text) {
  const std::size_t dash = text.find('-');
  if (dash == std::string_view::npos)
    throw UsageError(fmt::format("--rtp-ports is '{}': write LOW-HIGH, as in 40000-40999", text));
  const auto low = parse_number("the low end of --rtp-ports", base::trim(text.substr(0, dash)), 1, 65535);
  const auto high = parse_number("the high end of --rtp-ports", base::trim(text.substr(dash + 1)), 1, 65535);
  if (high <= low + low % 2)
    throw UsageError(fmt::format("--rtp-ports {} has no even port and the one after it, which a call needs", text));
  return {static_cast<std::uint16_t>(low), static_cast<std::uint16_t>(high)};
}

}  // namespace

std::vector<Parameter> with_sip_network_parameters(std::vector<Parameter> parameters) {
  parameters.insert(
      parameters.end(),
      {{"--register", "ADDRESS", "On SIP, register as sip:USER@HOST[:PORT]"},
       {"--password-file", "FILE", "On SIP, the password for challenges (default: $ECALL_SIP_PASSWORD)"},
       {"--from", "URI", "On SIP, the identity in our calls, such as sip:car@example.org or tel:+4930123"},
       {"--advertise", "HOST", "On SIP, the address at which others reach this end, behind a NAT"},
       {"--rtp-ports", "LOW-HIGH", "On SIP, take RTP and RTCP only on these ports"},
       {"--certificate", "FILE", "On sips:, this end's certificate and its chain, in PEM"},
       {.names = "--key",
        .value = "FILE",
        .help = "Its private key, unless that file holds it",
        .needs = "--certificate"},
       {"--ca", "FILE", "On sips:, trust only these certificates (default: the system's)"}});
  return parameters;
}

std::vector<std::string_view> with_sip_network_files(std::vector<std::string_view> keys) {
  for (const char* key : {"--password-file", "--certificate", "--key", "--ca"}) keys.emplace_back(key);
  return keys;
}

void check_psap_certificate(const Arguments& arguments, const sip::Address& link) {
  if (link.transport == sip::Transport::tls && !arguments.has("--certificate"))
    throw UsageError("a PSAP on sips: needs --certificate, and --key unless that file holds the key");
}

sip::AgentSettings read_sip_network(const Arguments& arguments, const sip::Address& link) {
  const auto text = [&](const char* key) { return arguments.optional_text(key).value_or(""); };
  sip::AgentSettings settings{.listen = link,
                              .credentials = {.password = read_password(arguments)},
                              .identity = std::string(base::trim(text("--from"), "<> ")),
                              .advertised = std::string(base::trim(text("--advertise"), "[] ")),
                              .tls = {text("--certificate"), text("--key"), text("--ca")}};
  if (arguments.has("--register")) settings.registrar = sip::parse_address(arguments.text("--register"));
  if (arguments.has("--rtp-ports")) settings.rtp_ports = read_rtp_ports(arguments.text("--rtp-ports"));
  for (const char* key : {"--certificate", "--ca"}) {
    if (arguments.has(key) && link.transport != sip::Transport::tls)
      throw UsageError(fmt::format("{} is for TLS: it needs a link that is sips:HOST:PORT", key));
  }
  return settings;
}

}  // namespace ecall::cli
