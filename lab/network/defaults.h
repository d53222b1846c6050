// The cells, identities and message contents that a simulated network uses unless a test says otherwise.
#pragma once

#include "ecall/nas/air.h"
#include "ecall/nas/message.h"
#include "ecall/nas/usim.h"

namespace ecall::lab::network {

/// Cell A, cell 5 and cell 24 of TS 36.508, in the test USIM's home PLMN.
nas::Cell default_cell(nas::Rat rat);

inline const nas::Guti default_guti{.mme_group = 0x8001, .mme = 1, .m_tmsi = 0x12345678};
inline constexpr nas::Tmsi default_tmsi{0x0A0B0C0D};
inline constexpr std::chrono::minutes default_t3412{186};

/// A challenge to a test USIM, and the answers that it should get.
class Challenge {
 public:
  /// `number` makes each challenge a new one.
  Challenge(const nas::Block128& key, std::uint8_t number);

  nas::emm::AuthenticationRequest for_eps() const;
  nas::mm::AuthenticationRequest for_circuit(nas::Rat rat) const;
  bool is_met_by(const nas::emm::AuthenticationResponse& response) const;
  bool is_met_by(const nas::mm::AuthenticationResponse& response, nas::Rat rat) const;

 private:
  nas::Block128 key_;
  nas::Block128 rand_{};
  nas::Block128 autn_{};
};

/// The default bearer of the PDN that `request` asks for.
nas::esm::ActivateDefaultBearerRequest default_bearer(const nas::esm::PdnConnectivityRequest& request);

/// Grants what was asked, with IMS voice, and emergency bearers if the cell has them. Throws nas::CodingError if the
/// request holds no PDN connectivity request.
nas::emm::AttachAccept attach_accept(const nas::emm::AttachRequest& request, const nas::Cell& cell);

nas::emm::TrackingAreaUpdateAccept update_accept(const nas::emm::TrackingAreaUpdateRequest& request,
                                                 const nas::Cell& cell);
nas::mm::LocationUpdatingAccept update_accept(const nas::mm::LocationUpdatingRequest& request, const nas::Cell& cell);
nas::mm::RoutingAreaUpdateAccept routing_area_accept(const nas::Cell& cell);

}  // namespace ecall::lab::network
