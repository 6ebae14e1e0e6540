#include <efflux/base/error.h>
#include <efflux/mesh/gmsh/reader.h>

#include <gtest/gtest.h>

#include <cstdlib>
#include <random>

#include "gmsh_test_checks.h"
#include "gmsh_test_files.h"

namespace efflux::gmsh_test {
namespace {

std::vector<std::string> files_to_mutate() {
  std::vector<std::string> files;
  for (const Sketch& sketch :
       {channel(), bent_pair(tri6, quad9), bent_pair(quad8, quad8), bent_pair(tri3, quad4),
        bent_pair(tet4, tet4), bent_pair(tet10, tet10), bent_pair(hex8, hex8),
        bent_pair(hex20, hex27)}) {
    for (const Format& format : all_formats()) {
      files.push_back(bytes_of(sketch, format));
    }
  }
  return files;
}

void mutate(std::string& bytes, std::mt19937& random) {
  static const std::vector<std::string> words{
      "0",      "-1",           "2",           "5",          "nan",
      "1e308",  "1e-320",       "-2147483648", "4294967296", "18446744073709551615",
      "$Nodes", "$EndElements", "\"",          "+",          "\xFF\xFF\xFF\x7F"};
  if (bytes.empty()) {
    return;
  }
  const std::size_t at = random() % bytes.size();
  const std::size_t length = 1 + random() % 40;
  const std::string& word = words[random() % words.size()];
  switch (random() % 7) {
    case 0:
      bytes[at] = static_cast<char>(bytes[at] ^ (1 << random() % 8));
      break;
    case 1:
      bytes[at] = static_cast<char>(random() % 20);
      break;
    case 2:
      bytes[at] = static_cast<char>('0' + random() % 10);
      break;
    case 3:
      bytes.erase(at, length);
      break;
    case 4:
      bytes.insert(at, bytes.substr(random() % bytes.size(), length));
      break;
    case 5:
      bytes.replace(at, word.size(), word);
      break;
    default:
      bytes.replace(at, bytes.find_first_of(" \n", at) - at, word);
  }
}

// Set EFFLUX_GMSH_MUTANTS for a longer run, best under the sanitizers.
TEST(GmshMutation, EveryMutantIsAValidMeshOrAnInputError) {
  const char* wanted = std::getenv("EFFLUX_GMSH_MUTANTS");
  const unsigned long n_mutants = wanted != nullptr ? std::stoul(wanted) : 10000;
  const std::vector<std::string> files = files_to_mutate();
  std::mt19937 random(1);
  unsigned long n_read = 0;
  for (unsigned long mutant = 0; mutant < n_mutants; ++mutant) {
    std::string bytes = files[mutant % files.size()];
    for (auto n = 1 + random() % 3; n > 0; --n) {
      mutate(bytes, random);
    }
    // No terminator and no spare capacity, so that a sanitizer sees a read past the end.
    const std::vector<char> exact(bytes.begin(), bytes.end());
    try {
      const CoarseMesh mesh = parse_gmsh({exact.data(), exact.size()}, "m.msh");
      EXPECT_EQ(flaws(mesh), "") << "mutant " << mutant;
      ++n_read;
    } catch (const InputError& error) {
      EXPECT_EQ(std::string(error.what()).substr(0, 6), "m.msh:") << "mutant " << mutant;
    }
  }
  EXPECT_GT(n_read, n_mutants / 100) << "too few mutants reach the checks of the geometry";
}

}  // namespace
}  // namespace efflux::gmsh_test
