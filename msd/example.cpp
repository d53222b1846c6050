#include "ecall/msd/example.h"

namespace ecall::msd {

Msd example() {
  using namespace std::chrono_literals;
  Msd msd;
  msd.automatic = true;
  msd.position_trusted = true;
  msd.vehicle_type = VehicleType::m1;
  msd.vin = "ECALLEXAMPLE02020";
  msd.propulsion = {Propulsion::gasoline, Propulsion::electric};
  msd.timestamp = std::chrono::sys_days(2020y / 1 / 25) + 22h + 45min + 31s;
  msd.latitude_mas = 187'996'428;
  msd.longitude_mas = 18'859'320;
  msd.direction_steps = 45;
  msd.recent_n1 = PositionDelta{.latitude = 0, .longitude = 10};
  msd.recent_n2 = PositionDelta{.latitude = 0, .longitude = 30};
  msd.occupants = 2;
  return msd;
}

}  // namespace ecall::msd
