// TS 51.010-1 70.6.5 and 70.6.6: how well the unit measures a time difference from a neighbour's bursts.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ecall/lab/simulator/positioning/smlc.h"
#include "ecall/lab/simulator/procedures.h"

namespace ecall::lab::simulator::positioning {
namespace {

using namespace nas;
using namespace std::chrono_literals;

/// By how much the neighbour is later. What the unit reports, the rest after whole slots, is far from a whole bit. Both
/// cells are off its sampling grid.
constexpr int frames_later = 17;
constexpr double bits_later = 417.97;
constexpr double serving_start = 1.31;

/// The tables leave open how the MS comes to have a channel.
Smlc connect_unit(SystemSimulator& ss) {
  Smlc smlc(ss, rr::ms_assisted_eotd);
  smlc.switch_on(false);
  ss.step("preamble", Call{CallType::automatic});
  accept_connection(ss, "preamble", EstablishmentCause::emergency);
  ss.step("preamble", expect<mm::CmServiceRequest>());
  smlc.expect_classmark("preamble");
  ss.step("preamble", mm::CmServiceAccept{});
  connect_cs_call(ss, "preamble", reply_to(ss.step("preamble", expect<cc::EmergencySetup>())));
  return smlc;
}

/// Gives the conditions in words.
std::string put_on_air(SystemSimulator& ss, const Step& step, double level_dbm, bool fading) {
  const auto& stations = ss.surroundings().base_stations();
  ss.surroundings().broadcasts = {
      {stations[0].carrier, {stations[0].bsic, serving_start, -80}},
      {stations[1].carrier,
       {stations[1].bsic, serving_start + frames_later * radio::frame_symbols + bits_later, level_dbm,
        fading ? std::optional(radio::Fading(3, base::Random(1))) : std::nullopt}}};
  std::string words = fmt::format("Neighbour at {:g} dBm{}", level_dbm, fading ? ", TU3" : "");
  ss.note(step, Line::Kind::at_simulator, words,
          fmt::format("serving cell at -80 dBm, 8PSK in slots 1 to 7, noise figure {:g} dB", radio::noise_figure_db));
  return words;
}

double measure_error_ns(SystemSimulator& ss, Smlc& smlc, const Step& step, int reference) {
  const auto& stations = ss.surroundings().base_stations();
  rrlp::PositionRequest request{.method = rrlp::Method::eotd, .response_time = 2};
  request.eotd.reference = {stations[0].carrier, stations[0].bsic};
  request.eotd.listed = {
      rrlp::EotdNeighbour{0, stations[1].bsic, frames_later, static_cast<int>(std::lround(bits_later))}};
  smlc.send(step.number, reference, request);
  std::optional<int> value;
  smlc.expect_rrlp(step, "a time difference of the neighbour", [&](const rrlp::Message& message) {
    const auto* response = std::get_if<rrlp::PositionResponse>(&message.component);
    if (message.reference != reference || response == nullptr) return false;
    for (const auto& one : response->otd.value_or(rrlp::OtdMeasurements{}).neighbours) {
      if (one.carrier == stations[1].carrier && one.bsic == stations[1].bsic) value = one.value;
    }
    return true;
  });
  // One that is missing counts as the worst there can be.
  const double bits =
      value ? std::remainder(*value / 256.0 - bits_later, radio::slot_symbols) : radio::slot_symbols / 2;
  return bits * radio::symbol_s * 1e9;
}

void measure_series(SystemSimulator& ss, Smlc& smlc, const Step& asking, const Step& judging, Accuracy accuracy) {
  constexpr int requests = 250;
  std::vector<double> squares;
  for (int number = 0; number < requests; ++number) {
    const Time next = ss.now() + 5s;
    squares.push_back(std::pow(accuracy.errors_ns.emplace_back(measure_error_ns(ss, smlc, asking, number % 7 + 1)), 2));
    ss.anything_within(asking, next - ss.now());
  }
  std::ranges::sort(squares);
  squares.resize(requests * 9 / 10);
  accuracy.rms90_ns =
      std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0) / static_cast<double>(squares.size()));
  ss.add_accuracy(accuracy);
  const std::string found = fmt::format("an RMS90 error of {:.0f} ns", accuracy.rms90_ns);
  if (accuracy.rms90_ns >= accuracy.limit_ns) ss.fail(judging, fmt::format("under {:g} ns", accuracy.limit_ns), found);
  ss.note(judging, Line::Kind::at_simulator, "The series has " + found);
}

void with_fading(SystemSimulator& ss) {
  Smlc smlc = connect_unit(ss);
  measure_series(ss, smlc, check("h", 1), verdict("i", 1), {put_on_air(ss, "a-g", -110, true), {}, 0, 1500});
}

void at_two_levels(SystemSimulator& ss) {
  Smlc smlc = connect_unit(ss);
  measure_series(ss, smlc, check("e", 1), check("f", 1), {put_on_air(ss, "a-d", -90, false), {}, 0, 110});
  measure_series(ss, smlc, check("i", 1), verdict("j", 1), {put_on_air(ss, "g-h", -110, false), {}, 0, 310});
}

}  // namespace

std::vector<TestCase> accuracy_cases() {
  std::vector<TestCase> cases{
      gsm_case("70.6.5", "E-OTD accuracy with a fading 8PSK neighbour", "Measures to within 1.5 µs",
               rr::ms_assisted_eotd, with_fading, false),
      gsm_case("70.6.6", "E-OTD accuracy with a strong and a weak 8PSK neighbour",
               "Measures to within 110 ns and 310 ns", rr::ms_assisted_eotd, at_two_levels, false)};
  for (TestCase& one : cases) one.device.ue.usim.reset();
  return cases;
}

}  // namespace ecall::lab::simulator::positioning
