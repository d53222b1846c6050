// The rules and steps about a unit's calls as a whole, which several groups share.
#pragma once

#include "ecall/lab/conform/session.h"

namespace ecall::lab::conform::steps {

inline constexpr std::chrono::seconds redial_window{120};

inline constexpr Rule redials{
    "no-redial", "EN 16062, 7.12.13",
    "A call that ends before its MSD is acknowledged is placed again within 120 s, with an MSD of the same incident."};
inline constexpr Rule stays_cleared{
    "redial-after-clear-down", "EN 16062, 7.9",
    "A unit whose MSD is acknowledged takes the PSAP's BYE with 200, and does not call again."};
inline constexpr Rule answers_callback{"no-callback", "EN 16062, timer T9",
                                       "For an hour after an eCall (T9), the unit answers a callback by itself."};

void expect_same_incident(const Session& far, std::span<const std::uint8_t> first, std::span<const std::uint8_t> again);

/// BYE, which must get 200, and then no new call.
void expect_final_clear_down(Session& far);
modem::Samples wait_after_clear_down(const rig::RigSettings& settings);

void expect_callback_answered(Session& far);

}  // namespace ecall::lab::conform::steps
