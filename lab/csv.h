// The table of `decode --csv`, as docs/decoding.md describes it. Users' scripts depend on the columns' names.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "ecall/lab/batch.h"

namespace ecall::lab {

/// A JSON value as a cell: quoted where needed, and never a formula.
std::string csv_cell(const nlohmann::ordered_json& value);

/// The lines come without a line end.
std::string csv_header();

/// One line for each payload, or a single one for a file that gave none.
std::vector<std::string> csv_rows(const FileResult& result);

}  // namespace ecall::lab
