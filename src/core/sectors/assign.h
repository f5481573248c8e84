#ifndef CONEMIX_SECTORS_ASSIGN_H
#define CONEMIX_SECTORS_ASSIGN_H

#include <cstddef>
#include <string>
#include <vector>

namespace conemix {

// Kernels score this many centres at a time.
constexpr int kCentreGroup = 5;
constexpr int kWidestTile = 32;

// Asks for the two nearest centres of some points. A point's score for a
// centre is bias - point . centre, with bias = |centre|^2 / 2: half the squared
// distance, less a term that is the same for every centre.
struct AssignTask {
    std::ptrdiff_t dim = 0;
    const float* points = nullptr;  // dim x any number, column-major
    const int* which = nullptr;     // the columns of `points` to assign
    std::ptrdiff_t nPoints = 0;
    const float* centres = nullptr;  // dim x nCentres, column-major
    const float* bias = nullptr;
    int nCentres = 0;  // a multiple of kCentreGroup; pad with a huge bias

    // One entry per element of `which`. Ties go to the first centre. Whole
    // tiles are written, so leave room up to the next multiple of kWidestTile.
    int* nearest = nullptr;
    float* nearestScore = nullptr;
    float* secondScore = nullptr;
};

struct AssignKernel {
    std::string name;
    void (*run)(const AssignTask&);
};

// The kernels that this processor can run, the fastest first.
const std::vector<AssignKernel>& assignKernels();

}  // namespace conemix

#endif
