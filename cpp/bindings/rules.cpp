// Rule sets, from Python's tables.
#include "uclstats/batch/rules.hpp"

#include "support.hpp"

namespace uclstats::bindings {
namespace {

using Names = std::vector<std::string>;
using Ranges = std::vector<std::tuple<std::string, double, double>>;
using Method = std::pair<int, std::string>;
using Cell = std::tuple<std::vector<int>, Ranges, std::vector<Method>, bool, bool, Names>;

field::Index field_named(const std::string& name) {
  const auto found =
      std::find_if(std::begin(kFields), std::end(kFields), [&](const FieldInfo& info) { return info.name == name; });
  require(found != std::end(kFields), "no such field");
  return static_cast<field::Index>(found - std::begin(kFields));
}

std::vector<RuleTable::Range> ranges_of(const Ranges& given) {
  std::vector<RuleTable::Range> ranges;
  for (const auto& [name, low, high] : given) ranges.push_back({field_named(name), low, high});
  return ranges;
}

RuleTable rule_table(double fewest_values, double fewest_detects, const std::vector<std::pair<int, Ranges>>& findings,
                     const std::vector<Cell>& cells, const std::optional<Method>& if_below_mean) {
  const auto method_of = [](const Method& given) { return RuleTable::Method{given.first, field_named(given.second)}; };
  RuleTable table{fewest_values, fewest_detects, {}, {}, {}};
  for (const auto& [distribution, ranges] : findings) table.findings.push_back({distribution, ranges_of(ranges)});
  for (const auto& [distributions, ranges, candidates, takes_largest, may_be_erratic, named] : cells) {
    RuleTable::Cell cell{distributions, ranges_of(ranges), {}, takes_largest, may_be_erratic, 0};
    for (const Method& method : candidates) cell.candidates.push_back(method_of(method));
    for (const std::string& name : named) cell.stages |= kFields[field_named(name)].stage;
    table.cells.push_back(cell);
  }
  if (if_below_mean) table.if_below_mean = method_of(*if_below_mean);
  return table;
}

// Writes the verdicts into rows of every field.
void judge(const RuleSet& rules, py::array_t<double, py::array::c_style> table) {
  require(table.ndim() == 2 && table.shape(1) == field::kCount, "a row must have every field");
  for (py::ssize_t i = 0; i < table.shape(0); ++i) rules.judge(table.mutable_data(i));
}

}  // namespace

void bind_rules(py::module_& module) {
  py::class_<RuleTable>(module, "RuleTable").def(py::init(&rule_table));
  py::class_<RuleSet, std::shared_ptr<RuleSet>>(module, "RuleSet")
      .def(py::init<RuleTable, RuleTable, RuleTable, bool>())
      .def("judge", judge, py::arg("table").noconvert());
}

}  // namespace uclstats::bindings
