#include <gmock/gmock.h>

#include <random>

#include "ecall/location/centre.h"
#include "ecall/location/receiver.h"

namespace ecall::location {
namespace {

using nas::Gnss;

TEST(Geodesy, AgreesWithTheEllipsoidsAxes) {
  EXPECT_NEAR(to_point({0, 90})[1], 6'378'137, 0.001);
  EXPECT_NEAR(to_point({90, 0})[2], 6'356'752.314, 0.001);
  EXPECT_NEAR(ground_distance({45, 0}, {45.01, 0}), 1111.32, 0.05);
}

TEST(Sky, SatellitesAreAsFarAndAsFastAsRealOnes) {
  const Surroundings around({52, 5});
  for (const Satellite& satellite : around.satellites()) {
    const Point site = to_point(around.site());
    EXPECT_NEAR(distance(apparent_position(satellite.ephemeris, site, Surroundings::start), site), 24e6, 5e6);
    EXPECT_LT(std::abs(signal_at(satellite, site, Surroundings::start).range_rate), 950);
  }
}

/// Every measurement goes through its bytes, so their resolution counts.
TEST(Solver, FollowsTheVehicleAnywhereOnEarth) {
  std::mt19937 random(1);
  const auto between = [&random](double low, double high) {
    return low + (high - low) * static_cast<double>(random() % 100000) / 1e5;
  };
  double worst_by_satellite = 0;
  double worst_by_eotd = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const auto around = std::make_shared<Surroundings>(Place{between(-80, 80), between(-180, 180)});
    const GpsTime now = Surroundings::start + std::chrono::seconds(random() % 600);
    Place vehicle = moved(around->site(), between(-24e3, 24e3), between(-24e3, 24e3));
    Receiver receiver({around, [&vehicle] { return vehicle; }});
    receiver.learn(gps_assistance(*around, 0xFF, now));
    const auto error_of = [&](const rrlp::PositionResponse& response) {
      const auto received = std::get<rrlp::PositionResponse>(rrlp::decode(rrlp::encode({1, response})).component);
      return ground_distance(locate(*around, received, now).value(), vehicle);
    };

    worst_by_satellite = std::max(
        {worst_by_satellite, error_of({.gps = receiver.measure_gps(now)}), error_of({.location = receiver.fix(now)})});
    for (const std::set<Gnss>& methods :
         {std::set{Gnss::glonass}, {Gnss::galileo}, {Gnss::gps, Gnss::modernized_gps}, {Gnss::gps, Gnss::glonass}}) {
      const auto report = receiver.measure_gnss(gnss_control(*around, methods, now), now).value();
      worst_by_satellite = std::max(worst_by_satellite, ground_distance(locate(*around, report).value(), vehicle));
    }
    vehicle = moved(around->site(), between(-3500, 3500), between(-3500, 3500));
    worst_by_eotd = std::max(worst_by_eotd, error_of({.otd = receiver.measure_time_differences(now)}));
  }
  std::cout << "worst errors: " << worst_by_satellite << " m by satellite, " << worst_by_eotd << " m by E-OTD\n";
  EXPECT_LT(worst_by_satellite, 20);
  EXPECT_LT(worst_by_eotd, 100);
}

TEST(Solver, GivesNothingForTooFewOrContradictorySignals) {
  const auto around = std::make_shared<Surroundings>(Place{52, 5});
  Receiver receiver({around, [] { return Place{52.01, 5}; }});
  EXPECT_FALSE(receiver.measure_gps(Surroundings::start));
  receiver.learn(gps_assistance(*around, acquisition_assistance, Surroundings::start));
  EXPECT_FALSE(receiver.fix(Surroundings::start));

  rrlp::PositionResponse response{.gps = receiver.measure_gps(Surroundings::start)};
  EXPECT_TRUE(locate(*around, response, Surroundings::start));
  response.gps->satellites[0].whole_chips += 30;
  EXPECT_FALSE(locate(*around, response, Surroundings::start));
  response.gps->satellites.resize(3);
  EXPECT_FALSE(locate(*around, response, Surroundings::start));
}

}  // namespace
}  // namespace ecall::location
