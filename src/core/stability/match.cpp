#include "core/stability/match.h"

#include <limits>

#include "core/common/algebra.h"

namespace conemix {
namespace {

constexpr Index kNobody = -1;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Adds one row at a time along a shortest augmenting path. Prices keep the
// reduced costs non-negative, so that Dijkstra's search applies.
class Assignment {
  public:
    explicit Assignment(const MatrixView& cost)
        : cost_(cost),
          rowPrice_(Vector::Zero(cost.rows())),
          columnPrice_(Vector::Zero(cost.cols())),
          rowOf_(cost.cols(), kNobody),
          columnOf_(cost.rows(), kNobody) {}

    Indices solve() {
        for (Index row = 0; row < cost_.rows(); ++row) add(row);
        return columnOf_;
    }

  private:
    void add(Index newRow) {
        Vector distance = Vector::Constant(cost_.cols(), kInfinity);
        Indices reachedFrom(cost_.cols(), newRow);
        Indices columns = firstIndices(cost_.cols());
        Index nVisited = 0;
        Index column = kNobody;
        double reach = 0;
        for (Index row = newRow; row != kNobody; row = rowOf_[column]) {
            Index nearest = nVisited;
            for (Index i = nVisited; i < cost_.cols(); ++i) {
                const Index j = columns[i];
                const double through =
                    reach + cost_(row, j) - rowPrice_[row] - columnPrice_[j];
                if (through < distance[j]) {
                    distance[j] = through;
                    reachedFrom[j] = row;
                }
                if (distance[j] < distance[columns[nearest]]) nearest = i;
            }
            std::swap(columns[nVisited], columns[nearest]);
            column = columns[nVisited++];
            reach = distance[column];
        }
        rowPrice_[newRow] += reach;
        for (Index i = 0; i + 1 < nVisited; ++i) {
            const Index j = columns[i];
            rowPrice_[rowOf_[j]] += reach - distance[j];
            columnPrice_[j] -= reach - distance[j];
        }
        while (column != kNobody) {
            rowOf_[column] = reachedFrom[column];
            std::swap(column, columnOf_[rowOf_[column]]);
        }
    }

    const MatrixView& cost_;
    Vector rowPrice_;
    Vector columnPrice_;
    Indices rowOf_;
    Indices columnOf_;
};

// Kahan's formula, which unlike acos is accurate near 0 and pi.
double angleBetweenUnits(const VectorView& a, const VectorView& b) {
    if (a.isZero(0) || b.isZero(0)) return kPi;
    return 2 * std::atan2((a - b).norm(), (a + b).norm());
}

}  // namespace

Indices solveAssignment(const MatrixView& cost) {
    return Assignment(cost).solve();
}

Matching matchColumns(const MatrixView& a, const MatrixView& b) {
    const Matrix left = unitColumns(a);
    const Matrix right = unitColumns(b);
    Matrix angles(a.cols(), b.cols());
    for (Index j = 0; j < b.cols(); ++j) {
        for (Index i = 0; i < a.cols(); ++i) {
            angles(i, j) = angleBetweenUnits(left.col(i), right.col(j));
        }
    }
    Matching matching{solveAssignment(angles), Vector(a.cols())};
    for (Index i = 0; i < a.cols(); ++i) {
        matching.angles[i] = angles(i, matching.index[i]);
    }
    return matching;
}

}  // namespace conemix
