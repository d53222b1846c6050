// Which cell to camp on, and in which domain to place an eCall.
#pragma once

#include <span>
#include <vector>

#include "ecall/nas/air.h"
#include "ecall/nas/usim.h"

namespace ecall::nas {

/// What the UE knows of where it may register.
struct Access {
  const Usim* usim = nullptr;  ///< null without a valid one
  std::span<const Area> forbidden_areas{};
  std::span<const Plmn> equivalent_plmns{};

  /// Any other cell gives limited service: emergency calls only.
  bool is_suitable(const Cell& cell) const;
};

/// The best cell, up to the technology `highest`, or null (TS 23.122 4.4.3.1.1). A suitable one comes first. An
/// eCall-only UE then avoids a PLMN that could carry no eCall. Then count the home PLMN, the technology and the level.
const Cell* select_cell(std::span<const Cell> cells, const Access& access, Rat highest = Rat::lte);

enum class Domain : std::uint8_t {
  ims_ecall,      ///< with the MSD in the INVITE
  ims_emergency,  ///< without, so that it goes in-band
  circuit,
};

/// The columns of TS 23.167 table H.2.
struct DomainSupport {
  bool packet = false;
  bool ims_voice = false;
  bool ims_emergency = false;
  bool ecall_over_ims = false;
  bool circuit = false;
};

/// The first and second attempt at an eCall, less those that are not available.
std::vector<Domain> select_domains(const DomainSupport& support);

}  // namespace ecall::nas
