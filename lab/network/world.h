// A unit in the one cell of a well-behaved network.
#pragma once

#include "ecall/lab/network/network.h"

namespace ecall::lab::network {

inline constexpr Time frame_time = modem::Frames(1);

struct WorldSettings {
  nas::Rat rat = nas::Rat::gsm;
  nas::UeSettings ue{.usim = nas::Usim{.ecall_only = true}};
  bool ecall_over_ims = true;  ///< without it, an LTE call carries its MSD in-band

  bool signals_msd() const { return rat == nas::Rat::lte && ecall_over_ims; }
};

struct World {
  /// The unit is still off. Throws nas::CodingError for a USIM that cannot be used.
  World(const WorldSettings& settings, const ivs::Settings& application, ivs::MsdSource msd)
      : unit(application, settings.ue, std::move(msd)), network(air, settings.ue.usim.value_or(nas::Usim{}).key) {
    nas::Cell cell = default_cell(settings.rat);
    cell.ecall_over_ims = settings.signals_msd();
    cell.t3212 = default_t3412;  // so that all three technologies update alike
    air.set_cells({cell});
  }
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  void run_for(Time duration) { network.run_until(air.now() + duration); }

  ivs::Unit unit;
  AirInterface air{unit};
  Network network;
};

}  // namespace ecall::lab::network
