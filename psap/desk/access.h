// Who may use the console.
#pragma once

#include <string_view>

#include "ecall/psap/desk/console_settings.h"

namespace ecall::psap {

/// Throws std::runtime_error for a host that is no address, a weak token, or a missing one off loopback.
void check_settings(const ConsoleSettings& settings);

/// A page elsewhere can point its own DNS name at this machine, so a Host header must name it in a way that no one else
/// controls: as localhost, by address, or by its host name. A console on loopback takes only loopback's.
bool allows_host(const ConsoleSettings& settings, std::string_view host_header);

/// Takes the same time wherever the two differ.
bool is_token(std::string_view token, std::string_view offered);

}  // namespace ecall::psap
