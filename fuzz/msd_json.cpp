// An MSD as a user gives it: JSON or hex, in UTF-8 or UTF-16.
#include "ecall/msd/codec.h"
#include "ecall/msd/input.h"
#include "ecall/msd/json.h"
#include "target.h"

namespace ecall::fuzz {
namespace {

void run_msd_json(Input input) {
  try {
    const Bytes message = msd::read_message(text_of(input));
    require(!message.empty() && message.size() <= msd::max_bytes, "a message has 1 to 140 bytes");
  } catch (const msd::Error& error) {
    require(!has_control_character(error.what()), "an error is one line");
  }
  const auto sent = unless_refused<msd::Error>([&] { return msd::encode(msd::parse_json(text_of(input))); });
  if (sent) require(msd::encode(msd::decode(*sent).msd) == *sent, "an encoded MSD survives a round trip");
}

Seeds msd_json_seeds() {
  Seeds seeds{{0xFF, 0xFE}};
  for (const std::uint8_t byte : sample("msd-v3.json")) append(seeds.front(), Bytes{byte, 0});
  for (const char* name : {"msd-v1.json", "msd-v2.json", "msd-v2-era-glonass.json", "msd-v3.json",
                           "msd-v3-euro-ncap.json", "msd-v3.hex"}) {
    seeds.push_back(sample(name));
  }
  return seeds;
}

}  // namespace

Target msd_json_target() { return {"msd-json", run_msd_json, msd_json_seeds}; }

}  // namespace ecall::fuzz
