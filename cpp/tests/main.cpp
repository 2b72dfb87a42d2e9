#include <iostream>

#include "check.hpp"

int main() {
  int passed = 0, failed = 0;
  for (const std::string& simd : pifa_fast::available_simd()) {
    for (const check::Test& test : check::tests()) {
      pifa_fast::set_simd(simd);
      pifa_fast::set_threads(3);
      try {
        test.body();
        ++passed;
      } catch (const std::exception& error) {
        std::cout << "FAILED " << test.name << " on " << simd << ", " << error.what() << '\n';
        ++failed;
      }
    }
  }
  std::cout << passed << " passed, " << failed << " failed\n";
  return failed > 0 || passed == 0;
}
