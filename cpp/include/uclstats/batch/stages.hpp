// The stages of the work on a data set, and which needs which.
#pragma once

#include <cstdint>

namespace uclstats {

enum Stage : std::uint32_t {
  kSummary = 0,  // always done
  kMoments = 1 << 0,
  kLogs = 1 << 1,
  kGammaFit = 1 << 2,
  kMomentLimits = 1 << 3,
  kGammaLimits = 1 << 4,
  kRstar = 1 << 5,
  kLand = 1 << 6,
  kLognormalFit = 1 << 7,
  kNormalTests = 1 << 8,
  kLognormalTests = 1 << 9,
  kGammaTests = 1 << 10,
  kGammaLine = 1 << 11,
  kBootstrap = 1 << 12,
  kKaplanMeier = 1 << 13,
  kKaplanMeierModels = 1 << 14,
  kKaplanMeierBootstrap = 1 << 15,
  kKaplanMeierStar = 1 << 16,
  kRos = 1 << 17,
  kRosLand = 1 << 18,
  kRosBootstrap = 1 << 19,
  kGammaRos = 1 << 20,
  kFiducial = 1 << 21,
  kPosterior = 1 << 22,
  kModelAverage = 1 << 23,
};
using Stages = std::uint32_t;

// What a stage needs of any data, and what more it needs of data without nondetects or with them.
struct Needs {
  Stage stage;
  Stages always, if_full = 0, if_censored = 0;
};

// Each stage stands above those that it needs.
constexpr Needs kNeeds[] = {
    {kModelAverage, kPosterior, kBootstrap, kKaplanMeierBootstrap},
    {kPosterior, kMoments | kLogs, 0, kKaplanMeierModels},
    {kFiducial, kMoments | kLogs},
    {kGammaRos, kMoments | kLogs},
    {kRosBootstrap, kRos},
    {kRosLand, kRos},
    {kRos, kMoments | kLogs},
    {kKaplanMeierStar, kKaplanMeier},
    {kKaplanMeierBootstrap, kKaplanMeier},
    {kKaplanMeierModels, kKaplanMeier},
    {kBootstrap, kMoments},
    {kGammaLine, kMoments | kLogs | kGammaFit},
    {kGammaTests, kMoments | kLogs | kGammaFit},
    {kLognormalTests, kMoments | kLogs},
    {kNormalTests, kMoments},
    {kLognormalFit, kMoments | kLogs},
    {kLand, kLogs},
    {kRstar, kMoments | kLogs | kGammaFit},
    {kGammaLimits, kMoments | kLogs | kGammaFit},
    {kMomentLimits, kMoments},
};

// The stages that were asked for, and all that they need.
constexpr Stages with_needs(Stages stages, bool is_full) {
  for (const Needs& needs : kNeeds)
    if (stages & needs.stage) stages |= needs.always | (is_full ? needs.if_full : needs.if_censored);
  return stages;
}

}  // namespace uclstats
