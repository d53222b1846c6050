// AT command lines, carried out on a unit that has no network.
#include <algorithm>

#include "ecall/base/text.h"
#include "ecall/ivs/at/interpreter.h"
#include "target.h"

namespace ecall::fuzz {
namespace {

void run_at(Input input) {
  static const Bytes own_msd = sample("msd-v3.bin");
  ivs::at::LoadedMsd loaded{ivs::fixed_msd(own_msd)};
  ivs::Unit unit({}, {}, loaded.source());
  ivs::at::Interpreter interpreter(unit, loaded);
  for (ivs::Time now{}; !input.empty(); now += std::chrono::seconds(1)) {
    interpreter.receive(text_of(take(input, 16)));
    unit.advance_to(now);
    interpreter.follow(now, unit.take_events());
  }
  for (const auto& remark : interpreter.take_remarks()) {
    require(std::all_of(remark.text.begin(), remark.text.end(), base::is_printable), "a remark is printable ASCII");
  }
}

Seeds at_seeds() {
  return text_seeds({"ATE0V0Q1&F\rATZ\rATI\rA/", "AT+CMEE=2;+CFUN=4;+CFUN?;+CFUN=1,1\r",
                     "AT+CREG=2;+CEREG=?;+CIMI;+CGSN\r", "AT+CECALL=3\rAT+CLCC\rAT+CHUP\rATH\rATA\r",
                     "AT%MSD=\"0324101A\"\rAT%MSD?\rAT+CECALL=0\r"});
}

}  // namespace

Target at_target() { return {"at", run_at, at_seeds}; }

}  // namespace ecall::fuzz
