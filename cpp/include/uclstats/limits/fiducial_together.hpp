// The fiducial limits of several large data sets with nondetects. Nearly all the work is in drawing normal values,
// which depend on the seed alone and are too many to keep. So they are drawn once, and shown to each data set in turn.
#pragma once

#include "uclstats/limits/fiducial.hpp"

namespace uclstats {

// For estimates with nondetects: the draws that Fiducial::draw and mean_roots would give each. False where one failed.
std::vector<bool> mean_roots_together(const std::vector<Fiducial>& estimates, size_t n_draws, std::uint64_t seed,
                                      unsigned workers, std::vector<Draws>& roots);

}  // namespace uclstats
