# The same model from counts per animal, which is the quickest that VGAM can do it.
source("common.R")
need("VGAM")
survey$caught <- rowSums(histories)
survey$missed <- ncol(histories) - survey$caught
race(function() vgam(cbind(caught, missed) ~ sm.ps(x, ps.int = 12), posbinomial(omit.constant = TRUE), data = survey)@extra$N.hat)
