# Times glmnet's lasso path on all rows and in each fold, on two workers. Reading the files is not timed.
# Arguments: the files' prefix, the number of folds, and the lambdas. Prints the seconds and the least held-out error.
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
file_of <- function(extension) paste0(arguments[1], extension)
fold_count <- as.integer(arguments[2])
lambdas <- as.numeric(arguments[-(1:2)])

y <- read.table(file_of(".pheno"), header = TRUE, comment.char = "")$trait
covariates <- as.matrix(read.table(file_of(".covar"), header = TRUE, comment.char = "")[, -(1:2)])
n <- length(y)
bytes <- ceiling(n / 4)
variants <- (file.size(file_of(".bed")) - 3) / bytes

copies_in_byte <- sapply(0:255, function(byte) c(2, NA, 1, 0)[byte %/% 4^(0:3) %% 4 + 1])
x <- matrix(0, n, ncol(covariates) + variants)
x[, seq_len(ncol(covariates))] <- covariates
bed <- file(file_of(".bed"), "rb")
invisible(readBin(bed, "raw", 3))
for (j in seq_len(variants)) {
  copies <- copies_in_byte[, as.integer(readBin(bed, "raw", bytes)) + 1L][seq_len(n)]
  copies[is.na(copies)] <- mean(copies, na.rm = TRUE)
  x[, ncol(covariates) + j] <- copies
}
close(bed)

# Zero weights spare glmnet a copy of each fold's rows. Fold -1 is the fit on all rows.
fold_of_row <- (seq_len(n) - 1) %% fold_count
factors <- rep(c(0, 1), c(ncol(covariates), variants))
squared_errors <- function(fold) {
  gc() # The last fit's copy of x would otherwise still hold its gigabytes.
  held <- fold_of_row == fold
  fit <- glmnet(x, y, weights = as.numeric(!held), lambda = lambdas, penalty.factor = factors)
  used <- which(Matrix::rowSums(fit$beta != 0) > 0)
  scores <- x[held, used, drop = FALSE] %*% as.matrix(fit$beta[used, ]) + rep(fit$a0, each = sum(held))
  colSums((y[held] - scores)^2)
}
seconds <- system.time(errors <- parallel::mclapply(-1:(fold_count - 1), squared_errors, mc.cores = 2))[["elapsed"]]
cat(seconds, min(Reduce(`+`, errors)) / n)
