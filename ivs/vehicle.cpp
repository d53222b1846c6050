#include "ecall/ivs/vehicle.h"

#include <algorithm>
#include <cmath>

#include "ecall/msd/codec.h"

namespace ecall::ivs {
namespace {

std::int32_t to_mas(double degrees) { return static_cast<std::int32_t>(std::lround(degrees * msd::mas_per_degree)); }

int delta_steps(double from_deg, double to_deg) {
  const double shorter_way = std::remainder(to_deg - from_deg, 360);  // also across the date line
  return static_cast<int>(
      std::clamp(std::lround(shorter_way * msd::mas_per_degree / msd::mas_per_delta_step), -512L, 511L));
}

/// From position n - 1 of the track to position n. Version 3 must send one even where there is none.
std::optional<msd::PositionDelta> recent_position(const Track& track, std::size_t n, int version) {
  if (n >= track.size()) return version >= 3 ? std::optional(msd::PositionDelta{}) : std::nullopt;
  return msd::PositionDelta{delta_steps(track[n - 1].latitude_deg, track[n].latitude_deg),
                            delta_steps(track[n - 1].longitude_deg, track[n].longitude_deg)};
}

void set_track(msd::Msd& msd, const Track& track) {
  msd.recent_n1 = recent_position(track, 1, msd.version);
  msd.recent_n2 = recent_position(track, 2, msd.version);
  msd.position_trusted = !track.empty() && track.front().trusted;
  msd.latitude_mas = msd.longitude_mas = msd.direction_steps = std::nullopt;
  if (track.empty()) return;
  msd.latitude_mas = to_mas(track.front().latitude_deg);
  msd.longitude_mas = to_mas(track.front().longitude_deg);
  if (const auto direction = track.front().direction_deg) {
    constexpr long full_turn = 360 / msd::degrees_per_direction_step;
    const long steps = std::lround(*direction / msd::degrees_per_direction_step) % full_turn;
    msd.direction_steps = static_cast<int>((steps + full_turn) % full_turn);
  }
}

}  // namespace

void set_trigger(msd::Msd& msd, Trigger trigger) {
  msd.automatic = trigger == Trigger::automatic;
  msd.test_call = trigger == Trigger::test;
}

MsdSource vehicle_msd(msd::Msd profile, TrackSource track, std::chrono::sys_seconds clock_zero) {
  msd::Msd longest = profile;
  longest.timestamp = clock_zero;
  if (track) set_track(longest, Track(3));
  msd::encode(longest);

  return [profile = std::move(profile), track = std::move(track), clock_zero](const MsdOrder& order) {
    msd::Msd msd = profile;
    msd.message_id = order.number % 256;
    msd.timestamp = clock_zero + std::chrono::floor<std::chrono::seconds>(order.triggered_at);
    set_trigger(msd, order.trigger);
    if (track) set_track(msd, track());
    return msd::encode(msd);
  };
}

}  // namespace ecall::ivs
