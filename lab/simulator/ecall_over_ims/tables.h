// The tables of TS 36.523-1 11.3.
#pragma once

#include "ecall/lab/simulator/system_simulator.h"

namespace ecall::lab::simulator::ecall_over_ims {

inline const nas::Plmn forbidden_plmn{"004", "31"};

void inactivity_after_ecall(SystemSimulator& ss);                 // 11.3.1
void inactivity_after_test_call(SystemSimulator& ss);             // 11.3.2
void no_ecall_over_ims(SystemSimulator& ss, nas::Rat other);      // 11.3.3
void no_ims_emergency(SystemSimulator& ss, nas::Rat other);       // 11.3.4
void random_access_failure(SystemSimulator& ss, nas::Rat other);  // 11.3.5
void limited_service(SystemSimulator& ss);                        // 11.3.6
void srvcc_to_utra(SystemSimulator& ss);                          // 11.3.7
void srvcc_to_geran(SystemSimulator& ss);                         // 11.3.8

}  // namespace ecall::lab::simulator::ecall_over_ims
