source("common.R")
need("VGAM")
race(function() vglm(histories ~ x, posbernoulli.tb, data = survey)@extra$N.hat)
