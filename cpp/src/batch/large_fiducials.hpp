#pragma once

#include "uclstats/batch/batch.hpp"

namespace uclstats {

// A data set with nondetects that is larger than this gets its fiducial limit together with the others of its batch.
constexpr size_t kLargestFiducialInSeries = 1000;

// Fills the fiducial fields of those data sets, in a table as for evaluate_batch.
void add_large_fiducials(const Batch& batch, const std::vector<size_t>& sets, const std::vector<field::Index>& fields,
                         const BatchOptions& options, unsigned threads, double* out);

}  // namespace uclstats
