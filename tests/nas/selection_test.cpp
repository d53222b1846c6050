#include "ecall/nas/selection.h"

#include <gmock/gmock.h>

namespace ecall::nas {
namespace {

TEST(DomainSelection, FollowsEveryRowOfTableH2) {
  using enum Domain;
  struct Row {
    char name;
    DomainSupport support;
    std::vector<Domain> attempts;
  };
  for (Row row :
       {Row{'A', {true, true, true, true}, {ims_ecall, circuit}},
        Row{'B', {true, true, true, false}, {circuit, ims_emergency}}, Row{'C', {true, true, false, false}, {circuit}},
        Row{'C', {true, false, false, false}, {circuit}}, Row{'D', {true, false, true, true}, {circuit, ims_ecall}},
        Row{'E', {true, false, true, false}, {circuit, ims_emergency}},
        Row{'F', {false, true, true, true}, {circuit}}}) {
    row.support.circuit = true;
    EXPECT_EQ(select_domains(row.support), row.attempts) << row.name;
    row.support.circuit = false;
    std::erase(row.attempts, circuit);
    EXPECT_EQ(select_domains(row.support), row.attempts) << row.name << " with no CS domain";
  }
}

const Area abroad{{"002", "11"}};

int chosen(const std::vector<Cell>& cells, const Usim& usim) { return select_cell(cells, {&usim})->id; }

TEST(CellSelection, PrefersASuitableCellThenHomeThenTheNewerTechnology) {
  const std::vector<Cell> cells{{1, Rat::lte, abroad}, {2, Rat::gsm}, {3, Rat::umts, {}, -100}};
  EXPECT_EQ(chosen(cells, {}), 3);
  EXPECT_EQ(chosen(cells, {.forbidden_plmns = {Plmn{}}}), 1);
  EXPECT_EQ(select_cell({}, {}), nullptr);
}

TEST(CellSelection, AnEcallOnlyUeAvoidsAPlmnThatCannotCarryAnEcall) {
  std::vector<Cell> cells{{.id = 1, .ecall_over_ims = false}, {.id = 2, .area = abroad}};
  EXPECT_EQ(chosen(cells, {}), 1);
  EXPECT_EQ(chosen(cells, {.ecall_only = true}), 2);
  cells.push_back({3, Rat::gsm});
  EXPECT_EQ(chosen(cells, {.ecall_only = true}), 1);
}

}  // namespace
}  // namespace ecall::nas
