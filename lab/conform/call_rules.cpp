#include "ecall/lab/conform/call_rules.h"

#include <fmt/core.h>

#include "ecall/base/text.h"

namespace ecall::lab::conform::steps {

void expect_same_incident(const Session& far, std::span<const std::uint8_t> first,
                          std::span<const std::uint8_t> again) {
  const auto before = msd::try_decode(first).content;
  const auto after = msd::try_decode(again).content;
  far.require(after.has_value(), "called again with no readable MSD");
  far.require(!before || !after || before->msd.timestamp == after->msd.timestamp, "changed the incident's time");
}

/// A first redial after a call that has connected comes within seconds.
modem::Samples wait_after_clear_down(const rig::RigSettings& settings) {
  return std::min<modem::Samples>(settings.redial_wait, std::chrono::seconds(12));
}

void expect_final_clear_down(Session& far) {
  far.expect_call_kept({});
  const sip::Message* response = far.hang_up();
  far.require(response != nullptr && response->status == sip::status::ok, "gave no 200 to the BYE");
  far.require(!far.hears_call(wait_after_clear_down(far.settings())), "called again");
}

void expect_callback_answered(Session& far) {
  const sip::Message* response = far.call_back();
  const auto& ended = far.line().calls().ended();
  if (response != nullptr && response->status >= sip::status::first_failure)
    far.require(false, fmt::format("refused the callback with {} {}", response->status, base::quote(response->phrase)));
  far.require(response != nullptr,
              ended ? "cannot be called back: " + base::printable(ended->reason) : "did not answer the callback");
  far.expect_call_kept(std::chrono::seconds(1));
}

}  // namespace ecall::lab::conform::steps
