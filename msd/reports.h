// Internal: a SEQUENCE of optional flags. It is no bit mask: all the presence bits come first, then one value for
// each member that is present.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "ecall/per/reader.h"
#include "ecall/per/writer.h"

namespace ecall::msd {

inline void read_reports(per::Reader& in, std::string_view field, std::span<std::optional<bool>> reports) {
  per::Reader presence = in;
  in.skip(field, reports.size());
  for (auto& report : reports) {
    if (presence.flag(field)) report = in.flag(field);
  }
}

inline void write_reports(per::Writer& out, std::span<const std::optional<bool>> reports) {
  for (const auto& report : reports) out.flag(report.has_value());
  for (const auto& report : reports) {
    if (report) out.flag(*report);
  }
}

}  // namespace ecall::msd
