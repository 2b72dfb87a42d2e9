#include "structure/gap_warnings.hpp"

#include "math/box_tree.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"
#include "structure/outline_checks.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t most_gap_warnings = 3;

struct Metal {
  const std::string& name;
  bool is_port, fits_ends;
  std::vector<Face> before, after;
  Box box;
};

int contact_of(const std::vector<Face>& one, const std::vector<Face>& other, double rounding) {
  int most = -1;
  for (const Face& a : one) {
    for (const Face& b : other) most = std::max(most, contact(a, b, rounding));
  }
  return most;
}

double gap_between(const Metal& one, const Metal& other) {
  double least = infinity;
  for (const Face& a : one.before) {
    for (const Face& b : other.before) least = std::min(least, distance(a, b));
  }
  return least;
}

/// Whether some of `others` lead from one part to the other, as they were drawn.
bool is_bridged(const Metal& from, const Metal& to, std::vector<const Metal*> others,
                double rounding) {
  for (std::vector reached{&from}; !reached.empty();) {
    const Metal* last = reached.back();
    reached.pop_back();
    if (last != &from && contact_of(last->before, to.before, rounding) > 0) return true;
    const auto joined = std::partition(others.begin(), others.end(), [&](const Metal* other) {
      return contact_of(last->before, other->before, rounding) <= 0;
    });
    reached.insert(reached.end(), joined, others.end());
    others.erase(joined, others.end());
  }
  return false;
}

}  // namespace

std::vector<std::string> gap_warnings(const DrawnParts& drawn, const DrawnParts& closed,
                                      double tiny, double rounding) {
  std::vector<Metal> parts;
  std::vector<Box> boxes;
  const auto add = [&](const DrawnPart& before, const DrawnPart& after, bool is_port,
                       bool fits_ends) {
    Metal& part = parts.emplace_back(
        Metal{before.name, is_port, fits_ends, flat_faces(before, rounding), {}, before.bounds()});
    part.after = &before == &after ? part.before : flat_faces(after, rounding);
    boxes.push_back(part.box);
  };
  for (std::size_t i = 0; i < drawn.sheets.size(); ++i)
    add(drawn.sheets[i], closed.sheets[i], false, false);
  for (std::size_t i = 0; i < drawn.strips.size(); ++i)
    add(drawn.strips[i], closed.strips[i], true, drawn.strips[i].fits_ends);
  const BoxTree tree(std::move(boxes));

  std::vector<std::string> found;
  for (const Metal& own : parts) {
    const double above = own.box.low[2];
    if (drawn.on_infinite_ground && above > rounding && above < tiny &&
        found.size() < most_gap_warnings) {
      found.push_back(
          "the gap of " + show(above, 2) + " m between " + own.name + " and the ground is " +
          (own.after[0].box.low[2] == 0 ? "taken as closed" : "tiny, and is solved as open"));
    }
    std::vector<const Metal*> near;
    tree.for_each_near(own.box, tiny, [&](std::size_t i) { near.push_back(&parts[i]); });
    std::sort(near.begin(), near.end());
    for (const Metal* other : near) {
      if (other >= &own || own.fits_ends || found.size() == most_gap_warnings) break;
      check_interrupt();
      const double gap = gap_between(*other, own);
      if (gap > tiny) continue;
      const int joint = contact_of(other->after, own.after, rounding);
      if ((gap <= rounding && joint > 0) || (joint == 0 && own.is_port)) continue;
      // Other metal may lie across a closed gap, or join the two sides of an open one.
      std::vector<const Metal*> thirds;
      std::copy_if(near.begin(), near.end(), std::back_inserter(thirds), [&](const Metal* third) {
        if (third == other || third == &own) return false;
        if (joint < 0) return !third->is_port && distance(third->box, other->box) <= rounding;
        const Box place = shared(other->box, own.box);
        return distance(third->box, box_of(place.low, place.high)) <= gap + rounding;
      });
      if (is_bridged(*other, own, std::move(thirds), rounding)) continue;
      const std::string pair = other->name + " and " + own.name;
      found.push_back(
          joint == 0
              ? pair + " meet in one point, which passes no current"
              : "the gap of " + show(gap, 2) + " m between " + pair + " is " +
                    (joint > 0 ? "taken as closed: make them meet, or part them further"
                               : "tiny, and is solved as open: make them meet if they should"));
    }
  }
  return found;
}

}  // namespace pifa_fast::detail::fullwave
