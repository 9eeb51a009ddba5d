source("common.R")
need("Rcapture")
race(function() {
  models <- closedpMS.t(histories, stopiflong = FALSE)$results
  models[which.min(models[, "AIC"]), "abundance"]
})
