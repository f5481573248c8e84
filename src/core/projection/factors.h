#ifndef CONEMIX_PROJECTION_FACTORS_H
#define CONEMIX_PROJECTION_FACTORS_H

#include <algorithm>

#include "core/common/types.h"
#include "core/projection/nnls.h"

namespace conemix {

// What both factorisations share: the triangle R of the active generators,
// and the target's coordinates in their orthonormal basis.
class Triangle {
  public:
    explicit Triangle(Index capacity)
        : upper_(capacity, capacity),
          inverseDiagonal_(capacity),
          coordinates_(capacity) {}

    void truncate(Index size) { size_ = size; }

    [[nodiscard]] bool lastIsPositive() const {
        return coordinates_[size_ - 1] > 0;
    }

    [[nodiscard]] double squaredProjection() const {
        return coordinates_.head(size_).squaredNorm();
    }

    void solve(std::vector<double>& solution) const {
        solution.assign(coordinates_.data(), coordinates_.data() + size_);
        for (Index p = size_ - 1; p >= 0; --p) {
            const double value = solution[p] *= inverseDiagonal_[p];
            for (Index i = 0; i < p; ++i) solution[i] -= upper_(i, p) * value;
        }
    }

  protected:
    [[nodiscard]] bool isFull() const { return size_ == upper_.cols(); }

    // The allowed generator outside the support with the largest gradient, or
    // -1 if none is above `tolerance`.
    static Index largest(Vector& gradient, double tolerance,
                         const Indices& allowed, const Support& support,
                         const Indices& rejected) {
        for (const Index i : support.index) gradient[i] = 0;
        for (const Index i : rejected) gradient[i] = 0;
        Index best = -1;
        for (const Index i : allowed) {
            best = gradient[i] > tolerance ? i : best;
            tolerance = std::max(tolerance, gradient[i]);
        }
        return best;
    }

    Matrix upper_;
    Vector inverseDiagonal_;
    Vector coordinates_;
    Index size_ = 0;
};

// Gram-Schmidt on the generators themselves. It does not square their
// condition number, so it separates generators 1e-12 apart. Generators and
// targets must be of about unit length.
class QrFactor : public Triangle {
  public:
    explicit QrFactor(const Matrix& generators)
        : Triangle(std::min(generators.rows(), generators.cols())),
          generators_(generators),
          basis_(generators.rows(), upper_.cols()) {}

    void setTarget(const VectorView& target) { target_ = target; }

    bool append(Index generator) {
        if (isFull()) return false;
        rest_ = generators_.col(generator);
        upper_.col(size_).head(size_) = removeSpan(rest_);
        const double length = rest_.norm();
        if (length < kDependent) return false;
        inverseDiagonal_[size_] = 1 / length;
        basis_.col(size_) = rest_ / length;
        coordinates_[size_] = basis_.col(size_).dot(target_);
        ++size_;
        return true;
    }

    const Vector& residual() {
        rest_ = target_;
        removeSpan(rest_);
        return rest_;
    }

    Index steepest(const Indices& allowed, const Support& support,
                   const Indices& rejected) {
        const double length = residual().norm();
        if (length < kNegligible) return -1;
        gradient_.noalias() = generators_.transpose().lazyProduct(rest_);
        return largest(gradient_, kNegligible * length, allowed, support,
                       rejected);
    }

  private:
    static constexpr double kDependent = 1e-13;
    static constexpr double kNegligible = 1e-14;

    // A second pass restores the orthogonality that cancellation loses.
    const Vector& removeSpan(Vector& vector) {
        removed_.setZero(size_);
        for (int pass = 0; pass < 2; ++pass) {
            for (Index p = 0; p < size_; ++p) {
                const double along = basis_.col(p).dot(vector);
                vector -= along * basis_.col(p);
                removed_[p] += along;
            }
        }
        return removed_;
    }

    const Matrix& generators_;
    Matrix basis_;
    Vector target_;
    Vector rest_;
    Vector removed_;
    Vector gradient_;
};

// Cholesky on the Gram matrix of unit generators: much faster, and free of the
// number of samples, but it resolves angles only to about 1e-7.
class GramFactor : public Triangle {
  public:
    GramFactor(const Matrix& gram, Index rank)
        : Triangle(std::min(rank, gram.cols())),
          gram_(gram),
          active_(upper_.cols()),
          gradient_(gram.cols()) {}

    // The products of a unit target with every generator.
    void setTarget(const double* products) { products_ = products; }

    bool append(Index generator) {
        if (isFull()) return false;
        double* column = upper_.col(size_).data();
        double pivot = gram_(generator, generator);
        double coordinate = products_[generator];
        for (Index p = 0; p < size_; ++p) {
            double entry = gram_(active_[p], generator);
            for (Index i = 0; i < p; ++i) entry -= upper_(i, p) * column[i];
            column[p] = entry *= inverseDiagonal_[p];
            pivot -= entry * entry;
            coordinate -= entry * coordinates_[p];
        }
        if (pivot < kNegligible) return false;
        inverseDiagonal_[size_] = 1 / std::sqrt(pivot);
        coordinates_[size_] = coordinate * inverseDiagonal_[size_];
        active_[size_++] = generator;
        return true;
    }

    Index steepest(const Indices& allowed, const Support& support,
                   const Indices& rejected) {
        if (isFull()) return -1;
        for (const Index i : allowed) {
            double slope = products_[i];
            for (Index p = 0; p < size_; ++p) {
                slope -= gram_(active_[p], i) * support.value[p];
            }
            gradient_[i] = slope;
        }
        return largest(gradient_, kNegligible, allowed, support, rejected);
    }

  private:
    static constexpr double kNegligible = 1e-14;

    const Matrix& gram_;
    const double* products_ = nullptr;
    Indices active_;
    Vector gradient_;
};

}  // namespace conemix

#endif
