#include "ecall/modem/rx/fragment_watch.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ecall::modem {
namespace {

constexpr std::int64_t widest_fragment_jump = 500;

/// The timing loop pulls in less than this by itself.
constexpr double least_jump = 2;

/// A fragment's side lobes are lower than this share of it.
constexpr float side_lobe_share = 0.6F;

}  // namespace

std::optional<FragmentVerdict> FragmentWatch::add(const SyncScores& scores, double expected_end) {
  constexpr float preamble_head_score = 4;
  const double first = static_cast<double>(scores.first_end) - expected_end;
  const double last = first + frame_samples - 1;
  if (last < -widest_fragment_jump) return std::nullopt;

  for (std::size_t n = 0; n < frame_samples; ++n) {
    const double offset = first + static_cast<double>(n);
    const float score = sign_ * scores.tail[n];
    if (std::abs(offset) < least_jump) {
      best_.in_place = std::max(best_.in_place, score);
    } else if (score > best_.elsewhere && std::abs(offset) <= widest_fragment_jump &&
               std::abs(scores.head[n]) <
                   std::max(preamble_head_score, score / 2)) {  // or it is the other direction's control message
      best_.elsewhere = score;
      best_.jump = std::lround(offset);
    }
  }
  if (last >= widest_fragment_jump) return settle();
  return std::nullopt;
}

FragmentVerdict FragmentWatch::settle() {
  constexpr float least_in_place = 4;
  constexpr float least_elsewhere = 7;
  const Scores best = std::exchange(best_, {});
  if (best.elsewhere >= least_elsewhere && best.in_place < side_lobe_share * best.elsewhere) return {true, best.jump};
  return {best.in_place >= least_in_place};
}

}  // namespace ecall::modem
