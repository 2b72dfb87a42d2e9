#pragma once

#include "pifa_fast/full_wave_model.hpp"

namespace pifa_fast {

/// An antenna with its feed, turned anticlockwise about its own origin, which then goes to (x, y).
struct Element {
  Antenna antenna;
  Feed feed;
  double x = 0;
  double y = 0;
  double rotation = 0;
  std::vector<Cutout> cutouts = {};
  std::vector<Pin> pins = {};
  Fill fill = Fill::board;
};

struct BoardLayout {
  Drawing drawing;  // for a Structure, with one port an element
  std::vector<std::string> warnings;
};

/// Puts unlike antennas and other parts on one ground, which is infinite if there is none.
BoardLayout lay_out_board(const std::optional<Ground>& ground, const std::vector<Element>& elements,
                          const std::vector<Sheet>& sheets = {},
                          const std::vector<Block>& blocks = {});

}  // namespace pifa_fast
