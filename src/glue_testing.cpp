// Entry points that only the tests use, to see inside the clustering.

#include "core/common/algebra.h"
#include "core/sectors/assign.h"
#include "core/sectors/search.h"
#include "glue.h"

using conemix::toOneBased;
using conemix::toR;
using conemix::view;
using Rcpp::Named;

// [[Rcpp::export(name = ".cppAssignKernels", rng = false)]]
std::vector<std::string> cppAssignKernels() {
    std::vector<std::string> names;
    for (const auto& kernel : conemix::assignKernels()) {
        names.push_back(kernel.name);
    }
    return names;
}

// [[Rcpp::export(name = ".cppAssign", rng = false)]]
Rcpp::List cppAssign(const Rcpp::NumericMatrix& points,
                     const Rcpp::NumericMatrix& centres, int kernel) {
    const Eigen::MatrixXf singlePoints = view(points).cast<float>();
    const Eigen::MatrixXf singleCentres = view(centres).cast<float>();
    const Eigen::VectorXf bias = singleCentres.colwise().squaredNorm() / 2;
    const int count = points.ncol();
    const int room = count + conemix::kWidestTile;
    const Eigen::VectorXi all = Eigen::VectorXi::LinSpaced(count, 0, count - 1);
    std::vector<int> nearest(room);
    Eigen::MatrixXf scores(room, 2);
    conemix::assignKernels()[kernel - 1].run(
        {points.nrow(), singlePoints.data(), all.data(), count,
         singleCentres.data(), bias.data(), centres.ncol(), nearest.data(),
         scores.col(0).data(), scores.col(1).data()});
    nearest.resize(count);
    const conemix::Vector second = scores.col(1).head(count).cast<double>();
    return Rcpp::List::create(Named("nearest") = toOneBased(nearest),
                              Named("secondScore") = toR(second));
}

// The distortion after some iterations from the first rows of `x`.
// [[Rcpp::export(name = ".cppDistortionAfter", rng = false)]]
double cppDistortionAfter(const Rcpp::NumericMatrix& x, int nSectors,
                          int iterations, bool brisk) {
    conemix::Matrix units = view(x).transpose();
    const conemix::Vector lengths = conemix::normalizeColumns(units);
    conemix::Pace pace = brisk ? conemix::kBriskPace : conemix::Pace{};
    pace.maxIterations = iterations;
    conemix::Workers workers(1);
    return conemix::searchSectors({units, lengths.cwiseAbs2()},
                                  units.leftCols(nSectors), pace,
                                  conemix::assignKernels().front(), workers)
        .distortion;
}
