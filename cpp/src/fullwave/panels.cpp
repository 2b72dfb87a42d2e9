#include "fullwave/panels.hpp"

#include <tuple>
#include <utility>

#include "dielectric/volume_coupling.hpp"
#include "fullwave/function_charges.hpp"
#include "fullwave/panel_memory.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// A piece is done again for each panel that it has a function in, but threads need enough panels.
std::size_t panel_rows(std::size_t functions) {
  return functions < 800 ? 64 : functions < 2000 ? 128 : 256;
}

PiecePoints points_of(const Piece& piece, Vec3 origin) {
  PiecePoints points{};
  std::size_t n = 0;
  piece.for_each_wave_point([&](Vec3 point, double weight) {
    for (std::size_t axis : all_axes)
      points.at[axis][n] = static_cast<float>(point[axis] - origin[axis]);
    for (std::size_t a = 0; a < 2; ++a)
      points.along[a][n] = static_cast<float>(dot(point - piece.centre, piece.axes[a]));
    points.weights[n++] = static_cast<float>(weight);
  });
  for (std::size_t a = 0; a < 2; ++a) {
    for (std::size_t axis : all_axes)
      points.axes[a][axis] = static_cast<float>(piece.axes[a][axis]);
  }
  return points;
}

PiecePoints image_of(PiecePoints points) {
  for (float& z : points.at[2]) z *= -1;
  for (auto& axis : points.axes) axis[2] *= -1;
  return points;
}

/// Appends the piece's currents in these functions, and points to them. There must be room.
void take_currents(const Piece& piece, Range functions, std::vector<PieceCurrent>& all,
                   PiecePoints& points) {
  const std::size_t first = all.size();
  for (std::size_t axis = 0; axis < 2; ++axis) {
    for (const LocalFunction& local : piece.locals) {
      if (!functions.holds(local.function) || !local.has_current() || local.axis != axis) continue;
      all.push_back({static_cast<unsigned>(local.function), static_cast<float>(local.mean),
                     static_cast<float>(local.slope)});
    }
    points.ends[axis] = static_cast<unsigned>(all.size() - first);
  }
  points.currents = all.data() + first;
}

/// The mesh's pieces, by their lowest function.
struct PieceColumns {
  std::vector<std::size_t> pieces, lowest;
  std::vector<PiecePoints> points;
  std::vector<PieceCurrent> currents;
  FunctionCharges charges;  // on the pieces in this order

  explicit PieceColumns(const Mesh& mesh) : charges(mesh) {
    std::vector<std::pair<std::size_t, std::size_t>> sorted;
    std::size_t count = 0;
    for (const Piece& piece : mesh.pieces) {
      std::size_t least = mesh.functions;
      for (const LocalFunction& local : piece.locals)
        least = std::min(least, local.function), ++count;
      sorted.emplace_back(least, sorted.size());
    }
    std::sort(sorted.begin(), sorted.end());
    currents.reserve(count), points.reserve(sorted.size());
    std::vector<std::size_t> places(sorted.size());
    for (const auto& [least, i] : sorted) {
      places[i] = pieces.size();
      pieces.push_back(i), lowest.push_back(least);
      take_currents(mesh.pieces[i], {0, mesh.functions}, currents,
                    points.emplace_back(points_of(mesh.pieces[i], wave_origin(mesh))));
    }
    for (PieceCharge& charge : charges.all) charge.piece = places[charge.piece];
  }

  std::size_t count_before(std::size_t function) const {
    return static_cast<std::size_t>(std::lower_bound(lowest.begin(), lowest.end(), function) -
                                    lowest.begin());
  }
};

/// A row is written after its last source, and the next row takes its place in the cache.
class PanelFiller {
 public:
  PanelFiller(const Mesh& mesh, const PieceColumns& columns, const VolumeCoupling& volumes,
              const SymmetricRows& inductance, const WaveTerms& terms, const KeptPotentials* kept,
              const Panel& panel)
      : mesh_(mesh),
        columns_(columns),
        volumes_(volumes),
        inductance_(inductance),
        terms_(terms),
        kept_(kept),
        panel_(panel),
        open_(panel.rows.size),
        tables_(aligned_array<PointWaves>(volumes.support_count())),
        room_(aligned_array<double>((columns.pieces.size() + 1) * Waves::count)) {}

  void fill() {
    const Range rows = panel_.rows;
    std::vector<Source> sources;
    const auto consider = [&](bool is_piece, std::size_t index, const auto& locals) {
      std::size_t first = rows.end();
      for (const auto& local : locals) {
        if (!rows.holds(local.function)) continue;
        first = std::min(first, local.function);
        ++row_of(local.function).waiting;
      }
      if (first < rows.end()) sources.emplace_back(first, is_piece, index);
    };
    for (std::size_t n = 0; n < columns_.pieces.size(); ++n) {
      consider(true, n, mesh_.pieces[columns_.pieces[n]].locals);
    }
    for (std::size_t i = 0; i < volumes_.support_count(); ++i)
      consider(false, i, volumes_.locals_of(i));
    std::sort(sources.begin(), sources.end());
    for (const auto& [first, is_piece, index] : sources)
      is_piece ? add_piece(index) : add_carrier(index);
    for (std::size_t i = rows.begin; i < rows.end(); ++i) {
      for (std::size_t j = i + 1; j < rows.end(); ++j)
        std::copy_n(panel_.at(j, i), terms_.size, panel_.at(i, j));
    }
  }

 private:
  using Source = std::tuple<std::size_t, bool, std::size_t>;

  using WaveRow = std::shared_ptr<Waves[]>;

  struct OpenRow {
    std::size_t waiting = 0;  // how many local functions it still lacks
    WaveRow currents;
    std::vector<WaveRow> potentials;  // of its pieces
    Vector charges;                   // on those
  };

  OpenRow& row_of(std::size_t function) { return open_[function - panel_.rows.begin]; }

  Waves* currents_of(std::size_t function) {
    WaveRow& own = row_of(function).currents;
    if (own) return own.get();
    if (spare_currents_.empty()) {
      own = aligned_array<Waves>(mesh_.functions);
      std::fill_n(own.get(), mesh_.functions, Waves{});
    } else {
      own = std::move(spare_currents_.back()), spare_currents_.pop_back();
    }
    return own.get();
  }

  WaveRow unused_potentials() {
    for (const WaveRow& each : all_potentials_) {
      if (each.use_count() == 1) return each;
    }
    return all_potentials_.emplace_back(aligned_array<Waves>(columns_.pieces.size()));
  }

  void couple(PiecePoints own, Waves* const* rows, Range others, Waves* potentials) const {
    for (const bool image : {false, true}) {
      if (image && !mesh_.on_infinite_ground) break;
      if (image) own = image_of(own);
      dispatch([&](auto path) {
        add_waves(path, PieceRows{&terms_, &own, rows, potentials + others.begin,
                                  columns_.points.data() + others.begin, others.size, image});
      });
    }
  }

  void add_piece(std::size_t n) {
    const Piece& piece = mesh_.pieces[columns_.pieces[n]];
    PiecePoints own = columns_.points[n];
    std::vector<PieceCurrent> currents;
    currents.reserve(piece.locals.size());
    take_currents(piece, panel_.rows, currents, own);
    std::vector<Waves*> rows;
    for (const PieceCurrent& current : currents) rows.push_back(currents_of(current.function));
    const WaveRow potentials = unused_potentials();
    std::size_t end = 0;
    for (const LocalFunction& local : piece.locals) {
      if (panel_.rows.holds(local.function)) end = std::max(end, local.function + 1);
    }
    std::size_t first = 0;
    if (kept_ && n < kept_->size() && currents.empty()) {
      first = kept_->size();
      const std::vector<Waves>& known = (*kept_)[n].get([&] {
        std::vector<Waves> made(first);
        couple(own, nullptr, {0, first}, made.data());
        return made;
      });
      std::copy(known.begin(), known.end(), potentials.get());
    }
    couple(own, rows.data(), {first, columns_.count_before(end) - first}, potentials.get());
    for (const LocalFunction& local : piece.locals) {
      if (!panel_.rows.holds(local.function)) continue;
      if (local.divergence != 0) {
        row_of(local.function).potentials.push_back(potentials);
        row_of(local.function).charges.push_back(local.divergence);
      }
      count_source(local.function);
    }
  }

  void add_carrier(std::size_t index) {
    const std::vector<SampledFunction>& all = volumes_.locals_of(index);
    Range own{0, 0};
    std::vector<Waves*> rows;
    for (const SampledFunction& local : all) {
      own.begin += local.function < panel_.rows.begin;
      if (panel_.rows.holds(local.function))
        rows.push_back(currents_of(local.function)), ++own.size;
    }
    volumes_.add_to_rows(index, own, terms_, rows.data(), all[own.end() - 1].function + 1,
                         tables_.get());
    for (std::size_t n = own.begin; n < own.end(); ++n) count_source(all[n].function);
  }

  void count_source(std::size_t function) {
    OpenRow& row = row_of(function);
    if (--row.waiting > 0) return;
    Waves* currents = currents_of(function);
    std::vector<const Waves*> potentials;
    for (const WaveRow& each : row.potentials) potentials.push_back(each.get());
    dispatch([&](auto path) {
      write_entries(path, {&terms_, potentials.data(), row.charges.data(), potentials.size(),
                           columns_.count_before(function + 1), room_.get(),
                           columns_.charges.all.data(), columns_.charges.first.data(), currents,
                           inductance_[function], function + 1, panel_.at(function, 0)});
    });
    std::fill(currents + function + 1, currents + panel_.rows.end(), Waves{});
    spare_currents_.push_back(std::move(row.currents));
    row = {};
  }

  const Mesh& mesh_;
  const PieceColumns& columns_;
  const VolumeCoupling& volumes_;
  const SymmetricRows& inductance_;
  const WaveTerms& terms_;
  const KeptPotentials* kept_;
  const Panel& panel_;
  std::vector<OpenRow> open_;
  std::vector<WaveRow> spare_currents_, all_potentials_;
  std::shared_ptr<PointWaves[]> tables_;
  std::shared_ptr<double[]> room_;
};

}  // namespace

std::vector<Panel> fill_panels(const Mesh& mesh, const SymmetricRows& inductance,
                               const WaveTerms& terms, const KeptPotentials* kept) {
  const std::size_t first_function = inductance.rows().begin, count = inductance.rows().size;
  // A border is one panel, so that its square is whole.
  const std::size_t height = first_function > 0 ? count : panel_rows(count);
  std::vector<Panel> panels;
  std::size_t size = 0;
  for_each_piece({first_function, count}, height, [&](Range rows) {
    panels.push_back({rows, {}, size, terms.size});
    size += rows.size * panels.back().stride();
  });
  const auto all = first_function > 0 ? aligned_array<float>(size) : PanelMemory::take(size);
  for (Panel& panel : panels) panel.all = all;

  const PieceColumns columns(mesh);
  // A piece with no function of its own would change its place among the columns.
  if (kept && columns.count_before(first_function) != kept->size()) kept = nullptr;
  const VolumeCoupling volumes(mesh, first_function);
  Stage stage("filling", panels.size() * (panels.size() + 1) / 2);
  run_tasks(panels.size(), 20 * static_cast<double>(count * mesh.functions), [&](std::size_t task) {
    const std::size_t index = panels.size() - 1 - task;  // the widest first
    PanelFiller(mesh, columns, volumes, inductance, terms, kept, panels[index]).fill();
    stage.advance(index + 1);
  });
  return panels;
}

}  // namespace pifa_fast::detail::fullwave
