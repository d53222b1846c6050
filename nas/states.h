#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace ecall::nas {

/// TS 24.301 5.1.3.2
enum class EmmState : std::uint8_t {
  null,
  deregistered_no_imsi,
  deregistered_no_cell_available,
  deregistered_limited_service,
  deregistered_ecall_inactive,
  deregistered_attempting_to_attach,
  registered_initiated,
  registered_normal_service,
  registered_limited_service,
  registered_no_cell_available,
  tracking_area_updating_initiated,
  service_request_initiated,
  deregistered_initiated,
};

/// TS 24.008 4.1.2.1
enum class MmState : std::uint8_t {
  null,
  idle_no_imsi,
  idle_no_cell_available,
  idle_limited_service,
  idle_ecall_inactive,
  idle_attempting_to_update,
  idle_normal_service,
  location_updating_initiated,
  wait_for_outgoing_mm_connection,
  mm_connection_active,
  imsi_detach_initiated,
};

constexpr std::string_view name(EmmState state) {
  constexpr std::array<std::string_view, 13> names{"EMM-NULL",
                                                   "EMM-DEREGISTERED.NO-IMSI",
                                                   "EMM-DEREGISTERED.NO-CELL-AVAILABLE",
                                                   "EMM-DEREGISTERED.LIMITED-SERVICE",
                                                   "EMM-DEREGISTERED.eCALL-INACTIVE",
                                                   "EMM-DEREGISTERED.ATTEMPTING-TO-ATTACH",
                                                   "EMM-REGISTERED-INITIATED",
                                                   "EMM-REGISTERED.NORMAL-SERVICE",
                                                   "EMM-REGISTERED.LIMITED-SERVICE",
                                                   "EMM-REGISTERED.NO-CELL-AVAILABLE",
                                                   "EMM-TRACKING-AREA-UPDATING-INITIATED",
                                                   "EMM-SERVICE-REQUEST-INITIATED",
                                                   "EMM-DEREGISTERED-INITIATED"};
  return names[static_cast<std::size_t>(state)];
}

constexpr std::string_view name(MmState state) {
  constexpr std::array<std::string_view, 11> names{"NULL",
                                                   "MM IDLE, NO IMSI",
                                                   "MM IDLE, NO CELL AVAILABLE",
                                                   "MM IDLE, LIMITED SERVICE",
                                                   "MM IDLE, eCALL INACTIVE",
                                                   "MM IDLE, ATTEMPTING TO UPDATE",
                                                   "MM IDLE, NORMAL SERVICE",
                                                   "LOCATION UPDATING INITIATED",
                                                   "WAIT FOR OUTGOING MM CONNECTION",
                                                   "MM CONNECTION ACTIVE",
                                                   "IMSI DETACH INITIATED"};
  return names[static_cast<std::size_t>(state)];
}

}  // namespace ecall::nas
