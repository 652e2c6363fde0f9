// A rule set applied to the fields of a data set. The tables themselves are written in Python, in _rules/, which also
// numbers the methods, distributions and cells.
#pragma once

#include <optional>
#include <vector>

#include "uclstats/batch/fields.hpp"

namespace uclstats {

constexpr int kNone = -1;
enum Status { kOk, kTooFewValues, kNoDetects, kTooFewDetects, kNoVariation, kNoRecommendation };

struct Decision {
  Status status = kNoRecommendation;
  int distribution = kNone, cell = kNone, method = kNone;
  double value = kNaN;
  int displaced = kNone;   // the table's pick, where that lay below the mean
  bool has_remark = true;  // anything but the first method of a cell that needs no caution
};

struct RuleTable {
  struct Range {
    field::Index field;
    double low, high;
  };
  // The first finding whose ranges all hold gives the distribution.
  struct Finding {
    int distribution;
    std::vector<Range> ranges;
  };
  struct Method {
    int number;
    field::Index field;
  };
  // The first cell that covers the distribution, and whose ranges all hold, counts.
  struct Cell {
    std::vector<int> distributions;
    std::vector<Range> ranges;
    std::vector<Method> candidates;  // the first that is finite is taken, or with `takes_largest` the largest
    bool takes_largest, may_be_erratic;
    Stages stages;  // of every method that its recommendation can name
  };

  double fewest_values, fewest_detects;
  std::vector<Finding> findings;
  std::vector<Cell> cells;
  std::optional<Method> if_below_mean;

  // `row` has every field; one that was not computed is NaN.
  Decision decide(const double* row) const;
};

struct RuleSet {
  RuleTable full, censored;
  RuleTable rival;    // a second opinion on full data
  bool tests_choose;  // whether the fit tests settle the limit

  // The stages that settle a data set's cell.
  Stages evidence() const;
  // Writes the verdict's fields of `row`, and returns the stages that its cells call for.
  Stages judge(double* row) const;
};

}  // namespace uclstats
