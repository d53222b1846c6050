#include "ecall/lab/conform/rules.h"

#include <algorithm>
#include <initializer_list>

namespace ecall::lab::conform {
namespace {

using Rules = std::initializer_list<Rule>;

constexpr std::string_view packing = "RFC 8147, 6";
constexpr std::string_view annex_ii = "Regulation (EU) 2017/79, annex II, 3.1.1";

const Rules for_the_sender{
    {"sip-cut", "RFC 3261, 20.14", "A message is as long as its Content-Length says."},
    {"malformed-body", "RFC 2046, 5.1.1", "The body and each of its parts are well-formed."},
    {"block-not-referenced", packing,
     "Each block is a part of a multipart body, with a Content-ID that Call-Info names with the right purpose."},
    {"block-missing", packing, "Each cid: in Call-Info names a part of the body."},
    {"wrong-disposition", packing, "A block is by-reference, and in an INVITE has handling=optional."},
    {"wrong-info-package", packing, "An INFO names the package EmergencyCallData.eCall.MSD."},
    {"answer-not-offered", "RFC 3264, 6.1", "An answer takes a codec that was offered."},
    {"hold-ignored", "RFC 3264, 6.1", "A sendonly offer is answered as recvonly or inactive."},
};

constexpr Rule accepts_info{"info-not-accepted", "TS 34.229-1, C.47", "An eCall's INFO gets 200."};

const Rules for_a_unit{
    accepts_info,
    {"not-confirmed", "RFC 3261, 13.2.2.4 and 17.1.1.3", "A final response to an INVITE gets an ACK."},
    {"wrong-request-uri", "RFC 8147, 7",
     "An eCall goes to the manual or the automatic URN, and only a test call elsewhere."},
    {"wrong-category", "RFC 8147, 7", "The URN and the MSD's flags say how the call was triggered."},
    {"no-msd-in-invite", packing, "The INVITE of an eCall carries the MSD."},
    {"msd-not-binary", packing, "The MSD is sent as binary."},
    {"unreadable-msd", "EN 15722", "The MSD decodes."},
    {"offer-without-amr", "TS 34.229-1, C.47", "The offer has AMR or AMR-WB."},
    {"offer-without-bandwidth", "TS 34.229-1, C.47", "The offer has b=AS."},
    falls_back,
    {"no-update", packing, "A request for the MSD brings an INFO with one, or with an actionResult."},
    {"identifier-not-raised", "EN 15722", "An update has a higher message identifier."},
    {"no-action-result", "RFC 8147, 9.1.1.2",
     "A request that is not met gets an actionResult with success=\"false\" and a reason."},
};

const Rules for_a_psap{
    accepts_info,
    {"no-answer", "RFC 3261, 13.3.1", "An INVITE gets a final response."},
    {"call-refused", packing, "The call is answered, or refused as busy with a positive ack."},
    {"no-sip-ack", packing, "The final response has an ack of the MSD."},
    {"ack-not-final", packing, "The ack is in the final response, and in no provisional one."},
    {"wrong-ack-ref", "RFC 8147, 9.1.1", "The ack's ref is the MSD's Content-ID."},
    {"ack-without-received", "RFC 8147, 9.1.1", "A PSAP's ack has the attribute received."},
    {"msd-turned-down", "RFC 8147, 9.1.1", "A valid MSD gets received=\"true\"."},
    {"ack-of-unreadable-msd", "RFC 8147, 9.1.1", "Bytes that are no MSD get received=\"false\"."},
    {"ack-of-update", packing, "An MSD that was asked for gets no ack."},
};

const Rules for_the_msd{
    {"unreadable-msd", annex_ii, "The MSD decodes."},
    {"wrong-category", annex_ii, "The MSD says that the call is automatic, and no test."},
    {"wrong-vehicle", annex_ii, "The type, the VIN and the propulsion are the vehicle's."},
    {"wrong-position", annex_ii, "The position is trusted, and within 150 m."},
    {"no-recent-positions", annex_ii, "The MSD has the recent positions N1 and N2."},
    {"wrong-time", annex_ii, "The time is within 60 s of the trigger."},
};

std::optional<Rule> find_rule(const Rules& rules, std::string_view name) {
  const auto* found = std::ranges::find(rules, name, &Rule::name);
  return found == rules.end() ? std::nullopt : std::optional(*found);
}

}  // namespace

std::optional<Rule> rule_of(std::string_view finding, Findings counted, Side tested, bool of_its_message) {
  if (counted == Findings::none) return std::nullopt;
  if (counted == Findings::annex_ii) return find_rule(for_the_msd, finding);
  const auto shared = of_its_message ? find_rule(for_the_sender, finding) : std::nullopt;
  return shared ? shared : find_rule(tested == Side::ivs ? for_a_unit : for_a_psap, finding);
}

}  // namespace ecall::lab::conform
