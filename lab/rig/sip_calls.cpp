#include "ecall/lab/rig/sip_calls.h"

namespace ecall::lab::rig {

void SipCalls::poll(std::chrono::milliseconds timeout) {
  const std::vector<sip::Event> events = agent_.poll(timeout);
  for (sip::Tapped& packet : rig_.take_tapped()) take(std::move(packet));
  for (const sip::Notice& notice : agent_.notices()) {
    if (notice.call == 0) rig_.tell(notice.text);
  }
  for (const sip::Event& event : events) handle(event);
}

bool SipCalls::exchange(modem::FrameIn ours, modem::FrameOut theirs, bool late) {
  const auto media = agent_.shared_media(id_);
  if (!media) return false;
  if (late) media->note_late_read();
  media->read(theirs);
  media->write(ours);
  for (sip::Tapped& packet : rig_.take_tapped()) take(std::move(packet));
  return true;
}

void SipCalls::take(sip::Tapped packet) {
  if (!packet.is_sip) return recorder_.add_rtp(std::move(packet));
  missed_message_ = missed_message_ || packet.bytes.empty();
  const auto message = sip::read_message(packet.bytes);
  if (!message) return;
  const std::string_view call_id = message->headers.value("Call-ID");
  if (!call_ids_.contains(call_id)) {
    if (!message->sets_up() || !(packet.sent || belongs_to_case(*message))) return;
    call_ids_.emplace(call_id);
  }
  if (!packet.sent) received_.push_back({*message, packet.bytes});
  recorder_.add_sip(std::move(packet), *message);
}

/// A redial has the time of its incident. So has every call of a unit with a fixed MSD, which is why only one call is
/// passed over, and only with a reason to expect a redial or to trust the unit's clock.
bool SipCalls::belongs_to_case(const sip::Message& invite) {
  if (!expecting_) return false;
  const auto content = invite.content.msd ? msd::try_decode(invite.content.msd->bytes).content : std::nullopt;
  if (!content || !content->msd.timestamp) return true;
  Memory& memory = rig_.memory();
  const bool known = !memory.incidents.insert(*content->msd.timestamp).second;
  if (!known || !wants_new_incident_ || met_leftover_ || (memory.incidents.size() == 1 && !memory.left_unserved))
    return true;
  met_leftover_ = true;
  return false;
}

void SipCalls::handle(const sip::Event& event) {
  if (const auto* call = std::get_if<sip::Incoming>(&event.what)) {
    if (expecting_ && call_ids_.contains(call->sip_call_id)) {
      begin(event.call);
      incoming_ = *call;
      return;
    }
    agent_.accept(event.call, true);
    agent_.hang_up(event.call);
    return recorder_.remark("a call that is not this case's is answered and cleared");
  }
  if (event.call != id_) return;
  if (const auto* ended = std::get_if<sip::Ended>(&event.what)) {
    ended_ = *ended;
    alive_ = false;
  } else if (std::holds_alternative<sip::MsdRequest>(event.what) && updates_) {
    agent_.send_msd(id_, updates_({.number = ++msds_sent_}));
  }
}

void SipCalls::begin(sip::CallId id) {
  id_ = id;
  alive_ = true;
  expecting_ = acknowledged_ = false;
  ended_.reset();
}

void SipCalls::expect_call(bool of_new_incident) {
  expecting_ = true;
  wants_new_incident_ = of_new_incident;
  incoming_.reset();
}

void SipCalls::dial(sip::Dial order) {
  order.follows_redirects = false;  // calls go only to the address that the user gave
  begin(agent_.dial(order));
  acknowledged_ = true;
  updates_ = order.msd ? ivs::fixed_msd(*order.msd) : nullptr;
  msds_sent_ = 1;
}

void SipCalls::accept(std::optional<bool> msd_received) {
  agent_.accept(id_, msd_received);
  acknowledged_ = msd_received == true;
  rig_.memory().left_unserved = !acknowledged_;
}

void SipCalls::refuse(int status, std::optional<bool> msd_received) {
  agent_.refuse(id_, status, msd_received);
  alive_ = false;
  rig_.memory().left_unserved = true;
}

void SipCalls::hang_up() {
  agent_.hang_up(id_);
  alive_ = false;
}

}  // namespace ecall::lab::rig
