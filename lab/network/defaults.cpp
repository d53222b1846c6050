#include "ecall/lab/network/defaults.h"

#include <algorithm>

namespace ecall::lab::network {
namespace {

using namespace nas;

emm::Registration registration_in(const Cell& cell, bool combined) {
  emm::Registration given;
  given.features = emm::ims_voice_supported | (cell.ims_emergency ? emm::emergency_bearers_supported : 0);
  if (combined) {
    given.location_area = cell.area;
    given.tmsi = MobileIdentity{default_tmsi};
  }
  return given;
}

}  // namespace

Cell default_cell(Rat rat) {
  if (rat == Rat::lte) return {.id = 1, .rat = rat};
  return {.id = rat == Rat::umts ? 5 : 24, .rat = rat, .ims_emergency = false, .ecall_over_ims = false};
}

Challenge::Challenge(const Block128& key, std::uint8_t number) : key_(key) {
  for (std::size_t n = 0; n < rand_.size(); ++n)
    rand_[n] = static_cast<std::uint8_t>(0xA3 + 29 * n * n + 53 * (n + 1) * number);
  autn_ = make_autn(key, rand_, number);
}

emm::AuthenticationRequest Challenge::for_eps() const { return {.rand = rand_, .autn = autn_}; }

mm::AuthenticationRequest Challenge::for_circuit(Rat rat) const {
  return {.rand = rand_, .autn = rat == Rat::gsm ? std::nullopt : std::optional(autn_)};
}

bool Challenge::is_met_by(const emm::AuthenticationResponse& response) const {
  return std::ranges::equal(response.response, authentication_response(key_, rand_));
}

bool Challenge::is_met_by(const mm::AuthenticationResponse& response, Rat rat) const {
  if (rat == Rat::gsm) return response.response == gsm_response(key_, rand_);
  Bytes whole(response.response.begin(), response.response.end());
  std::ranges::copy(response.extension.value_or(Bytes{}), std::back_inserter(whole));
  return is_met_by({whole});
}

esm::ActivateDefaultBearerRequest default_bearer(const esm::PdnConnectivityRequest& request) {
  if (request.type != esm::RequestType::emergency) return {.procedure = request.procedure};
  return {
      .bearer = 6, .procedure = request.procedure, .access_point = {3, 's', 'o', 's'}, .address = {1, 192, 0, 2, 2}};
}

emm::AttachAccept attach_accept(const emm::AttachRequest& request, const Cell& cell) {
  const nas::Message inner = decode(request.esm);
  const auto* pdn = std::get_if<esm::PdnConnectivityRequest>(&inner);
  if (pdn == nullptr) throw CodingError("the ATTACH REQUEST holds no PDN CONNECTIVITY REQUEST");
  const bool combined = request.type == emm::AttachType::combined;
  emm::AttachAccept accept{.result = combined ? emm::AttachType::combined : emm::AttachType::eps,
                           .t3412 = GprsTimer::of(default_t3412),
                           .areas = {{cell.area}},
                           .esm = encode(default_bearer(*pdn)),
                           .given = registration_in(cell, combined)};
  accept.given.guti = EpsIdentity{default_guti};
  return accept;
}

emm::TrackingAreaUpdateAccept update_accept(const emm::TrackingAreaUpdateRequest& request, const Cell& cell) {
  const bool combined =
      request.type == emm::UpdateType::combined || request.type == emm::UpdateType::combined_with_imsi_attach;
  return {.result = combined ? std::uint8_t{1} : std::uint8_t{0},
          .t3412 = GprsTimer::of(default_t3412),
          .areas = TrackingAreas{{cell.area}},
          .given = registration_in(cell, combined)};
}

mm::LocationUpdatingAccept update_accept(const mm::LocationUpdatingRequest& request, const Cell& cell) {
  if (request.type == mm::UpdatingType::periodic) return {.area = cell.area};
  return {.area = cell.area, .identity = MobileIdentity{default_tmsi}};
}

mm::RoutingAreaUpdateAccept routing_area_accept(const Cell& cell) {
  return {.area = cell.area, .p_tmsi = MobileIdentity{Tmsi{0xC0000001}}, .active_pdp_contexts = 0};
}

}  // namespace ecall::lab::network
