# Each peer reads the survey named by its argument, and prints its seconds followed by its answers.
need <- function(package) if (!suppressMessages(require(package, character.only = TRUE, quietly = TRUE))) quit(status = 9)
survey <- read.csv(commandArgs(TRUE)[1])
histories <- as.matrix(survey[grepl("^y[0-9]+$", names(survey))])

# The median of warm runs; work that takes over five seconds is run once.
race <- function(work) {
  seconds <- system.time(answers <- suppressWarnings(work()))[["elapsed"]]
  if (seconds < 5) seconds <- median(replicate(5, system.time(suppressWarnings(work()))[["elapsed"]]))
  cat(format(c(seconds, answers), digits = 12), "\n")
}
