#ifndef CONEMIX_CORNERS_CROWD_H
#define CONEMIX_CORNERS_CROWD_H

#include "core/common/types.h"

namespace conemix {

// Where a source has many pure features, the purest few are those that noise
// threw furthest, and the corner is the centre of the crowd just behind them.
// This adds that crowd as far as there is one. Where features merely grow
// denser towards the middle of the cone, it changes nothing.
Members withCrowd(const Members& purest, const Eigen::ArrayXd& position,
                  const Eigen::ArrayXd& error, double widthInErrors);

}  // namespace conemix

#endif
