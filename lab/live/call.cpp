#include "ecall/lab/live/call.h"

#include <algorithm>
#include <set>

namespace ecall::lab::live {
namespace {

template <typename Application>
class LiveCall {
 public:
  LiveCall(Application& application, audio::Link& link, const CallOptions& options)
      : application_(application),
        link_(link),
        options_(options),
        requests_(options.requests_at.begin(), options.requests_at.end()) {}

  CallEnded run() {
    pass_on_events();
    std::optional<Ending> ending;
    while (!ending) ending = step();
    const CallEnded end{*ending, progress_.ok};
    tell({side, options_.start + elapsed_, end});
    return end;
  }

 private:
  static constexpr Side side = std::is_same_v<Application, ivs::Application> ? Side::ivs : Side::psap;

  std::optional<Ending> step() {
    if (options_.duration && elapsed_ >= *options_.duration) return Ending::duration;
    if (!grant_wishes()) return Ending::hung_up;
    if (options_.poll) tell_notes(options_.poll());
    const bool was_open = application_.speech_open();
    const bool line_up = exchange_frame();
    pass_on_events();
    if (!application_.in_call()) return t2_expired_ ? Ending::t2 : Ending::clear_down;
    if (!line_up) {
      if (!grant_wishes()) return Ending::hung_up;
      return progress_.clearing_down ? Ending::clear_down : Ending::line_ended;
    }
    const bool transfer_done = !was_open && application_.speech_open() && requests_.empty();
    return transfer_done && options_.hang_up_after_transfer ? std::optional(Ending::transfer_done) : std::nullopt;
  }

  /// False to hang up.
  bool grant_wishes() {
    for (; !requests_.empty() && *requests_.begin() <= elapsed_; requests_.erase(requests_.begin())) {
      grant(Wish::request_msd);
    }
    while (const auto wish = options_.next_wish ? options_.next_wish() : std::nullopt) {
      if (*wish == Wish::hang_up) return false;
      grant(*wish);
    }
    return true;
  }

  void grant([[maybe_unused]] Wish wish) {
    if constexpr (side == Side::psap) wish == Wish::clear_down ? application_.clear_down() : application_.request_msd();
  }

  bool exchange_frame() {
    modem::Frame heard{};
    modem::Frame sent{};
    if (!link_.read(heard)) return false;
    speak();
    application_.process(heard, sent);
    const bool line_up = link_.write(sent);
    if (options_.tap) side == Side::ivs ? options_.tap(sent, heard) : options_.tap(heard, sent);
    elapsed_ += modem::Frames(1);
    application_.advance_to(options_.start + elapsed_);
    return line_up;
  }

  void speak() {
    speaking_ = speaking_ || application_.speech_open();
    if (options_.speech == nullptr || !speaking_) return;
    modem::Frame& microphone = application_.handset().microphone = {};
    if (options_.speech->read(speech_, microphone.size())) std::ranges::copy(speech_.front(), microphone.begin());
  }

  void pass_on_events() {
    for (const auto& own : application_.take_events()) {
      const Event event = to_event(own, options_.start);
      follow(event.what);
      tell(event);
    }
    tell_notes(link_.take_notes());
  }

  void tell_notes(std::vector<std::string> notes) const {
    for (std::string& text : notes) tell({side, options_.start + elapsed_, Note{std::move(text)}});
  }

  void follow(const Happening& what) {
    progress_.follow(what);
    if (const auto* order = std::get_if<ivs::HangUp>(&what)) t2_expired_ = order->reason == ivs::HangUp::Reason::t2;
  }

  void tell(const Event& event) const {
    if (options_.on_event) options_.on_event(event);
  }

  Application& application_;
  audio::Link& link_;
  const CallOptions& options_;
  std::set<base::Time> requests_;
  base::Time elapsed_{};
  audio::Block speech_;
  bool speaking_ = false;
  Progress progress_;
  bool t2_expired_ = false;
};

}  // namespace

CallEnded run_call(ivs::Application& ivs, audio::Link& link, const CallOptions& options) {
  return LiveCall(ivs, link, options).run();
}

CallEnded run_call(psap::Application& psap, audio::Link& link, const CallOptions& options) {
  return LiveCall(psap, link, options).run();
}

}  // namespace ecall::lab::live
