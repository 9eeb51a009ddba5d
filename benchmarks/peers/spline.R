source("common.R")
need("VGAM")
race(function() vgam(histories ~ sm.ps(x, ps.int = 12), posbernoulli.t(parallel.t = TRUE ~ 1 + sm.ps(x, ps.int = 12)), data = survey)@extra$N.hat)
