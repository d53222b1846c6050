#include "ecall/nas/selection.h"

#include <algorithm>
#include <tuple>

namespace ecall::nas {
namespace {

bool listed(const auto& list, const auto& value) { return std::find(list.begin(), list.end(), value) != list.end(); }

}  // namespace

bool Access::is_suitable(const Cell& cell) const {
  return usim != nullptr && !listed(usim->forbidden_plmns, cell.area.plmn) && !listed(forbidden_areas, cell.area);
}

const Cell* select_cell(std::span<const Cell> cells, const Access& access, Rat highest) {
  const auto carries_ecall = [cells](const Cell& cell) {
    return (cell.ims_emergency && cell.ecall_over_ims) || std::ranges::any_of(cells, [&cell](const Cell& other) {
             return other.rat != Rat::lte && other.area.plmn == cell.area.plmn;
           });
  };
  const auto rank = [&](const Cell& cell) {
    const bool suitable = access.is_suitable(cell);
    const bool needs_ecall = !suitable || access.usim->ecall_only;
    const bool home =
        suitable && (cell.area.plmn == access.usim->home || listed(access.equivalent_plmns, cell.area.plmn));
    return std::tuple(suitable, !needs_ecall || carries_ecall(cell), home, cell.rat, cell.level_dbm);
  };
  const Cell* best = nullptr;
  for (const Cell& cell : cells) {
    if (cell.rat <= highest && (best == nullptr || rank(*best) < rank(cell))) best = &cell;
  }
  return best;
}

std::vector<Domain> select_domains(const DomainSupport& support) {
  std::vector<Domain> attempts{Domain::circuit};  // rows C and F
  if (support.packet && support.ims_emergency) {
    if (!support.ecall_over_ims) {
      attempts = {Domain::circuit, Domain::ims_emergency};  // rows B and E
    } else if (support.ims_voice) {
      attempts = {Domain::ims_ecall, Domain::circuit};  // row A
    } else {
      attempts = {Domain::circuit, Domain::ims_ecall};  // row D, which allows either order
    }
  }
  if (!support.circuit) std::erase(attempts, Domain::circuit);
  return attempts;
}

}  // namespace ecall::nas
