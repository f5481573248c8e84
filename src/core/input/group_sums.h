#ifndef CONEMIX_INPUT_GROUP_SUMS_H
#define CONEMIX_INPUT_GROUP_SUMS_H

#include <cstddef>

namespace conemix {

// A matrix in compressed columns, with indices from zero.
struct SparseColumns {
    const int* start;
    const int* row;
    const double* value;
    int nRows;
    int nColumns;
};

// Adds each column to the column of `sums` that `group` names, from one.
// Columns of a group below one are skipped.
inline void addByGroup(const SparseColumns& x, const int* group, double* sums) {
    for (int j = 0; j < x.nColumns; ++j) {
        if (group[j] < 1) continue;
        double* sum = sums + static_cast<std::size_t>(group[j] - 1) * x.nRows;
        for (int at = x.start[j]; at < x.start[j + 1]; ++at) {
            sum[x.row[at]] += x.value[at];
        }
    }
}

}  // namespace conemix

#endif
