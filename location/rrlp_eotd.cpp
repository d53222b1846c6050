// E-OTD assistance (TS 44.031, A.2.2.2 to A.2.2.4).
#include "ecall/location/rrlp_assistance.h"

namespace ecall::location::rrlp {
namespace {

constexpr per::Range carriers{0, 1023};
constexpr per::Range bsics{0, 63};

void code_neighbour(per::Coder& io, EotdNeighbour& neighbour, bool with_carrier) {
  const bool has_place = io.flag("calcAssistanceBTS", false);
  if (with_carrier) io.integer("bcchCarrier", neighbour.carrier, carriers);
  io.integer("bsic", neighbour.bsic, bsics);
  io.integer("multiFrameOffset", neighbour.multiframe_offset, {0, 51});
  io.filler("timeSlotScheme", 0, {0, 1});
  io.integer("roughRTD", neighbour.rough_rtd, {0, 1250});
  if (!has_place) return;
  io.filler("fineRTD", 0, {0, 255});
  const bool has_height = io.flag("relativeAlt", false);
  for (const char* field : {"relativeNorth", "relativeEast"}) io.filler(field, 0, {-200'000, 200'000});
  if (has_height) io.filler("relativeAlt", 0, {-4000, 4000});
}

}  // namespace

void code_presence(per::Coder& io, EotdAssistance& assistance) {
  io.presence("referenceAssistData", assistance.reference);
  io.presence("msrAssistData", assistance.others);
  io.presence("systemInfoAssistData", assistance.listed);
}

void code(per::Coder& io, EotdAssistance& assistance) {
  if (auto& reference = assistance.reference) {
    const bool has_place = io.flag("btsPosition", false);
    io.integer("bcchCarrier", reference->carrier, carriers);
    io.integer("bsic", reference->bsic, bsics);
    io.filler("timeSlotScheme", 0, {0, 1});
    if (Bytes place; has_place) io.octets("btsPosition", place, shape_sizes);
  }
  if (assistance.others)
    io.list("msrAssistList", *assistance.others, {1, 15}, [&io](auto& one) { code_neighbour(io, one, true); });
  if (!assistance.listed) return;
  io.list("systemInfoAssistList", *assistance.listed, {1, 32}, [&io](auto& one) {
    io.presence("present", one);
    if (one) code_neighbour(io, *one, false);
  });
}

}  // namespace ecall::location::rrlp
