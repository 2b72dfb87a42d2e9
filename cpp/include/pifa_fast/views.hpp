// Views of the caller's memory. They own nothing, so the memory must outlive the call.
#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

namespace pifa_fast {

/// Contiguous elements.
template <class T>
struct Span {
  T* data;
  std::size_t size;

  Span(T* first, std::size_t count) : data(first), size(count) {}

  template <class Container, class = std::enable_if_t<std::is_convertible_v<
                                 decltype(std::declval<Container&>().data()), T*>>>
  Span(Container& container) : data(container.data()), size(container.size()) {}
};

/// Real input of any shape and strides, read in row-major order. A zero stride broadcasts.
class Values {
 public:
  struct Dimension {
    std::size_t size;
    std::ptrdiff_t stride;  // in elements
  };

  /// One number, which is copied.
  Values(double value) : single_(value) {}
  Values(const std::vector<double>& values) : Values(values.data(), values.size()) {}
  Values(const double* data, std::size_t size, std::ptrdiff_t stride = 1);
  Values(const double* data, const std::vector<Dimension>& dimensions);

  std::size_t size() const { return size_; }

  /// Elements [begin, begin + count): in place if they are contiguous, else copied to `scratch`.
  const double* read(std::size_t begin, std::size_t count, double* scratch) const;

  /// The same elements, always copied.
  void copy(std::size_t begin, std::size_t count, double* to) const;

  double operator[](std::size_t index) const;

  /// The same numbers without the repetitions that broadcasting added.
  Values unrepeated() const;

  /// The whole sequence `outer` times, with each element repeated `inner` times.
  Values repeated(std::size_t outer, std::size_t inner) const;

 private:
  void append(Dimension dimension);
  const double* address(std::size_t index) const;

  const double* data_ = nullptr;  // null for a single number
  double single_ = 0;
  std::size_t size_ = 1;
  std::vector<Dimension> dimensions_;
};

}  // namespace pifa_fast
