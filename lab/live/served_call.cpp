#include "ecall/lab/live/served_call.h"

#include "ecall/sip/status.h"

namespace ecall::lab::live {

ServedCall::ServedCall(const Host& host, sip::CallId id, const sip::Incoming& invite)
    : host_(host),
      id_(id),
      number_(host.desk.begin({invite.caller_name, invite.caller_uri, host.link})),
      requests_(host.settings.requests_at.begin(), host.settings.requests_at.end()) {
  tell(CallArrived{invite.caller_name, invite.caller_uri, invite.request_uri, invite.sip_call_id});
  for (const std::string& defect : invite.defects) tell(Note{defect});
  if (invite.msd && !host.settings.in_band_only) msd_received_ = take_msd(sip::Carrier::invite, *invite.msd);
}

void ServedCall::answer() {
  if (over_) return;
  if (host_.settings.busy) {
    host_.agent.refuse(id_, sip::status::busy_here, msd_received_);
    return end(Ending::busy);
  }
  host_.agent.accept(id_, msd_received_);
  psap::Settings settings = host_.settings.psap;
  if (next_generation_) settings = {.clear_down = settings.clear_down, .t4 = {}, .t8 = settings.t8};
  application_.emplace(settings);
  if (!next_generation_) return;
  // No initiation signal is awaited, so T4 is over before it began, and is no news.
  application_->advance_to({});
  application_->take_events();
}

/// Whether the MSD can be used.
bool ServedCall::take_msd(sip::Carrier carrier, const std::vector<std::uint8_t>& bytes) {
  next_generation_ = true;
  const SipMsd msd = read_sip_msd(carrier == sip::Carrier::info, bytes);
  tell(msd);
  if (!msd.content) return false;
  if (host_.settings.hang_up_after_transfer && requests_.empty()) leaving_ = Ending::transfer_done;
  if (host_.settings.psap.clear_down) leaving_ = Ending::clear_down;
  return true;
}

void ServedCall::handle(const sip::Event& event) {
  if (over_) return;
  if (const auto* update = std::get_if<sip::MsdUpdate>(&event.what)) {
    if (!host_.settings.in_band_only) take_msd(sip::Carrier::info, update->bytes);
  } else if (const auto* ended = std::get_if<sip::Ended>(&event.what)) {
    if (!ended->reason.empty()) tell(Note{ended->reason});
    end(!ended->normal ? Ending::failed : progress_.clearing_down ? Ending::clear_down : Ending::line_ended);
  }
}

void ServedCall::grant(Wish wish) {
  if (over_ || !application_) return;
  if (wish == Wish::hang_up) return end(Ending::hung_up);
  if (!next_generation_) return wish == Wish::clear_down ? application_->clear_down() : application_->request_msd();
  if (wish == Wish::clear_down) return end(Ending::clear_down);
  host_.agent.request_msd(id_);
  tell(SipMsdRequested{});
}

void ServedCall::tick() {
  sip::Media* media = over_ ? nullptr : host_.agent.media(id_);
  if (media == nullptr) return;
  if (const auto ending = reason_to_hang_up(*media)) return end(*ending);
  for (; !requests_.empty() && *requests_.begin() <= elapsed_; requests_.erase(requests_.begin())) {
    grant(Wish::request_msd);
  }
  exchange_frame(*media);
}

std::optional<Ending> ServedCall::reason_to_hang_up(const sip::Media& media) const {
  if (leaving_) return leaving_;
  if (elapsed_ >= host_.settings.longest_call) return Ending::duration;
  if (modem::Frames(media.frames_without_packet()) >= host_.settings.longest_silence) return Ending::no_media;
  return std::nullopt;
}

void ServedCall::exchange_frame(sip::Media& media) {
  if (!application_) return;
  psap::Application& application = *application_;
  const bool was_open = application.speech_open();
  modem::Frame heard{};
  modem::Frame sent{};
  media.read(heard);
  application.process(heard, sent);
  elapsed_ += modem::Frames(1);
  application.advance_to(elapsed_);
  for (const psap::Event& event : application.take_events()) tell(to_event(event));
  media.write(sent);
  host_.desk.tell_audio(number_, heard, sent);

  const bool transfer_done = !next_generation_ && !was_open && application.speech_open() && requests_.empty();
  if (transfer_done && host_.settings.hang_up_after_transfer) leaving_ = Ending::transfer_done;
  if (!application.in_call()) leaving_ = Ending::clear_down;
}

void ServedCall::end(Ending ending) {
  over_ = true;
  host_.agent.hang_up(id_);
  tell(CallEnded{ending, progress_.ok});
}

void ServedCall::tell(Happening what) { tell(Event{Side::psap, elapsed_, std::move(what)}); }

void ServedCall::tell(const Event& event) {
  progress_.follow(event.what);
  host_.desk.tell(number_, event);
  if (host_.hooks.on_event) host_.hooks.on_event(number_, event);
}

}  // namespace ecall::lab::live
