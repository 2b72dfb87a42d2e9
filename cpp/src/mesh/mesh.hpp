// Conductors as the solver sees them: pieces, the basis functions on them, and a few local terms.
#pragma once

#include <map>
#include <optional>

#include "math/sparse_rows.hpp"
#include "mesh/dielectric_region.hpp"
#include "mesh/fineness.hpp"
#include "mesh/piece.hpp"
#include "runtime/caches.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {

struct Foil {
  double conductivity = infinity;
  double thickness = 0;  // 0 stands for no size and many skin depths
  /// Over 0 for the loss of the current's crowding within cells of this depth.
  double crowded_depth = 0;

  bool operator<(const Foil& other) const {
    return std::array{conductivity, thickness, crowded_depth} <
           std::array{other.conductivity, other.thickness, other.crowded_depth};
  }
};

/// The pieces of one cell, or one piece of wire. Its charge is even.
struct Patch {
  Range pieces;
  Box bounds;
  double measure;
  bool metal = true;   // or else a bare part of a block's face
  bool solid = false;  // a face of solid metal
  Foil foil = {};
  /// What its loss was made of, as in `Exposure`, for the wires that join it later.
  double one_sided = 0, ground_share = 0, sheet_width = 0;
};

/// A side of a cell that no current crosses. Those of one patch are in the order of its corners.
struct OpenSide {
  Vec3 from, to;
  std::size_t patch;
};

/// ∬q·q′/R loses this times the free charges on two patches, which may be the same.
struct Relief {
  std::size_t patch, other;
  Complex value;
};

/// Where a wire's end meets a sheet. The current goes on to some patches round it.
struct Joint {
  std::size_t function, wire_patch;
  double level;
  double sign;  // 1 at a top end, −1 at a bottom end
  double reach;
  std::vector<std::pair<std::size_t, double>> weights;  // by patch; they add up to 1
  /// The wire's effective height: its length, or half of that if its other end is free.
  double wire_height = 0;
};

/// Where a wire stands on the infinite ground.
struct Foot {
  std::size_t function, wire_patch;
  double wire_height = 0;
  std::optional<std::size_t> top_joint = {};
};

struct Mesh {
  bool on_infinite_ground;
  double conductivity;  // of the wires and the infinite ground
  Fineness fineness;
  Frame frame = {};  // from its own axes to the user's
  std::size_t functions = 0;
  std::vector<Piece> pieces = {};
  std::vector<Patch> patches = {};
  std::vector<OpenSide> open_sides = {};
  std::vector<Line> port_rims = {};  // of the strips
  std::vector<Joint> joints = {};
  std::vector<Foot> feet = {};
  std::vector<DielectricRegion> regions = {};
  std::vector<Voxel> voxels = {};
  std::vector<Dielectric> coats = {};

  /// Adds to ∬f·f′/R, for open edges, foils and joints.
  Sparse inductance = {};
  /// ∫f·f′ dS, by the foil whose surface impedance it goes with.
  std::map<Foil, Sparse> losses = {};
  /// For the thickness of foils, and for coats.
  std::vector<Relief> reliefs = {};
  /// The same between functions: the real part, and then the imaginary part, if there are any.
  std::vector<Sparse> charge_terms = {};
  /// For each port, ∫f·E with 1 V across its gap. The row is the function, and the column is 0.
  std::vector<Sparse> ports = {};
  /// For `Spreadings`. The mesh's copies share them.
  std::shared_ptr<const KeptNumbers> spreadings = {};

  /// The shortest diagonal of a patch of metal.
  double smallest_patch() const;
  Vec3 centre_of(const Patch& patch) const;

  /// The losses, and then the charge terms.
  std::vector<const Sparse*> sparse_terms() const;

  /// Adds a piece's overlaps to the losses.
  void add_loss(const Piece& piece, Foil foil, double factor);
};

/// Appends factor·∫f·f′ dS over a piece.
void add_overlaps(const Piece& piece, double factor, Sparse& entries);

struct MeshPlan;
Mesh make_mesh(const Conductors& conductors, const MeshPlan& plan, Fineness fineness);

/// Both append pieces and functions, and change no function that was there. A probe comes after
/// the blocks' volume functions, and gets its own.
void add_wires(Mesh& mesh, const std::vector<Wire>& wires);
void add_probe(Mesh& mesh, const Wire& probe);

}  // namespace pifa_fast::detail::fullwave
