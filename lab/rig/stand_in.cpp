#include "ecall/lab/rig/stand_in.h"

#include <list>
#include <thread>

#include "ecall/ivs/vehicle.h"
#include "ecall/lab/live/served_call.h"
#include "ecall/lab/live/sip_line.h"
#include "ecall/msd/example.h"

namespace ecall::lab::rig {
namespace {

const sip::AgentSettings on_loopback{.listen = {"127.0.0.1", 0}};

ivs::MsdSource msd_source_of(const OwnEnds& own) {
  const msd::Msd example = msd::example();
  const ivs::Position position{
      own.position ? own.position->latitude_deg : msd::to_degrees(example.latitude_mas.value_or(0)),
      own.position ? own.position->longitude_deg : msd::to_degrees(example.longitude_mas.value_or(0))};
  return ivs::vehicle_msd(
      own.vehicle.value_or(example), [position] { return ivs::Track(3, position); }, virtual_start);
}

class OwnUnit : public StandIn {
 public:
  OwnUnit(const OwnEnds& own, const sip::Address& psap)
      : application_(own.ivs, msd_source_of(own)), settings_{.psap = psap, .await_callback = std::chrono::days(1)} {}

  sip::Address address() const override { return agent_.address(); }
  void trigger(ivs::Trigger kind) override { application_.trigger(kind); }

 private:
  void run(modem::Frames time) override { line_.step(time); }

  ivs::Application application_;
  live::SipIvsSettings settings_;
  sip::Agent agent_{on_loopback};
  live::SipLine line_{application_, agent_, settings_, {}, live::SipLine::Pace::lock_step};
};

class OwnCentre : public StandIn {
 public:
  explicit OwnCentre(const OwnEnds& own) : settings_{.agent = on_loopback, .psap = own.psap} {}

  sip::Address address() const override { return agent_.address(); }

 private:
  void run(modem::Frames /*time*/) override {
    for (const sip::Event& event : agent_.poll({})) {
      if (const auto* invite = std::get_if<sip::Incoming>(&event.what)) {
        settings_.requests_at.assign(invite->msd ? 1 : 0, std::chrono::seconds(3));
        calls_.emplace_back(host_, event.call, *invite).answer_or_refuse(true);
      } else if (const auto leg = host_.legs.find(event.call); leg != host_.legs.end()) {
        leg->second->handle(event);
      }
    }
    for (live::ServedCall& call : calls_) {
      call.play(live::ServedCall::Clock::now(), false);
      call.settle();
    }
  }

  live::ServerSettings settings_;
  live::ServerHooks hooks_;
  sip::Agent agent_{settings_.agent};
  live::Desk desk_;
  live::ServedCall::Host host_{agent_, desk_, settings_, hooks_, ""};
  std::list<live::ServedCall> calls_;
};

}  // namespace

void StandIn::step(modem::Frames time) {
  await_loopback();
  run(time);
  await_loopback();
}

/// A busy system may deliver a packet a moment after it was sent, which is long on a virtual clock. It keeps the order.
void StandIn::await_loopback() const {
  std::array<std::uint8_t, 1> marker{};
  marker_.send(marker, marker_address_);
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(5);
  while (!marker_.receive(marker)) {
    if (std::chrono::steady_clock::now() > deadline) throw sip::SipError("the loopback interface loses packets");
    std::this_thread::yield();
  }
}

std::unique_ptr<StandIn> own_unit(const OwnEnds& own, const sip::Address& psap) {
  return std::make_unique<OwnUnit>(own, psap);
}

std::unique_ptr<StandIn> own_psap(const OwnEnds& own) { return std::make_unique<OwnCentre>(own); }

}  // namespace ecall::lab::rig
