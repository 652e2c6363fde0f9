// A minimal test harness, so that the core's tests need nothing but a compiler, also when cross-compiled.
#pragma once

#include <cmath>
#include <cstdio>
#include <vector>

struct Test {
  const char* name;
  void (*run)();
};
inline std::vector<Test>& all_tests() {
  static std::vector<Test> tests;
  return tests;
}
inline int n_failed_checks = 0;

inline void check(bool holds, const char* text, const char* file, int line) {
  if (!holds && ++n_failed_checks < 50) std::printf("%s:%d: failed: %s\n", file, line, text);
}
inline bool is_close(double value, double expected, double tolerance) {
  return value == expected || std::abs(value - expected) <= tolerance * std::abs(expected);
}

#define TEST(name)                                                                                    \
  static void name();                                                                                 \
  [[maybe_unused]] static const bool name##_is_listed = (all_tests().push_back({#name, name}), true); \
  static void name()
#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
