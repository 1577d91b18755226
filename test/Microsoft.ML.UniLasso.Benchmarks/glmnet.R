# Times cv.glmnet on the files that the benchmark wrote to a folder, and writes back its path.
# Arguments: folder, family, rows, columns, and "dense" (uniLasso's second stage) or "sparse" (the ordinary lasso).
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
setwd(arguments[1])
family <- arguments[2]
n <- as.integer(arguments[3])
p <- as.integer(arguments[4])
dense <- arguments[5] == "dense"

doubles <- function(name) readBin(name, "double", file.size(name) / 8)
x <- if (dense) matrix(doubles("x"), n, p) else Matrix::sparseMatrix(doubles("i"), doubles("j"), x = doubles("x"), dims = c(n, p))
y <- if (family == "cox") cbind(time = doubles("y"), status = doubles("event")) else doubles("y")
weights <- doubles("weight")
folds <- doubles("fold")
run <- function() {
  if (dense) cv.glmnet(x, y, family = family, foldid = folds, lower.limits = 0, standardize = FALSE)
  else cv.glmnet(x, y, weights = weights, family = family, foldid = folds)
}

# Short fits are repeated, and the fastest counts.
times <- c()
while (sum(times) < 3) times <- c(times, system.time(fit <- run())[["elapsed"]])
if (dense) {
  path <- fit$glmnet.fit
  writeBin(path$lambda, "lambda")
  writeBin(if (family == "cox") 0 * path$lambda else as.vector(path$a0), "intercept")
  writeBin(as.vector(as.matrix(path$beta)), "theta")
}
cat(min(times))
