# Times glmnet's lasso on all rows and in each fold, on two workers, and writes back the path on all rows.
# It reads the benchmark's files in the working directory. Arguments: rows, columns, family.
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
n <- as.integer(arguments[1])
p <- as.integer(arguments[2])
family <- arguments[3]

doubles <- function(name) readBin(name, "double", file.size(name) / 8)
x <- if (file.exists("i")) {
  Matrix::sparseMatrix(doubles("i"), doubles("j"), x = doubles("x"), dims = c(n, p))
} else {
  matrix(doubles("x"), n, p, byrow = TRUE)
}
y <- if (family == "cox") cbind(time = doubles("y"), status = doubles("event")) else cbind(doubles("y"))
weights <- doubles("weight")
folds <- doubles("fold")

# As in cv.glmnet, each fold has its own grid. No row is in fold 0. The held-out rows are not scored.
path <- function(fold) {
  rows <- folds != fold
  fit <- glmnet(x[rows, ], y[rows, ], weights = weights[rows], family = family)
  if (fold == 0) fit
}

# Short fits are repeated, and the fastest counts.
times <- c()
while (sum(times) < 2) {
  times <- c(times, system.time(fits <- parallel::mclapply(0:max(folds), path, mc.cores = 2))[["elapsed"]])
}
fit <- fits[[1]]
writeBin(fit$lambda, "lambda")
writeBin(if (family == "cox") 0 * fit$lambda else as.vector(fit$a0), "intercept")
writeBin(as.vector(as.matrix(fit$beta)), "beta")
cat(min(times))
