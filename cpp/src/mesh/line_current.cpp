#include "mesh/line_current.hpp"

namespace pifa_fast::detail::fullwave {

// The slope is that of the linear fit to the patch's current, whichever pieces it is made of.
void LineCurrent::add(const Mesh& mesh, std::size_t patch, double depth, Vec3 origin, Vec3 along) {
  const Patch& own = mesh.patches[patch];
  const Vec3 centre = mesh.centre_of(own);
  const Piece *first = &mesh.pieces[own.pieces.begin], *end = first + own.pieces.size;
  double inertia = 0;
  for (const Piece* piece = first; piece < end; ++piece) {
    inertia += piece->measure *
               (piece->spread(along, along) + std::pow(dot(piece->centre - centre, along), 2));
  }
  for (const Piece* piece = first; piece < end; ++piece) {
    const double spreads[] = {piece->spread(piece->axes[0], along),
                              piece->spread(piece->axes[1], along)};
    for (const LocalFunction& local : piece->locals) {
      const double part = depth * dot(piece->axes[local.axis], along);
      if (std::abs(part) < 1e-12 * depth) continue;
      const double moment =
          local.mean * dot(piece->centre - centre, along) + local.slope * spreads[local.axis];
      const auto is_own = [&](const Term& term) { return term.function == local.function; };
      const auto found = std::find_if(terms_.begin(), terms_.end(), is_own);
      Term& term = found != terms_.end() ? *found : terms_.emplace_back(Term{local.function, 0, 0});
      term.mean +=
          part * (local.mean / own.measure + moment / inertia * dot(origin - centre, along));
      term.slope += part * moment / inertia;
    }
  }
}

void LineCurrent::add_products(const LineCurrent& other, Between span, double factor,
                               Sparse& entries) const {
  if (factor == 0) return;
  const double size = span.high - span.low, middle = (span.low + span.high) / 2;
  for (const Term& a : terms_) {
    for (const Term& b : other.terms_) {
      const double value = factor * size *
                           ((a.mean + a.slope * middle) * (b.mean + b.slope * middle) +
                            a.slope * b.slope * size * size / 12);
      entries.push_back({a.function, b.function, &other == this ? value : value / 2});
      if (&other != this) entries.push_back({b.function, a.function, value / 2});
    }
  }
}

Sparse& Crowding::entries(Foil foil, double depth) {
  Sums& sums = sums_[foil];
  sums.log_depths += std::log(depth), ++sums.count;
  return sums.entries;
}

void Crowding::add_to(Mesh& mesh) const {
  for (const auto& [foil, sums] : sums_) {
    const double depth = foil.thickness > 0 ? std::exp(sums.log_depths / sums.count) : 0;
    append_merged(mesh.losses[{foil.conductivity, foil.thickness / 2, depth}], sums.entries,
                  mesh.functions);
  }
}

void append_merged(Sparse& to, const Sparse& entries, std::size_t size) {
  std::vector<std::size_t> ends(size + 1);
  for (const Entry& entry : entries) ++ends[entry.row + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<const Entry*> by_row(entries.size());
  for (const Entry& entry : entries) by_row[ends[entry.row]++] = &entry;
  std::vector<std::size_t> place_of(size);  // of each column's last entry, plus 1
  for (const Entry* entry : by_row) {
    std::size_t& place = place_of[entry->column];
    if (place > 0 && to[place - 1].row == entry->row) {
      to[place - 1].value += entry->value;
    } else {
      to.push_back(*entry);
      place = to.size();
    }
  }
}

}  // namespace pifa_fast::detail::fullwave
