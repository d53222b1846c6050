// RRLP messages of either direction.
#include "ecall/location/rrlp.h"

#include "target.h"

namespace ecall::fuzz {
namespace {

namespace rrlp = location::rrlp;

void run_rrlp(Input input) { check_round_trip<per::Error>(input, rrlp::decode, rrlp::encode); }

Seeds rrlp_seeds() {
  const rrlp::GpsAssistance assistance{.time = rrlp::ReferenceTime{},
                                       .location = Bytes(14),
                                       .navigation = std::vector<rrlp::NavigationModel>(1),
                                       .ionosphere = std::array<int, 8>{},
                                       .acquisition = rrlp::Acquisition{0, {{}}}};
  const rrlp::PositionResponse response{.otd = rrlp::OtdMeasurements{0, {{}}},
                                        .location = rrlp::LocationInfo{0, Bytes(7)},
                                        .gps = rrlp::GpsMeasurements{0, {{}}},
                                        .error = rrlp::LocationError{.wanted = Bytes(2)},
                                        .extended = rrlp::ExtendedReference{}};
  return {rrlp::encode({1, rrlp::PositionRequest{.assistance = assistance}}), rrlp::encode({2, response}),
          rrlp::encode({3, rrlp::AssistanceData{assistance, true, rrlp::ExtendedReference{}}}),
          rrlp::encode({4, rrlp::AssistanceAck{}}), rrlp::encode({5, rrlp::ProtocolError{}})};
}

}  // namespace

Target rrlp_target() { return {"rrlp", run_rrlp, rrlp_seeds}; }

}  // namespace ecall::fuzz
