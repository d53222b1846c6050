#include "ecall/ivs/msd_source.h"

#include "ecall/msd/codec.h"

namespace ecall::ivs {

MsdSource fixed_msd(std::vector<std::uint8_t> bytes) {
  return [bytes = std::move(bytes)](const MsdOrder& order) {
    if (order.number == 1) return bytes;
    try {
      msd::Decoded decoded = msd::decode(bytes);
      // Encoding again would mend a defect that a tester put there on purpose.
      if (!decoded.warnings.empty()) return bytes;
      decoded.msd.message_id = (decoded.msd.message_id + order.number - 1) % 256;
      return msd::encode(decoded.msd);
    } catch (const msd::Error&) {
      return bytes;
    }
  };
}

}  // namespace ecall::ivs
