#include <ecall.h>

#include <algorithm>
#include <optional>

#include "ecall/modem/ivs.h"
#include "ecall/modem/psap.h"

namespace ecall::c {

static_assert(ECALL_SAMPLE_RATE == modem::sample_rate && ECALL_FRAME_SAMPLES == modem::frame_samples &&
              ECALL_MSD_BYTES == modem::payload_bytes);

/// Single control messages, heard or sent, have no event in C.
struct EventTranslator {
  using Result = std::optional<EcallEvent>;

  static EcallEvent make(EcallEventType type, modem::Samples at) { return {type, at.count(), 0, {}}; }

  Result operator()(const modem::ControlHeard&) const { return std::nullopt; }
  Result operator()(const modem::ControlSent&) const { return std::nullopt; }
  Result operator()(const modem::MsdRequested& event) const { return make(ECALL_EVENT_MSD_REQUESTED, event.at); }
  Result operator()(const modem::MsdStarted& event) const { return make(ECALL_EVENT_MSD_STARTED, event.start); }
  Result operator()(const modem::SyncHeard& event) const { return make(ECALL_EVENT_MSD_STARTED, event.start); }
  Result operator()(const modem::ReceptionFailed& event) const { return make(ECALL_EVENT_RECEPTION_FAILED, event.at); }
  Result operator()(const modem::MsdAcknowledged& event) const { return make(ECALL_EVENT_MSD_ACKNOWLEDGED, event.at); }
  Result operator()(const modem::GaveUp& event) const { return make(ECALL_EVENT_GAVE_UP, event.at); }

  Result operator()(const modem::MsdReceived& event) const {
    EcallEvent result = make(ECALL_EVENT_MSD_RECEIVED, event.decoded);
    std::ranges::copy(event.bytes, result.msd);
    return result;
  }

  Result operator()(const modem::HigherLayerAck& event) const {
    EcallEvent result = make(ECALL_EVENT_HIGHER_LAYER_ACK, event.at);
    result.ack = event.value;
    return result;
  }
};

template <typename End>
struct Handle {
  End end;

  void process(const std::int16_t* heard, std::int16_t* sent) {
    const auto events =
        end.process(modem::FrameIn(heard, modem::frame_samples), modem::FrameOut(sent, modem::frame_samples));
    // Copied, since the caller may act on the end between two events.
    count_ = next_ = 0;
    for (const auto& event : events) {
      const auto translated = std::visit(EventTranslator{}, event);
      if (translated && count_ < events_.size()) events_[count_++] = *translated;
    }
  }

  bool next_event(EcallEvent& event) {
    if (next_ == count_) return false;
    event = events_[next_++];
    return true;
  }

 private:
  // As many as a frame can give: see modem::EventList.
  std::array<EcallEvent, 10> events_{};
  std::size_t count_ = 0;
  std::size_t next_ = 0;
};

template <typename T>
T* new_or_null() {
  try {
    return new T;
  } catch (...) {
    return nullptr;
  }
}

}  // namespace ecall::c

struct EcallIvs : ecall::c::Handle<ecall::modem::Ivs> {};
struct EcallPsap : ecall::c::Handle<ecall::modem::Psap> {};

EcallIvs* ecall_ivs_new() { return ecall::c::new_or_null<EcallIvs>(); }
void ecall_ivs_free(EcallIvs* ivs) { delete ivs; }
void ecall_ivs_push(EcallIvs* ivs) { ivs->end.push(); }
void ecall_ivs_stop(EcallIvs* ivs) { ivs->end.stop(); }
void ecall_ivs_process(EcallIvs* ivs, const int16_t heard[ECALL_FRAME_SAMPLES], int16_t sent[ECALL_FRAME_SAMPLES]) {
  ivs->process(heard, sent);
}
bool ecall_ivs_next_event(EcallIvs* ivs, EcallEvent* event) { return ivs->next_event(*event); }
bool ecall_ivs_transmitting(const EcallIvs* ivs) { return ivs->end.transmitting(); }

bool ecall_ivs_set_msd(EcallIvs* ivs, const uint8_t* bytes, size_t size) {
  ecall::modem::Payload payload{};
  if (size > payload.size()) return false;
  std::copy_n(bytes, size, payload.begin());
  ivs->end.set_msd(payload);
  return true;
}

EcallPsap* ecall_psap_new() { return ecall::c::new_or_null<EcallPsap>(); }
void ecall_psap_free(EcallPsap* psap) { delete psap; }
void ecall_psap_request_msd(EcallPsap* psap) { psap->end.request_msd(); }
void ecall_psap_send_higher_layer_ack(EcallPsap* psap, uint8_t value) { psap->end.send_higher_layer_ack(value); }
void ecall_psap_stop(EcallPsap* psap) { psap->end.stop(); }
void ecall_psap_process(EcallPsap* psap, const int16_t heard[ECALL_FRAME_SAMPLES], int16_t sent[ECALL_FRAME_SAMPLES]) {
  psap->process(heard, sent);
}
bool ecall_psap_next_event(EcallPsap* psap, EcallEvent* event) { return psap->next_event(*event); }
bool ecall_psap_transmitting(const EcallPsap* psap) { return psap->end.transmitting(); }
