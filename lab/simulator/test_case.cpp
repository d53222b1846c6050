#include "ecall/lab/simulator/test_case.h"

#include "ecall/msd/codec.h"
#include "ecall/msd/example.h"

namespace ecall::lab::simulator {

nas::Bytes test_msd(ivs::Trigger trigger, int number) {
  msd::Msd content = msd::example();
  content.automatic = trigger == ivs::Trigger::automatic;
  content.test_call = trigger == ivs::Trigger::test;
  content.message_id = number % 256;
  return msd::encode(content);
}

Record run(const TestCase& tested, const Branch& branch, network::AirInterface::Interference interference) {
  ivs::Unit unit(tested.device.application, tested.device.ue, tested.device.msd);
  network::AirInterface air(unit, tested.name + branch.name);
  air.set_interference(std::move(interference));
  Record record{.branch = branch.name};
  SystemSimulator ss(unit, air, record);
  try {
    branch.table(ss);
  } catch (const StepFailed&) {
    // The record says where.
  }
  air.next_uplink(air.now() + network::AirInterface::latency);  // so that the last message sent is in the trace
  record.trace = air.trace();
  return record;
}

std::vector<TestCase> all_test_cases() {
  std::vector<TestCase> cases = umts_ecall_cases();
  for (TestCase& one : ecall_over_ims_cases()) cases.push_back(std::move(one));
  return cases;
}

}  // namespace ecall::lab::simulator
