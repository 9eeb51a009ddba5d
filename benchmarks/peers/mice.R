source("common.R")
need("VGAM")
cat(format(vglm(histories ~ sex + weight, posbernoulli.b, data = survey)@extra$N.hat, digits = 12), "\n")
