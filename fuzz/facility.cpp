// The location operations in a facility element.
#include "ecall/location/facility.h"

#include "ecall/nas/wire/io.h"
#include "target.h"

namespace ecall::fuzz {
namespace {

namespace facility = location::facility;

void run_facility(Input input) { check_round_trip<nas::CodingError>(input, facility::decode, facility::encode); }

Seeds facility_seeds() {
  using Request = facility::LocationRequest;
  return {facility::encode({1, Request{.client = "+49123"}}),
          facility::encode({2, Request{.type = Request::Type::assistance_data, .wanted = Bytes(2)}}),
          facility::encode({3, facility::LocationResult{Bytes(7)}}),
          facility::encode({4, facility::Notification{.client = "123", .client_name = u"Client"}}),
          facility::encode({5, facility::NotificationResult{}})};
}

}  // namespace

Target facility_target() { return {"facility", run_facility, facility_seeds}; }

}  // namespace ecall::fuzz
