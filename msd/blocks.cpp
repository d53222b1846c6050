#include "ecall/msd/blocks.h"

#include <string>

#include "ecall/msd/layout.h"
#include "ecall/msd/oid.h"
#include "ecall/msd/reports.h"
#include "ecall/per/reader.h"
#include "ecall/per/writer.h"

namespace ecall::msd {
namespace {

constexpr per::Range severity_range{0, 2047};
constexpr per::Range range_limit_range{100, 255};
constexpr per::Range delta_v_range{-255, 255};

EraGlonass read_era_glonass(per::Reader& in, BlockFormat format) {
  const bool extended = in.flag("header");
  const bool has_severity = in.flag("header");
  const bool has_diagnostics = in.flag("header");
  const bool has_crash_info = in.flag("header");
  const bool has_coordinate_system = format == BlockFormat::era_glonass_2 && in.flag("header");
  EraGlonass block;
  if (has_severity) block.crash_severity = static_cast<int>(in.integer("crash_severity", severity_range));
  if (has_diagnostics) read_reports(in, "diagnostics", block.diagnostics.emplace());
  if (has_crash_info) read_reports(in, "crash_info", block.crash_info.emplace());
  if (has_coordinate_system) {
    block.coordinate_system =
        static_cast<CoordinateSystem>(in.enumeration("coordinate_system", coordinate_system_names.size()));
  }
  if (extended) in.skip_extensions("extensions");
  return block;
}

EuroNcap read_euro_ncap(per::Reader& in) {
  const bool extended = in.flag("header");
  const bool has_rollover = in.flag("header");
  EuroNcap block;
  const auto location = in.extensible_enumeration("location_of_impact", impact_names.size());
  if (location < impact_names.size()) block.location_of_impact = static_cast<Impact>(location);
  if (has_rollover) block.rollover_detected = in.flag("rollover_detected");
  const bool delta_v_extended = in.flag("delta_v");
  block.range_limit = static_cast<int>(in.integer("range_limit", range_limit_range));
  block.delta_v_x = static_cast<int>(in.integer("delta_v_x", delta_v_range));
  block.delta_v_y = static_cast<int>(in.integer("delta_v_y", delta_v_range));
  if (delta_v_extended) in.skip_extensions("delta_v extensions");
  if (extended) in.skip_extensions("extensions");
  return block;
}

void write_block_integer(per::Writer& out, const std::string& key, int value, per::Range range) {
  out.integer(key, layout::checked("additional_data.fields." + key, value, range), range);
}

void write_era_glonass(per::Writer& out, const EraGlonass& block, BlockFormat format) {
  if (block.coordinate_system && format == BlockFormat::era_glonass_1) {
    layout::refuse("additional_data.fields.coordinate_system", "OID 1.4.1 has no such field; use OID 1.4.2");
  }
  out.flag(false);  // no extensions
  out.flag(block.crash_severity.has_value());
  out.flag(block.diagnostics.has_value());
  out.flag(block.crash_info.has_value());
  if (format == BlockFormat::era_glonass_2) out.flag(block.coordinate_system.has_value());
  if (block.crash_severity) write_block_integer(out, "crash_severity", *block.crash_severity, severity_range);
  if (block.diagnostics) write_reports(out, *block.diagnostics);
  if (block.crash_info) write_reports(out, *block.crash_info);
  if (block.coordinate_system) out.flag(*block.coordinate_system == CoordinateSystem::pz90);
}

void write_euro_ncap(per::Writer& out, const EuroNcap& block) {
  out.flag(false);  // no extensions
  out.flag(block.rollover_detected.has_value());
  out.extensible_enumeration("location_of_impact", static_cast<std::size_t>(block.location_of_impact),
                             impact_names.size());
  if (block.rollover_detected) out.flag(*block.rollover_detected);
  out.flag(false);  // no extensions of delta-v
  write_block_integer(out, "range_limit", block.range_limit, range_limit_range);
  write_block_integer(out, "delta_v_x", block.delta_v_x, delta_v_range);
  write_block_integer(out, "delta_v_y", block.delta_v_y, delta_v_range);
}

}  // namespace

BlockFormat block_format(const Oid& oid) {
  if (oid == Oid{1, 4, 1}) return BlockFormat::era_glonass_1;
  if (oid == Oid{1, 4, 2}) return BlockFormat::era_glonass_2;
  if (oid == Oid{8, 1}) return BlockFormat::euro_ncap;
  return BlockFormat::unknown;
}

std::optional<Block> decode_block(const AdditionalData& data) {
  const auto format = block_format(data.oid);
  if (format == BlockFormat::unknown) return std::nullopt;
  per::Reader in(data.bytes);
  try {
    if (format == BlockFormat::euro_ncap) return read_euro_ncap(in);
    return read_era_glonass(in, format);
  } catch (const per::Error& error) {
    throw Error("in block " + format_oid(data.oid) + ", " + error.what());
  }
}

std::optional<Block> try_decode_block(const AdditionalData& data) {
  try {
    return decode_block(data);
  } catch (const Error&) {
    return std::nullopt;
  }
}

AdditionalData encode_block(const Oid& oid, const Block& block) {
  const auto format = block_format(oid);
  if (format == BlockFormat::unknown || (format == BlockFormat::euro_ncap) != std::holds_alternative<EuroNcap>(block)) {
    layout::refuse("additional_data.oid",
                   format_oid(oid) + " is not this block's; ERA-GLONASS has 1.4.1 or 1.4.2, and Euro NCAP 8.1");
  }
  per::Writer out;
  if (format == BlockFormat::euro_ncap) {
    write_euro_ncap(out, std::get<EuroNcap>(block));
  } else {
    write_era_glonass(out, std::get<EraGlonass>(block), format);
  }
  return {oid, out.bytes()};
}

}  // namespace ecall::msd
