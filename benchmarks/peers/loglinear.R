source("common.R")
need("Rcapture")
race(function() closedp.t(histories)$results[, "abundance"])
