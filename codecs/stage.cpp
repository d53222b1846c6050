// Stages made of other stages.
#include "ecall/codecs/stage.h"

#include <utility>

#include "ecall/codecs/path.h"

namespace ecall::codecs {
namespace {

class Chain final : public Stage {
 public:
  explicit Chain(std::vector<StagePtr> stages) : stages_(std::move(stages)) {}

  void process(AudioIn in, AudioBuffer& out) override { run(in, out, false); }
  void flush(AudioBuffer& out) override { run({}, out, true); }

  std::int64_t backlog(std::int64_t upstream) const override {
    for (const auto& stage : stages_) upstream = stage->backlog(upstream);
    return upstream;
  }

 private:
  void run(AudioIn in, AudioBuffer& out, bool last) {
    block_.assign(in.begin(), in.end());
    for (const auto& stage : stages_) {
      next_block_.clear();
      stage->process(block_, next_block_);
      if (last) stage->flush(next_block_);
      block_.swap(next_block_);
    }
    out.insert(out.end(), block_.begin(), block_.end());
  }

  std::vector<StagePtr> stages_;
  AudioBuffer block_;
  AudioBuffer next_block_;
};

class Handover final : public Stage {
 public:
  Handover(StagePtr before, StagePtr after, std::size_t at)
      : before_(std::move(before)), after_(std::move(after)), at_(at - at % path_frame_samples) {}

  void process(AudioIn in, AudioBuffer& out) override {
    if (taken_ < at_) {
      const std::size_t count = std::min(in.size(), at_ - taken_);
      process_before(in.first(count), out);
      in = in.subspan(count);
    }
    after_->process(in, out);
  }

  void flush(AudioBuffer& out) override { (taken_ < at_ ? before_ : after_)->flush(out); }

  std::int64_t backlog(std::int64_t upstream) const override {
    return std::max(before_->backlog(upstream), after_->backlog(upstream));
  }

 private:
  void process_before(AudioIn in, AudioBuffer& out) {
    const std::size_t start = out.size();
    before_->process(in, out);
    taken_ += in.size();
    if (taken_ == at_) {
      // What the old codec has read ahead is lost, as in a network. Keeping it would delay all that follows.
      before_->flush(out);
      out.resize(start + at_ - given_);
    }
    given_ += out.size() - start;
  }

  StagePtr before_;
  StagePtr after_;
  std::size_t at_;
  std::size_t taken_ = 0;
  std::size_t given_ = 0;
};

}  // namespace

StagePtr make_chain(std::vector<StagePtr> stages) { return std::make_unique<Chain>(std::move(stages)); }

StagePtr make_handover(StagePtr before, StagePtr after, std::int64_t at) {
  return std::make_unique<Handover>(std::move(before), std::move(after), static_cast<std::size_t>(at));
}

}  // namespace ecall::codecs
