# Times glmnet's lasso path on all rows and in each fold, on two workers. Reading the files is not timed.
# Arguments: the files' prefix, sparse or dense, the number of folds, and the lambdas.
# Prints the seconds and the least held-out error. glmnet makes two copies of a dense matrix, and two workers would need
# 20 GB, so with "dense" one worker fits one fold, and only the seconds are printed.
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
file_of <- function(extension) paste0(arguments[1], extension)
is_dense <- arguments[2] == "dense"
fold_count <- as.integer(arguments[3])
lambdas <- as.numeric(arguments[-(1:3)])

y <- read.table(file_of(".pheno"), header = TRUE, comment.char = "")$trait
covariates <- as.matrix(read.table(file_of(".covar"), header = TRUE, comment.char = "")[, -(1:2)])
n <- length(y)
bytes <- ceiling(n / 4)
variants <- (file.size(file_of(".bed")) - 3) / bytes

copies_in_byte <- sapply(0:255, function(byte) c(2, NA, 1, 0)[byte %/% 4^(0:3) %% 4 + 1])
bed <- file(file_of(".bed"), "rb")
invisible(readBin(bed, "raw", 3))
read_variant <- function(...) {
  copies <- copies_in_byte[, as.integer(readBin(bed, "raw", bytes)) + 1L][seq_len(n)]
  copies[is.na(copies)] <- mean(copies, na.rm = TRUE)
  copies
}

blocks <- split(seq_len(variants), (seq_len(variants) - 1) %/% 1000)
blocks <- lapply(blocks, function(block) as(vapply(block, read_variant, numeric(n)), "CsparseMatrix"))
blocks <- c(as(covariates, "CsparseMatrix"), unname(blocks))
join <- function(part) unlist(lapply(blocks, part), use.names = FALSE)
x <- new("dgCMatrix", i = join(function(b) b@i), x = join(function(b) b@x),
  p = c(0L, cumsum(join(function(b) diff(b@p)))), Dim = as.integer(c(n, ncol(covariates) + variants)))
close(bed)
rm(blocks)
if (is_dense) x <- suppressWarnings(as.matrix(x))
invisible(gc())

# Zero weights spare glmnet a copy of each fold's rows. Fold -1 is the fit on all rows.
fold_of_row <- (seq_len(n) - 1) %% fold_count
factors <- rep(c(0, 1), c(ncol(covariates), variants))
squared_errors <- function(fold) {
  held <- fold_of_row == fold
  fit <- glmnet(x, y, weights = as.numeric(!held), lambda = lambdas, penalty.factor = factors)
  used <- which(Matrix::rowSums(fit$beta != 0) > 0)
  scores <- as.matrix(x[, used, drop = FALSE][held, , drop = FALSE]) %*% as.matrix(fit$beta[used, ])
  colSums((y[held] - scores - rep(fit$a0, each = sum(held)))^2)
}
if (is_dense) {
  cat(system.time(squared_errors(0))[["elapsed"]])
  quit()
}
seconds <- system.time(errors <- parallel::mclapply(-1:(fold_count - 1), squared_errors, mc.cores = 2))[["elapsed"]]
cat(seconds, min(Reduce(`+`, errors)) / n)
