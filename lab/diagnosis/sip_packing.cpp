// What one SIP message has to look like if it carries an MSD or a control block (RFC 8147, 6).
#include <fmt/core.h>

#include "ecall/base/text.h"
#include "ecall/lab/diagnosis/sip_rules.h"

namespace ecall::lab::diagnosis {
namespace {

using base::same_ignoring_case;

void check_references(const SeenSip& seen, Findings& findings) {
  auto references = sip::references_in(seen.headers);
  for (const sip::Packing& block : seen.content.packings) {
    const std::string_view wanted = block.of_msd ? sip::msd_info_package : sip::control_purpose;
    const auto reference = references.extract(block.id);
    std::string fault;
    if (!block.in_multipart) {
      fault = "is the whole body, and should be a part of a multipart one";
    } else if (block.id.empty()) {
      fault = "has no Content-ID";
    } else if (!reference) {
      fault = fmt::format("has the Content-ID {}, which no Call-Info names with cid:", base::quote(block.id));
    } else if (!same_ignoring_case(reference.mapped(), wanted)) {
      fault =
          fmt::format("has the purpose {} in Call-Info, and should have {}", base::quote(reference.mapped()), wanted);
    }
    if (!fault.empty())
      seen.warn(findings, "block-not-referenced",
                fmt::format("{} {} (RFC 8147, 6).", block.of_msd ? "The MSD" : "The control block", fault));
  }
  for (const auto& [id, purpose] : references) {
    if (!same_ignoring_case(purpose, sip::msd_info_package) && !same_ignoring_case(purpose, sip::control_purpose))
      continue;
    seen.warn(findings, "block-missing",
              fmt::format("Call-Info names {} for {}, but no such part has that Content-ID (RFC 8147, 6).",
                          base::quote(id), purpose));
  }
}

void check_dispositions(const SeenSip& seen, Findings& findings) {
  for (const sip::Packing& block : seen.content.packings) {
    const bool optional = seen.is_request("INVITE");
    if (block.in_multipart &&
        (!same_ignoring_case(sip::uri_in(block.disposition), "by-reference") ||
         (optional && !same_ignoring_case(sip::parameter_in(block.disposition, "handling"), "optional")))) {
      seen.warn(findings, "wrong-disposition",
                fmt::format("The {}'s Content-Disposition is {}, and should be by-reference{} (RFC 8147, 6).",
                            block.of_msd ? "MSD" : "control block",
                            block.disposition.empty() ? "missing" : base::quote(block.disposition),
                            optional ? ";handling=optional" : ""));
    }
    if (block.of_msd && !block.transfer_encoding.empty() && block.transfer_encoding != "binary") {
      seen.warn(findings, "msd-not-binary",
                fmt::format("The MSD's Content-Transfer-Encoding is {}, and should be binary (RFC 8147, 6).",
                            base::quote(block.transfer_encoding)));
    }
  }
  if (seen.is_request("INFO") && !seen.content.packings.empty() &&
      !same_ignoring_case(sip::uri_in(seen.headers.value("Info-Package")), sip::msd_info_package)) {
    seen.warn(findings, "wrong-info-package",
              fmt::format("Info-Package should be {} (RFC 8147, 6).", sip::msd_info_package));
  }
}

}  // namespace

void SeenSip::warn(Findings& findings, const char* code, const std::string& text, Severity severity) const {
  findings.push_back({severity, code, at, name().substr(0, 40) + ": " + text});
}

void check_packing(const SeenSip& seen, Findings& findings) {
  if (seen.cut) {
    return seen.warn(
        findings, "sip-cut",
        "It ends before its Content-Length says. Unless the capture lost or cut packets, the sender is at fault.");
  }
  for (const std::string& defect : seen.content.defects) {
    if (!defect.starts_with("the MSD is in base64"))
      seen.warn(findings, "malformed-body", base::upper(defect.substr(0, 1)) + defect.substr(1) + ".");
  }
  check_references(seen, findings);
  check_dispositions(seen, findings);
}

}  // namespace ecall::lab::diagnosis
