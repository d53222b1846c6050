#include "ecall/msd/describe.h"

#include "ecall/msd/codec.h"
#include "ecall/msd/hex.h"
#include "known.h"

namespace ecall::msd {
namespace {

using ::testing::IsSupersetOf;

std::vector<std::string> described(std::string_view hex) {
  std::vector<std::string> lines;
  for (const auto& row : describe(decode(parse_hex(hex)).msd)) lines.push_back(row.label + ": " + row.value);
  return lines;
}

TEST(Describe, PutsTheExampleInPlainWords) {
  EXPECT_THAT(described(known::v3),
              IsSupersetOf({"Call: automatic emergency call", "Time: 2020-01-25 22:45:31 UTC",
                            "Position: 52.221230° N, 5.238700° E (trusted)", "Direction: 90° (east)",
                            "Earlier (N1): 19 m east of the position", "Vehicle: passenger car (M1)",
                            "Propulsion: gasoline, electric", "Occupants: 2"}));
}

TEST(Describe, ShowsBlocks) {
  EXPECT_THAT(described(known::era_glonass),
              IsSupersetOf({"Position: 10.000000° S, 20.000000° W (trusted)", "Direction: 358° (north)",
                            "Crash severity: 1.80 (ASI15)", "Crash: crash rollover", "Coordinates: PZ-90"}));
  EXPECT_THAT(described(known::future_extensions),
              IsSupersetOf({"Impact: front", "Delta-v: -45 forward, 10 to the right (range ±125)"}));
  EXPECT_THAT(described(known::short_euro_ncap),
              IsSupersetOf({"Position: unknown", "Additional data: Euro NCAP (OID 8.1), unreadable: 521A6B8C"}));
}

}  // namespace
}  // namespace ecall::msd
