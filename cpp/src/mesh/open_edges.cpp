#include "mesh/open_edges.hpp"

#include "mesh/edge_runs.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// Charge that alternates along a row of short cells stores little energy, and less must be taken
/// from it. With this, a third of the energy is left at a corner.
double most_relief(double length, double depth) {
  return 0.2 * std::min(length / depth, 1.0) + std::max(std::log(length / depth), 0.0);
}

/// The part of its relief that an edge shares with metal at this distance, in depths of its cell.
/// Opposite charges on the two then gain what the fringe of a parallel-plate line gives.
double kinship_at(double ratio) {
  return ratio < 2 ? (1 - ratio * ratio / 4) / (1 + 10 * ratio * ratio) : 0;
}

class OpenEdges {
 public:
  OpenEdges(Mesh& mesh, const MetalPlanes& planes, Crowding& crowding)
      : mesh_(mesh), planes_(planes), crowding_(crowding), runs_(edge_runs(mesh, planes)) {}

  void add(const std::vector<Exposure>& faces) {
    std::vector<double> own_reliefs;
    for (const EdgeRun& run : runs_) own_reliefs.push_back(add_thin_edge(run));

    std::vector<RunSection> sections(runs_.size());
    const auto cost = 5 * static_cast<double>(mesh_.pieces.size()) + 2000;
    parallel_ranges(runs_.size(), 16, cost, [&](Range part) {
      for (std::size_t r = part.begin; r < part.end(); ++r) {
        const Foil foil = mesh_.patches[runs_[r].patch].foil;
        if (foil.thickness == 0 && std::min(foil.conductivity, mesh_.conductivity) == infinity &&
            mesh_.coats.empty())
          continue;
        sections[r] = section_through(mesh_, planes_, runs_[r]);
        if (sections[r].patches.empty()) continue;
        sections[r].section.thin_relief = own_reliefs[r];
        for (std::size_t i = 0; i < sections[r].section.cells.size(); ++i) {
          sections[r].section.narrowings.push_back(faces[sections[r].patches[i]].narrowing);
        }
      }
    });
    std::vector<const EdgeSection*> wanted;
    for (const RunSection& each : sections) {
      if (!each.patches.empty()) wanted.push_back(&each.section);
    }
    const std::vector<EdgeTerms> terms = edge_terms(wanted);
    for (std::size_t r = 0, n = 0; r < runs_.size(); ++r) {
      if (sections[r].patches.empty()) continue;
      add_band(runs_[r], sections[r], terms[n]);
      add_crowding(runs_[r], sections[r], terms[n++], faces);
    }
    append_merged(mesh_.inductance, inductance_, mesh_.functions);
  }

 private:
  /// The edge of a parallel sheet that runs beside an edge.
  struct Companion {
    const EdgeRun& run;
    Between span;
    double apart, kinship;
  };

  // Edges that are closer than their cells are deep have one singularity between them.
  std::vector<Companion> companions_of(const EdgeRun& run) const {
    std::vector<Companion> found;
    for (const EdgeRun& other : runs_) {
      if (dot(other.outward, run.outward) < 0.98 || planes_.are_coplanar(run.patch, other.patch))
        continue;
      const Vec3 offset = other.middle - run.middle;
      const double at = dot(offset, run.along), apart = length(offset - at * run.along);
      const double ratio = apart / std::min(run.depth, other.depth);
      const Between span{std::max(at - other.length / 2, -run.length / 2),
                         std::min(at + other.length / 2, run.length / 2)};
      if (ratio > 2 || span.high - span.low < 1e-6 * run.length ||
          std::abs(dot(other.along, run.along)) < 0.98)
        continue;
      found.push_back({other, span, apart, kinship_at(ratio)});
    }
    return found;
  }

  double permittivity_of(const EdgeRun& run) const {
    return permittivity_beside(mesh_, planes_, run).real();
  }

  LineCurrent current_in(const EdgeRun& run, const EdgeRun& line) const {
    LineCurrent current;
    current.add(mesh_, run.patch, run.depth, line.middle, line.along);
    return current;
  }

  /// Returns the relief that the run does not share.
  double add_thin_edge(const EdgeRun& run) {
    check_interrupt();
    const auto bluntness = [](const EdgeRun& each) {
      return std::min(each.length / each.depth, 1.0);
    };
    const LineCurrent current = current_in(run, run);

    const Patch& patch = mesh_.patches[run.patch];
    const std::vector<Companion> companions = companions_of(run);
    double kinship = 0, permittivity = 0, crowded = 0;
    for (const Companion& other : companions) {
      permittivity = std::max({permittivity, permittivity_of(run), permittivity_of(other.run)});
    }
    for (const Companion& other : companions) {
      const double relief =
          thin_edge_relief * other.kinship * std::sqrt(bluntness(run) * bluntness(other.run));
      const LineCurrent beside = current_in(other.run, run);
      current.add_products(beside, other.span, -relief, inductance_);
      const double overlap = (other.span.high - other.span.low) / (run.length * other.run.length);
      mesh_.reliefs.push_back({run.patch, other.run.patch, relief * overlap / permittivity});
      // Together they lose as one edge of their whole height, ln(4π·e^π·depth/height)/8.
      const double excess = other.kinship *
                            std::max(std::log(290 * run.depth / other.apart) / 8 - 0.5, 0.0) /
                            run.depth;
      if (patch.foil.conductivity < infinity &&
          mesh_.patches[other.run.patch].foil.conductivity == patch.foil.conductivity) {
        current.add_products(beside, other.span, excess, crowding_.entries(patch.foil, run.depth));
        crowded = std::max(crowded, excess);
      }
      kinship = std::max(kinship, other.kinship);
    }
    if (crowded > 0)
      current.add_products(current, run.span(), crowded, crowding_.entries(patch.foil, run.depth));
    double own = 1 - kinship;
    for (const auto& facing : planes_.facing(run.patch, run.middle, 0))
      own = std::min(own, 1 - kinship_at(facing.distance / run.depth));
    current.add_products(current, run.span(), -(own + kinship) * thin_edge_relief * bluntness(run),
                         inductance_);
    const double relief = thin_edge_relief * bluntness(run) / run.length;
    if (kinship > 0)
      mesh_.reliefs.push_back({run.patch, run.patch, kinship * relief / permittivity});
    Piece& first = mesh_.pieces[patch.pieces.begin];
    first.edge_relief += own * relief * std::pow(patch.measure / first.measure, 2);
    return own * thin_edge_relief;
  }

  void add_crowding(const EdgeRun& run, const RunSection& cut, const EdgeTerms& terms,
                    const std::vector<Exposure>& faces) {
    const Foil foil = mesh_.patches[run.patch].foil;
    for (std::size_t i = 0; i < std::max(terms.crowding.size(), terms.ground_gains.size()); ++i) {
      const std::size_t patch = cut.patches[i];
      const double depth =
          std::min(cut.section.cells[i], mesh_.patches[patch].measure / run.length);
      LineCurrent current;
      current.add(mesh_, patch, depth, run.middle, run.along);
      if (i < terms.crowding.size() &&
          mesh_.patches[patch].foil.conductivity == foil.conductivity) {
        current.add_products(current, run.span(), terms.crowding[i] / depth,
                             crowding_.entries(foil, run.depth));
      }
      if (i < terms.ground_gains.size()) {
        const double gain =
            std::clamp(terms.ground_gains[i], -0.95, 1.0) * faces[patch].ground_share;
        current.add_products(current, run.span(), gain / depth,
                             crowding_.entries({mesh_.conductivity}, run.depth));
      }
    }
  }

  void add_band(const EdgeRun& run, const RunSection& cut, const EdgeTerms& terms) {
    if (terms.inductance == 0 && terms.elastance == 0.0) return;
    LineCurrent band;
    Vector shares;  // of each patch's charge
    const double first = cut.section.cells[0];
    double depth = 0, start = 0;
    for (std::size_t i = 0; i < cut.depths.size() && start < 0.999 * terms.reach * first;
         start += cut.depths[i++]) {
      const double weighted = first * (terms.weight_within((start + cut.depths[i]) / first) -
                                       terms.weight_within(start / first));
      // A cell that is shorter than the run must not count for more than its own charge.
      const double area = mesh_.patches[cut.patches[i]].measure;
      const double own = weighted * std::min(area / (run.length * cut.depths[i]), 1.0);
      band.add(mesh_, cut.patches[i], own, run.middle, run.along);
      shares.push_back(own * run.length / area);
      depth += own;
    }
    const double most = most_relief(run.length, depth);
    band.add_products(band, run.span(), -std::min(terms.inductance, most), inductance_);
    const double permittivity = cut.section.permittivity();
    const Complex relief = std::min(most / (permittivity * std::abs(terms.elastance)), 1.0) /
                           run.length * terms.elastance;
    for (std::size_t i = 0; i < shares.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        mesh_.reliefs.push_back(
            {cut.patches[i], cut.patches[j], (i == j ? 1 : 2) * shares[i] * shares[j] * relief});
      }
    }
  }

  Mesh& mesh_;
  const MetalPlanes& planes_;
  Crowding& crowding_;
  const std::vector<EdgeRun> runs_;
  Sparse inductance_;
};

}  // namespace

void add_open_edges(Mesh& mesh, const MetalPlanes& planes, const std::vector<Exposure>& faces,
                    Crowding& crowding) {
  OpenEdges(mesh, planes, crowding).add(faces);
}

}  // namespace pifa_fast::detail::fullwave
