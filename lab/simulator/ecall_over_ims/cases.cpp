// TS 36.523-1 11.3
#include "ecall/lab/simulator/ecall_over_ims/tables.h"
#include "ecall/lab/simulator/test_case.h"

namespace ecall::lab::simulator {
namespace {

std::vector<Branch> in_utra_and_geran(void (*table)(SystemSimulator&, nas::Rat)) {
  return {{"UTRA", [table](SystemSimulator& ss) { table(ss, nas::Rat::umts); }},
          {"GERAN", [table](SystemSimulator& ss) { table(ss, nas::Rat::gsm); }}};
}

}  // namespace

std::vector<TestCase> ecall_over_ims_cases() {
  using namespace ecall_over_ims;
  const Device ecall_capable;
  const Device ecall_only{{.usim = nas::Usim{.ecall_only = true}}};
  const Device barred{{.usim = nas::Usim{.ecall_only = true, .forbidden_plmns = {forbidden_plmn}}}};
  return {
      {"36.523-1/11.3.1",
       "An eCall-only UE stays registered for T3444 after an eCall over IMS",
       {"Silent after power-on", "Combined attach for a manual eCall", "Asks for an emergency PDN",
        "Takes an incoming call", "Updates its tracking area on T3412", "Detaches and forgets on T3444"},
       ecall_only,
       {{"", inactivity_after_ecall}}},
      {"36.523-1/11.3.2",
       "An eCall-only UE stays registered for T3445 after a test call",
       {"Combined attach for a test call", "Calls the USIM's test URI", "Takes an incoming call",
        "Updates its tracking area on T3412", "Detaches and forgets on T3445"},
       ecall_only,
       {{"", inactivity_after_test_call}}},
      {"36.523-1/11.3.3",
       "With no eCall over IMS, the CS domain comes first and an IMS emergency call second",
       {"eCall in the CS domain", "IMS emergency call when there is no CS cell"},
       ecall_capable,
       in_utra_and_geran(no_ecall_over_ims)},
      {"36.523-1/11.3.4",
       "With no IMS emergency service, an eCall uses the CS domain or is not made",
       {"eCall in the CS domain", "No attempt when there is no CS cell"},
       ecall_only,
       in_utra_and_geran(no_ims_emergency)},
      {"36.523-1/11.3.5",
       "An eCall moves to the CS domain when random access fails in LTE",
       {"eCall in the CS domain after the failure"},
       ecall_only,
       in_utra_and_geran(random_access_failure)},
      {"36.523-1/11.3.6",
       "In limited service an eCall is made, and a test call is not",
       {"No attempt at a test call", "Emergency attach for a manual eCall"},
       barred,
       {{"", limited_service}}},
      {"36.523-1/11.3.7",
       "SRVCC takes an eCall to UMTS, where the MSD is updated in-band",
       {"Completes the handover, and updates the MSD"},
       ecall_only,
       {{"", srvcc_to_utra}}},
      {"36.523-1/11.3.8",
       "SRVCC takes an eCall to GSM, where the MSD is updated in-band",
       {"Completes the handover, and updates the MSD"},
       ecall_only,
       {{"", srvcc_to_geran}}},
  };
}

}  // namespace ecall::lab::simulator
