#include "ecall/location/rrlp_assistance.h"

namespace ecall::location::rrlp {
namespace {

constexpr per::Range coarse_times{0, 7'559'999};

void code_ephemeris(per::Coder& io, Ephemeris& ephemeris) {
  constexpr per::Range epochs{0, 37799};
  const auto zero = [&io](per::Range range) { io.filler("ephemeris", 0, range); };
  // The L2 codes, accuracy, health, issue of data, L2 P flag and reserved bits, then the clock.
  for (const int bits : {2, 4, 6, 10, 1, 23, 24, 24, 16}) zero(unsigned_bits(bits));
  zero(signed_bits(8));
  io.filler("ephemToc", ephemeris.reference_time, epochs);
  for (const int bits : {8, 16, 22, 16, 16}) zero(signed_bits(bits));  // af2, af1, af0, Crs, Δn
  io.integer("ephemM0", ephemeris.mean_anomaly, signed_bits(32));
  zero(signed_bits(16));
  io.integer("ephemE", ephemeris.eccentricity, unsigned_bits(32));
  zero(signed_bits(16));
  io.integer("ephemAPowerHalf", ephemeris.root_of_axis, unsigned_bits(32));
  io.integer("ephemToe", ephemeris.reference_time, epochs);
  for (const per::Range range : {unsigned_bits(1), unsigned_bits(5), signed_bits(16)}) zero(range);
  io.integer("ephemOmegaA0", ephemeris.ascending_node, signed_bits(32));
  zero(signed_bits(16));
  io.integer("ephemI0", ephemeris.inclination, signed_bits(32));
  zero(signed_bits(16));
  io.integer("ephemW", ephemeris.perigee, signed_bits(32));
  for (const int bits : {24, 14}) zero(signed_bits(bits));  // the rates of the node and the inclination
}

void code_model(per::Coder& io, NavigationModel& model) {
  enum Status : std::size_t { new_satellite, known_satellite, new_model, statuses };
  std::size_t status = new_satellite;
  io.integer("satelliteID", model.satellite, satellite_ids);
  io.extensible_index("satStatus", status, statuses);
  if (status != new_satellite && status != new_model)
    io.fail("satStatus", "a model with no ephemeris is not supported");
  code_ephemeris(io, model.ephemeris);
}

void code_acquisition(per::Coder& io, Acquisition& acquisition) {
  io.unsupported("gsmTime");
  io.integer("gpsTOW", acquisition.time_of_week, coarse_times);
  io.list("acquisList", acquisition.satellites, {1, 16}, [&io](Acquisition::Element& element) {
    const bool has_doppler_rate = io.flag("addionalDoppler", false);
    const bool has_angles = io.flag("addionalAngle", false);
    io.integer("svid", element.satellite, satellite_ids);
    io.integer("doppler0", element.doppler, signed_bits(12));
    if (has_doppler_rate) io.filler("addionalDoppler", 0, unsigned_bits(9));
    io.integer("codePhase", element.code_phase, {0, 1022});
    io.integer("intCodePhase", element.code_periods, {0, 19});
    io.integer("gpsBitNumber", element.bit_number, {0, 3});
    io.integer("codePhaseSearchWindow", element.search_window, {0, 15});
    if (has_angles) io.filler("addionalAngle", 0, unsigned_bits(8));
  });
}

}  // namespace

void code(per::Coder& io, GpsAssistance& assistance) {
  io.presence("referenceTime", assistance.time);
  io.presence("refLocation", assistance.location);
  io.unsupported("dgpsCorrections");
  io.presence("navigationModel", assistance.navigation);
  io.presence("ionosphericModel", assistance.ionosphere);
  io.unsupported("utcModel");
  io.unsupported("almanac");
  io.presence("acquisAssist", assistance.acquisition);
  io.unsupported("realTimeIntegrity");

  if (assistance.time) {
    io.unsupported("gsmTime");
    io.unsupported("gpsTowAssist");
    io.integer("gpsTOW23b", assistance.time->time_of_week, coarse_times);
    io.integer("gpsWeek", assistance.time->week, {0, 1023});
  }
  if (assistance.location) io.octets("threeDLocation", *assistance.location, shape_sizes);
  if (assistance.navigation)
    io.list("navModelList", *assistance.navigation, {1, 16}, [&io](NavigationModel& model) { code_model(io, model); });
  if (assistance.ionosphere) {
    for (int& coefficient : *assistance.ionosphere) io.integer("ionosphericModel", coefficient, signed_bits(8));
  }
  if (assistance.acquisition) code_acquisition(io, *assistance.acquisition);
}

}  // namespace ecall::location::rrlp
