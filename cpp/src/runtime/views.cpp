#include "pifa_fast/views.hpp"

#include <algorithm>

namespace pifa_fast {

Values::Values(const double* data, std::size_t size, std::ptrdiff_t stride) : data_(data) {
  append({size, stride});
}

Values::Values(const double* data, const std::vector<Dimension>& dimensions) : data_(data) {
  for (const Dimension& dimension : dimensions) append(dimension);
}

// Dimensions that continue one another are merged, so that a contiguous array has only one.
void Values::append(Dimension dimension) {
  size_ *= dimension.size;
  if (dimension.size == 1) return;
  const std::ptrdiff_t extent = dimension.stride * static_cast<std::ptrdiff_t>(dimension.size);
  if (!dimensions_.empty() && dimensions_.back().stride == extent) {
    dimensions_.back() = {dimensions_.back().size * dimension.size, dimension.stride};
  } else {
    dimensions_.push_back(dimension);
  }
}

const double* Values::address(std::size_t index) const {
  if (!data_) return &single_;
  if (dimensions_.empty()) return data_;
  std::ptrdiff_t offset = 0;
  for (std::size_t axis = dimensions_.size() - 1; axis > 0; --axis) {
    offset +=
        static_cast<std::ptrdiff_t>(index % dimensions_[axis].size) * dimensions_[axis].stride;
    index /= dimensions_[axis].size;
  }
  return data_ + offset + static_cast<std::ptrdiff_t>(index) * dimensions_[0].stride;
}

double Values::operator[](std::size_t index) const { return *address(index); }

const double* Values::read(std::size_t begin, std::size_t count, double* scratch) const {
  if (count == 0) return scratch;
  if (dimensions_.empty()) {
    std::fill_n(scratch, count, *address(0));
    return scratch;
  }
  const Dimension inner = dimensions_.back();
  std::size_t left_in_row = inner.size - (begin < inner.size ? begin : begin % inner.size);
  if (inner.stride == 1 && count <= left_in_row) return address(begin);
  for (std::size_t done = 0; done < count; left_in_row = inner.size) {
    const double* first = address(begin + done);
    const auto run = static_cast<std::ptrdiff_t>(std::min(left_in_row, count - done));
    for (std::ptrdiff_t i = 0; i < run; ++i) scratch[done++] = first[i * inner.stride];
  }
  return scratch;
}

void Values::copy(std::size_t begin, std::size_t count, double* to) const {
  if (const double* from = read(begin, count, to); from != to) std::copy_n(from, count, to);
}

Values Values::unrepeated() const {
  Values result(single_);
  result.data_ = data_;
  for (const Dimension& dimension : dimensions_) {
    if (dimension.stride != 0 || dimension.size == 0) result.append(dimension);
  }
  return result;
}

Values Values::repeated(std::size_t outer, std::size_t inner) const {
  Values result(single_);
  result.data_ = data_;
  result.append({outer, 0});
  for (const Dimension& dimension : dimensions_) result.append(dimension);
  result.append({inner, 0});
  return result;
}

}  // namespace pifa_fast
