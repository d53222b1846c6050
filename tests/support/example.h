#pragma once

#include <string>

namespace ecall::testing {

/// The published example of a version 3 MSD, which is also what the program sends by default.
inline const std::string example_hex = "0324101A01C614A2873C52ABA870010010089AF166285C59A4C86408FE29C16C01054010F010";

}  // namespace ecall::testing
