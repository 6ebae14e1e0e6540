#include <efflux/mesh/blocks.h>
#include <efflux/mesh/shapes.h>

#include <cmath>

namespace efflux {
namespace {

/// A column or a row of the channel's blocks.
struct Stripe {
  double from;
  double to;
  unsigned cells;
  double grading;

  double at(double s) const { return from + (to - from) * graded(s, grading); }
};

}  // namespace

// Three by three blocks, with a ring round the cylinder in place of the middle one.
CoarseMesh cylinder_mesh(unsigned dimension) {
  enum Patch { inlet, outlet, walls, cylinder, none = CoarseMesh::interior };
  constexpr double height = 0.41;
  constexpr double radius = 0.05;
  constexpr double half_side = 0.1;
  constexpr unsigned cells_per_side = 4;
  const bool plane = dimension == 2;
  const Coordinates centre{plane ? 0.2 : 0.5, 0.2, 0};

  const double front = centre[0] - half_side;
  const double back = centre[0] + half_side;
  const std::array<Stripe, 3> columns{
      plane ? Stripe{0, front, 2, 1} : Stripe{0, front, 4, 0.3},
      Stripe{front, back, cells_per_side, 1},
      plane ? Stripe{back, 2.2, 20, 4.5} : Stripe{back, 2.5, 10, 10}};
  const std::array<Stripe, 3> rows{Stripe{0, 0.1, 2, 1.5}, Stripe{0.1, 0.3, cells_per_side, 1},
                                   Stripe{0.3, height, 2, 1 / 1.5}};

  std::vector<Block> blocks;
  for (unsigned quarter = 0; quarter < 4; ++quarter) {
    blocks.push_back(square_to_circle(quarter, centre, half_side, radius, 3.5));
    blocks.back().cells = {4, cells_per_side, 1};
    blocks.back().patch[0] = cylinder;
  }
  for (unsigned i = 0; i < 3; ++i) {
    for (unsigned j = 0; j < 3; ++j) {
      if (i != 1 || j != 1) {
        blocks.push_back({{columns[i].cells, rows[j].cells, 1},
                          [column = columns[i], row = rows[j]](const Coordinates& s) {
                            return Coordinates{column.at(s[0]), row.at(s[1]), 0};
                          },
                          {i == 0 ? inlet : none, i == 2 ? outlet : none, j == 0 ? walls : none,
                           j == 2 ? walls : none, none, none}});
      }
    }
  }
  if (!plane) {
    const auto finer_at_walls = [](double s) {
      return height * (s - 0.5 * std::sin(2 * M_PI * s) / (2 * M_PI));
    };
    for (Block& block : blocks) {
      block = extruded(block, 6, finer_at_walls, walls, walls);
    }
  }
  return join_blocks(dimension, blocks, {"inlet", "outlet", "walls", "cylinder"},
                     "the built-in cylinder mesh");
}

}  // namespace efflux
