#include "ecall/codecs/path.h"

#include <algorithm>

#include "ecall/codecs/description.h"

namespace ecall::codecs {

Path::Path(std::string_view description, std::uint64_t seed) : stages_(build_path(description, seed).stages) {}
Path::Path(Path&& other) noexcept = default;
Path& Path::operator=(Path&& other) noexcept = default;
Path::~Path() = default;

void Path::process(std::span<const std::int16_t> in, std::vector<std::int16_t>& out) {
  if (!stages_) throw std::logic_error("a speech path takes no audio after flush()");
  stages_->process(in, out);
}

void Path::flush(std::vector<std::int16_t>& out) {
  if (stages_) stages_->flush(out);
  stages_.reset();
}

Line::Line(std::string_view description, std::uint64_t seed) {
  constexpr std::int64_t usual_delay = path_rate / 10;
  DescribedPath path = build_path(description, seed);
  stages_ = std::move(path.stages);
  in_flight_.resize(static_cast<std::size_t>(std::max(path.has_delay ? 0 : usual_delay, stages_->backlog(0))));
}

Line::Line(Line&& other) noexcept = default;
Line& Line::operator=(Line&& other) noexcept = default;
Line::~Line() = default;

void Line::process(std::span<const std::int16_t, path_frame_samples> in,
                   std::span<std::int16_t, path_frame_samples> out) {
  stages_->process(in, in_flight_);
  if (in_flight_.size() < out.size()) {
    // Drift has used up the reserve. Wait a frame, as a jitter buffer does.
    std::ranges::fill(out, 0);
    return;
  }
  std::copy_n(in_flight_.begin(), out.size(), out.begin());
  in_flight_.erase(in_flight_.begin(), in_flight_.begin() + std::ssize(out));
}

}  // namespace ecall::codecs
