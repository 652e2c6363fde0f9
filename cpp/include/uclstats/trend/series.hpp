// Results in time.
#pragma once

#include <cstdint>
#include <vector>

#include "uclstats/base/constants.hpp"

namespace uclstats {

// A nondetect's value is its limit.
struct Observation {
  double time, value;
  bool is_nondetect;
  std::int64_t season;
};

// The observations of one season, in order of time. Only those of one season are ever compared.
struct Season {
  const Observation* first;
  size_t size;

  const Observation& operator[](size_t index) const { return first[index]; }
};

using Seasons = std::vector<Season>;

// A nondetect comes before a detect at its limit, since it is surely below that.
inline bool is_lower(const Observation& a, const Observation& b) {
  return a.value < b.value || (a.value == b.value && a.is_nondetect && !b.is_nondetect);
}

}  // namespace uclstats
