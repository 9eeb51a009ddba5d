source("common.R")
need("VGAM")
# At its default tolerance, VGAM stops short in the fifth digit.
cat(format(vglm(histories ~ sex + weight, posbernoulli.b, data = survey, epsilon = 1e-10)@extra$N.hat, digits = 12), "\n")
