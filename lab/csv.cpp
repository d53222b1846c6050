#include "ecall/lab/csv.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "ecall/base/json.h"
#include "ecall/lab/diagnosis.h"
#include "ecall/lab/json.h"

namespace ecall::lab {
namespace {

/// A row's values by column. Columns that it lacks stay empty.
using CsvRow = nlohmann::ordered_json;

// clang-format off
constexpr std::array csv_columns{
    "file", "result", "problem", "channel", "start_s", "decoded_s",
    "version", "message_id", "automatic", "test_call", "position_trusted", "vehicle_type", "vin", "propulsion",
    "timestamp", "latitude", "longitude", "direction_deg", "occupants", "warnings",
    "mode", "versions", "level_db", "inverted", "drift_ppm", "timing_jumps", "data_frames", "damaged_frames",
    "bit_error_rate", "hex"};
// clang-format on

/// Quotes as in RFC 4180. An apostrophe keeps a spreadsheet from running the text as a formula.
std::string csv_text(std::string text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first != std::string::npos && std::string_view("=+-@").find(text[first]) != std::string_view::npos) {
    text.insert(text.begin(), '\'');
  }
  // Spreadsheets in many countries split at semicolons.
  if (text.find_first_of(",;\"\t\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string csv_line(const std::string& file, CsvRow row) {
  row["file"] = file;
  std::vector<std::string> cells;
  cells.reserve(csv_columns.size());
  for (const char* column : csv_columns) cells.push_back(csv_cell(row[column]));
  return fmt::to_string(fmt::join(cells, ","));
}

CsvRow line_cells(const modem::LineQuality& line) {
  return {{"level_db", base::rounded(line.level_db, 1)},
          {"inverted", line.inverted},
          {"drift_ppm", std::lround(line.drift_ppm)},
          {"timing_jumps", line.timing_jumps},
          {"data_frames", line.data_frames},
          {"damaged_frames", line.damaged_frames}};
}

CsvRow payload_row(const Message& message) {
  const CsvRow json = to_json(message);
  CsvRow row = json;
  if (message.content) row.update(json.at("msd"));
  row.update(line_cells(message.reception.line));
  row["bit_error_rate"] = base::rounded(message.reception.bit_error_rate, 4);
  row["result"] = message.content ? "msd" : "payload";
  row["problem"] = message.error;
  return row;
}

CsvRow row_without_payload(const Timeline& timeline) {
  CsvRow row{{"result", "none"}};
  const auto findings = diagnose(timeline);
  const auto cause = std::ranges::find(findings, Severity::failure, &Finding::severity);
  if (cause != findings.end()) row["problem"] = cause->text;
  if (timeline.failures.empty()) return row;
  const Failure& first = timeline.failures.front();
  row.update(line_cells(first.reception.line));
  row["channel"] = first.channel;
  row["versions"] = first.reception.versions;
  return row;
}

}  // namespace

std::string csv_cell(const CsvRow& value) {
  if (value.is_null()) return "";
  if (value.is_string()) return csv_text(value.get<std::string>());
  if (value.is_array()) return csv_text(fmt::to_string(fmt::join(value.get<std::vector<std::string>>(), "; ")));
  return value.dump();
}

std::string csv_header() { return fmt::to_string(fmt::join(csv_columns, ",")); }

std::vector<std::string> csv_rows(const FileResult& result) {
  if (!result.analysis) return {csv_line(result.file, {{"result", "error"}, {"problem", result.error}})};
  const Timeline& timeline = result.analysis->timeline;
  if (timeline.messages.empty()) return {csv_line(result.file, row_without_payload(timeline))};
  std::vector<std::string> rows;
  rows.reserve(timeline.messages.size());
  for (const auto& message : timeline.messages) rows.push_back(csv_line(result.file, payload_row(message)));
  return rows;
}

}  // namespace ecall::lab
