#include "ecall/location/solver.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace ecall::location {
namespace {

using Numbers = std::vector<double>;

constexpr double metres_per_bit = speed_of_light * 48e-6 / 13;

/// Solves the normal equations, given as rows with the right side last. They need no pivoting.
Numbers eliminate(std::vector<Numbers> rows) {
  for (std::size_t pivot = 0; pivot < rows.size(); ++pivot) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const double factor = row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
      for (std::size_t column = 0; column <= rows.size(); ++column) rows[row][column] -= factor * rows[pivot][column];
    }
  }
  Numbers solution;
  for (std::size_t row = 0; row < rows.size(); ++row) solution.push_back(rows[row].back() / rows[row][row]);
  return solution;
}

/// Gauss-Newton from zero. Unknowns and residuals are in metres. Empty unless the residuals end up small.
std::optional<Numbers> fit(std::size_t count, const std::function<Numbers(const Numbers&)>& residuals_at) {
  constexpr double largest_residual_m = 100;
  Numbers unknowns(count);
  for (int round = 0; round < 12; ++round) {
    // A column of slopes for each unknown, then the residuals themselves.
    const Numbers residuals = residuals_at(unknowns);
    std::vector<Numbers> columns;
    for (std::size_t n = 0; n < count; ++n) {
      Numbers nudged = unknowns;
      nudged[n] += 1;
      Numbers& slopes = columns.emplace_back(residuals_at(nudged));
      std::ranges::transform(residuals, slopes, slopes.begin(), std::minus{});
    }
    columns.push_back(residuals);

    std::vector<Numbers> normal(count);
    for (std::size_t n = 0; n < count; ++n) {
      for (const Numbers& other : columns)
        normal[n].push_back(std::inner_product(other.begin(), other.end(), columns[n].begin(), 0.0));
    }
    std::ranges::transform(unknowns, eliminate(normal), unknowns.begin(), std::plus{});
  }
  const bool fits = std::ranges::all_of(residuals_at(unknowns),
                                        [](double residual) { return std::abs(residual) < largest_residual_m; });
  return fits ? std::optional(unknowns) : std::nullopt;
}

}  // namespace

std::optional<Place> solve_satellites(std::span<const nas::SatelliteSignal> signals, GpsTime time,
                                      std::span<const Satellite> satellites, const Place& near) {
  constexpr std::size_t unknown_count = 4;  // three coordinates, and the receiver's clock
  std::vector<std::pair<double, const Satellite*>> known;
  std::set<const Satellite*> different;
  for (const nas::SatelliteSignal& signal : signals) {
    const nas::Gnss system = signal.system == nas::Gnss::modernized_gps ? nas::Gnss::gps : signal.system;
    const auto found = std::ranges::find_if(
        satellites, [&](const Satellite& one) { return one.system == system && one.id == signal.satellite; });
    if (found == satellites.end()) continue;
    known.emplace_back(signal.code_phase_ms, &*found);
    different.insert(&*found);
  }
  if (different.size() < unknown_count) return std::nullopt;

  const auto point_at = [origin = to_point(near)](const Numbers& x) {
    return Point{origin[0] + x[0], origin[1] + x[1], origin[2] + x[2]};
  };
  const auto solution = fit(unknown_count, [&](const Numbers& x) {
    Numbers residuals;
    for (const auto& [phase, satellite] : known) {
      residuals.push_back(code_period_m *
                          std::remainder(phase - signal_at(*satellite, point_at(x), time, x[3]).code_phase_ms, 1.0));
    }
    return residuals;
  });
  return solution ? std::optional(to_place(point_at(*solution))) : std::nullopt;
}

TimeDifference observe(const BaseStation& neighbour, const BaseStation& serving, const Place& receiver) {
  const Point at = to_point(receiver);
  const double further_m = distance(to_point(neighbour.place), at) - distance(to_point(serving.place), at);
  const double slots =
      (further_m / metres_per_bit + neighbour.time_offset_bits - serving.time_offset_bits) / bits_per_time_slot;
  return {neighbour.carrier, neighbour.bsic, (slots - std::floor(slots)) * bits_per_time_slot};
}

std::optional<Place> solve_time_differences(std::span<const TimeDifference> differences,
                                            std::span<const BaseStation> stations) {
  std::vector<std::pair<double, const BaseStation*>> known;
  for (const TimeDifference& difference : differences) {
    const auto found = std::ranges::find_if(stations, [&](const BaseStation& one) {
      return one.carrier == difference.carrier && one.bsic == difference.bsic;
    });
    if (found != stations.end() && found != stations.begin()) known.emplace_back(difference.bits, &*found);
  }
  if (known.size() < 2) return std::nullopt;

  const auto place_at = [&stations](const Numbers& x) { return moved(stations.front().place, x[0], x[1]); };
  const auto solution = fit(2, [&](const Numbers& x) {
    Numbers residuals;
    for (const auto& [bits, station] : known) {
      residuals.push_back(metres_per_bit * std::remainder(bits - observe(*station, stations.front(), place_at(x)).bits,
                                                          bits_per_time_slot));
    }
    return residuals;
  });
  return solution ? std::optional(place_at(*solution)) : std::nullopt;
}

}  // namespace ecall::location
