// How the calls of a log look to a person.
#pragma once

#include "ecall/cli/views/console.h"
#include "ecall/psap/desk/records.h"

namespace ecall::cli {

void show_call_heading(const Console& out);
void show_call_line(const Console& out, const psap::CallRecord& call);
/// The events and the MSDs.
void show_call_details(const Console& out, const psap::CallRecord& call);

}  // namespace ecall::cli
