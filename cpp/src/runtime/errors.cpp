#include "runtime/errors.hpp"

#include <cmath>
#include <locale>
#include <sstream>
#include <stdexcept>

namespace pifa_fast::detail {

std::string show(double value, int digits) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(digits);
  text << value;
  return text.str();
}

std::string show(double value) {
  if (std::isnan(value)) return "nan";
  for (int digits = 6; digits < 17; ++digits) {
    std::istringstream text(show(value, digits));
    text.imbue(std::locale::classic());
    double read = 0;
    if (text >> read && read == value) return text.str();
  }
  return show(value, 17);
}

void reject(const std::string& name, const std::string& allowed, const std::string& value) {
  throw std::invalid_argument(name + " must be " + allowed + ", got " + value);
}

void require_size(const char* name, std::size_t size, std::size_t expected) {
  if (size != expected) {
    reject(name, std::to_string(expected) + " elements long", std::to_string(size));
  }
}

}  // namespace pifa_fast::detail
