#pragma once

#include <string>

#include "ecall/cli/views/live.h"
#include "ecall/ivs/at/interpreter.h"

namespace ecall::cli {

/// The AT dialogue, between the events of a live end.
class AtView : public LiveView {
 public:
  using LiveView::LiveView;

  void announce(const std::string& port, const std::string& details) const;
  void tell(modem::Samples at, const ivs::at::Remark& remark);
};

}  // namespace ecall::cli
