# bffref from R. Run this in a clone, after the README's install command.
library(reticulate)
use_virtualenv(file.path(getwd(), ".venv"), required = TRUE)
bffref <- import("bffref")

# The result of a test brings its statistic, df, side and design. to_floats() makes R numbers.
before <- sleep$extra[sleep$group == 1]
after <- sleep$extra[sleep$group == 2]
paired <- t.test(after, before, paired = TRUE, alternative = "greater")
result <- bffref$bf(paired, measure = "d", omega = 0.5)
print(result$to_floats()$bf10)
cat(result$sentence, "\n")

# R does not record the sizes of two groups, so give them.
welch <- bffref$bf(t.test(mpg ~ am, mtcars), n1 = 19, n2 = 13, measure = "d", omega = 0.5)
print(welch$to_floats()$bf10)

# A table: a list of columns goes in, and one comes back.
studies <- data.frame(t = c(2.5, 1.2, 0.4), n = c(40L, NA, 60L))
table <- bffref$table(as.list(studies), omega = 0.5, skip_bad_rows = TRUE)
print(as.data.frame(table)[c("t", "n", "bf10")])

# A curve of replications.
curve <- bffref$curve("t", c(2.5, 3.1), n = c(40, 120), alternative = "greater")
plot(curve$omega, curve$log_bf10, type = "l")
