#include <atomic>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "kernels/sets/baseline.hpp"
#include "uclstats/kernels/kernels.hpp"

#if defined(UCLSTATS_AVX) && defined(_MSC_VER)
#include <immintrin.h>
#include <intrin.h>
#endif

namespace uclstats {

namespace plain {
extern const Kernels table;
}
namespace baseline {
extern const Kernels table;
}
namespace avx2 {
extern const Kernels table;
}
namespace avx512 {
extern const Kernels table;
}

namespace {

#if defined(UCLSTATS_AVX) && defined(_MSC_VER)
bool has_features(int leaf, int reg, unsigned bits) {
  int registers[4];
  __cpuid(registers, 0);
  if (registers[0] < leaf) return false;
  __cpuidex(registers, leaf, 0);
  return (static_cast<unsigned>(registers[reg]) & bits) == bits;
}
bool saves_registers(unsigned bits) { return has_features(1, 2, 1u << 27) && (_xgetbv(0) & bits) == bits; }
bool runs_avx2() { return saves_registers(0x6) && has_features(1, 2, 1u << 12) && has_features(7, 1, 1u << 5); }
bool runs_avx512() { return saves_registers(0xe6) && has_features(7, 1, 0xc0030000u); }  // F, DQ, BW, VL
#elif defined(UCLSTATS_AVX)
bool runs_avx2() {
  __builtin_cpu_init();  // not every runtime library does this at load
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}
bool runs_avx512() {
#if defined(__APPLE__)
  return false;  // before macOS 12.2, a signal could corrupt the mask registers
#else
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
         __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
#endif
}
#endif

const Kernels* choose() {
  const char* requested = std::getenv("UCLSTATS_SIMD");
  const Kernels* widest = nullptr;
  std::string names;
  for (size_t index = 0; const Kernels* set = supported_kernels(index); ++index) {
    if (requested && std::string(requested) == set->name) return set;
    names += (index ? ", " : "") + std::string(set->name);
    widest = set;
  }
  if (requested && *requested)
    throw std::invalid_argument("UCLSTATS_SIMD must be one of " + names + " on this machine");
  return widest;
}

std::atomic<const Kernels*> chosen{nullptr};

}  // namespace

const Kernels& plain_kernels() { return plain::table; }

const Kernels* supported_kernels(size_t index) {
#if defined(UCLSTATS_SSE2) || defined(UCLSTATS_NEON)
  if (index == 0) return &baseline::table;
#else
  if (index == 0) return &plain::table;
#endif
#if defined(UCLSTATS_AVX)
  if (index == 1 && runs_avx2()) return &avx2::table;
  if (index == 2 && runs_avx2() && runs_avx512()) return &avx512::table;
#endif
  return nullptr;
}

const Kernels& kernels() {
  const Kernels* set = chosen.load(std::memory_order_relaxed);
  if (!set) chosen.store(set = choose(), std::memory_order_relaxed);
  return *set;
}

}  // namespace uclstats
