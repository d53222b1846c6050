#include "ecall/lab/conform/steps.h"

#include "ecall/ivs/vehicle.h"
#include "ecall/lab/call/application_ends.h"
#include "ecall/modem/signals.h"
#include "ecall/msd/example.h"

namespace ecall::lab::conform::steps {

using namespace std::chrono_literals;

modem::Payload example_payload() { return modem::to_payload(msd::encode(msd::example())); }

msd::Msd test_msd() {
  msd::Msd msd = msd::example();
  ivs::set_trigger(msd, ivs::Trigger::test);
  return msd;
}

std::vector<std::uint8_t> longest_msd(msd::Msd msd, const std::function<std::uint8_t()>& fill) {
  auto& data = msd.additional_data.emplace(msd::AdditionalData{{1, 2, 125}, {}});  // the OID of the standard's example
  while (msd::encode(msd).size() < msd::max_bytes) data.bytes.push_back(fill());
  return msd::encode(msd);
}

Script call_with_ivs(const Setup& setup, const modem::Payload& payload) {
  if (setup.ivs_command) return {"IVS", make_outside_end(*setup.ivs_command, payload, Initiation::push)};
  return {"IVS", std::make_unique<IvsEnd>(connected_ivs(setup.ivs, payload))};
}

Script call_with_psap(const Setup& setup, const modem::Payload& payload) {
  if (setup.psap_command) return {"PSAP", make_outside_end(*setup.psap_command, payload, Initiation::push)};
  return {"PSAP", std::make_unique<PsapEnd>(psap::Application(setup.psap))};
}

modem::ControlHeard expect_first_send(Script& far, const Setup& setup) {
  if (!setup.rig && (!setup.ivs_command || setup.ivs_command->takes_mode())) return far.expect(send.type, 2s);
  if (const auto heard = far.hears(send.type, 2s)) return *heard;
  far.expect_call_kept(0s);
  throw NotShown(std::string("the IVS sent no SEND, and may be in pull mode: ") +
                 (setup.rig ? "set it to push" : "put {mode} in its command"));
}

modem::SyncHeard request_msd(Script& far) {
  far.forget_heard();
  far.repeat(start);
  const auto sync = far.expect_sync(4s);
  far.repeat(nack);
  return sync;
}

modem::Payload fetch_msd(Script& far) {
  request_msd(far);
  const auto payload = far.expect_msd(4s);
  far.send(ack, 5);
  far.expect_silence(1s, "five ACKs");
  return payload;
}

void expect_update(const Script& far, std::span<const std::uint8_t> first, std::span<const std::uint8_t> second) {
  const auto before = msd::try_decode(first).content;
  const auto after = msd::try_decode(second).content;
  if (!before || !after) return far.require(false, "sent bytes that are no MSD");
  far.require(after->msd.message_id == (before->msd.message_id + 1) % 256,
              "did not raise the message identifier by one");
  far.require(after->msd.timestamp == before->msd.timestamp, "changed the incident's time");
}

modem::ControlHeard await_request(Script& far) {
  far.play(modem::control_signal(send, 5));
  const auto first = far.expect(start.type, 4s);
  far.fall_silent();
  far.wait(800ms);
  return first;
}

modem::ControlHeard deliver(Script& far, const std::optional<modem::Payload>& payload) {
  far.play(modem::msd_signal(
      payload.value_or(far.on_real_line() ? modem::to_payload(msd::encode(test_msd())) : example_payload())));
  const auto first = far.expect(ack.type, 4s);
  far.fall_silent();
  return first;
}

}  // namespace ecall::lab::conform::steps
