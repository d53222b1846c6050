// The response codes that we send or look for (RFC 3261, section 21).
#pragma once

namespace ecall::sip::status {

inline constexpr int ringing = 180;
inline constexpr int session_progress = 183;
inline constexpr int ok = 200;
inline constexpr int first_failure = 300;
inline constexpr int bad_request = 400;
inline constexpr int unauthorized = 401;
inline constexpr int method_not_allowed = 405;
inline constexpr int proxy_authentication_required = 407;
inline constexpr int request_timeout = 408;
inline constexpr int bad_extension = 420;
inline constexpr int session_interval_too_small = 422;
inline constexpr int interval_too_brief = 423;
inline constexpr int bad_info_package = 469;
inline constexpr int temporarily_unavailable = 480;
inline constexpr int no_such_call = 481;
inline constexpr int busy_here = 486;
inline constexpr int request_terminated = 487;
inline constexpr int not_acceptable_here = 488;
inline constexpr int request_pending = 491;
inline constexpr int internal_error = 500;
inline constexpr int service_unavailable = 503;

constexpr bool is_redirect(int status) { return status >= 300 && status <= 302; }
constexpr bool is_challenge(int status) { return status == unauthorized || status == proxy_authentication_required; }

/// The refusals that may acknowledge an MSD (RFC 8147, 6).
constexpr bool is_busy(int status) { return status == busy_here || status == 600 || status == 603; }

}  // namespace ecall::sip::status
