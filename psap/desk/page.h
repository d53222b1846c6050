// The files of page/, which the build puts into the program.
#pragma once

#include <string_view>

namespace ecall::psap {

extern const std::string_view page_html;
extern const std::string_view page_css;
extern const std::string_view page_js;

}  // namespace ecall::psap
