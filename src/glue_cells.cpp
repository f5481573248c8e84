#include "core/input/group_sums.h"
#include "glue.h"

// `x` is a dgCMatrix. R's missing integer is negative, and so skips its column.
// [[Rcpp::export(name = ".cppGroupSums", rng = false)]]
Rcpp::NumericMatrix cppGroupSums(const Rcpp::S4& x,
                                 const Rcpp::IntegerVector& group,
                                 int nGroups) {
    const Rcpp::IntegerVector start = x.slot("p");
    const Rcpp::IntegerVector row = x.slot("i");
    const Rcpp::NumericVector value = x.slot("x");
    const Rcpp::IntegerVector shape = x.slot("Dim");
    Rcpp::NumericMatrix sums(shape[0], nGroups);
    conemix::addByGroup(
        {start.begin(), row.begin(), value.begin(), shape[0], shape[1]},
        group.begin(), sums.begin());
    return sums;
}
