#ifndef CONEMIX_PROJECTION_CONE_H
#define CONEMIX_PROJECTION_CONE_H

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

struct ConeProjection {
    Matrix coefficients;  // features x generators
    Vector angle;
};

// A cone, factorised once for projecting many vectors (Eq. 4).
class Cone {
  public:
    // `nTargets` says how many projections will follow, and so whether it pays
    // to solve every face of the cone in advance.
    Cone(Matrix generators, Index nTargets);

    // Projects each column of `targets`.
    [[nodiscard]] ConeProjection project(Matrix targets) const;

  private:
    void solveFaces();
    bool solveByPivoting(const double* target, double* coefficients) const;

    Vector lengths_;
    Matrix span_;     // orthonormal columns that span the generators
    Matrix reduced_;  // the unit generators in those coordinates
    // For each face, the map from a target to the coefficients of the face's
    // generators and the gradients of the others, negated: all are
    // non-negative just when the projection lies on that face.
    std::vector<Matrix> faces_;
};

// Projects each row of `x` onto the cone of the columns of `generators`.
ConeProjection projectOnCone(const MatrixView& x, const MatrixView& generators,
                             Workers& workers);

}  // namespace conemix

#endif
