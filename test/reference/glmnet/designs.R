# Writes designs.json: glmnet's lasso on the tall rows of rows.json with covariates, an offset, penalty factors and a
# ridge share, and glm with an offset. Run `Rscript designs.R` in this folder. It was made with glmnet 4.1-6.
suppressMessages({library(glmnet); library(jsonlite)})
glmnet.control(fdev = 0, devmax = 1, epsnr = 1e-12, mxitnr = 1000)

rows <- fromJSON("rows.json")$tall
n <- nrow(rows$x)
weights <- 1 + (seq_len(n) - 1) %% 3
folds <- 1 + (seq_len(n) - 1) %% 5

# Slots count from 0, as in the library. The offset's slot is not among glmnet's columns.
cases <- list(
  covariates = list(covariates = c(1, 5)),
  offset = list(offset = 3),
  factors = list(factors = c("0" = 2, "2" = 0.25, "6" = 0)),
  excluded = list(excluded = 4),
  elastic = list(alpha = 0.4),
  ridge = list(alpha = 0),
  all = list(covariates = c(1, 5), offset = 3, factors = c("0" = 2, "2" = 0.25), alpha = 0.4))

lasso <- function(family, case) {
  factors <- rep(1, ncol(rows$x))
  factors[1 + as.integer(names(case$factors))] <- case$factors
  factors[1 + case$covariates] <- 0
  factors[1 + case$excluded] <- Inf
  kept <- setdiff(seq_len(ncol(rows$x)), 1 + case$offset)
  arguments <- list(x = rows$x[, kept], y = rows[[family]], family = family, weights = weights,
                    offset = if (is.null(case$offset)) NULL else rows$x[, 1 + case$offset],
                    penalty.factor = factors[kept], alpha = if (is.null(case$alpha)) 1 else case$alpha,
                    thresh = 1e-20, maxit = 1e7)
  top <- do.call(glmnet, arguments)$lambda[1]
  lambdas <- signif(top * 0.9 * (if (identical(case$alpha, 0)) 0.2 else 0.45)^(0:7), 4)
  fit <- do.call(cv.glmnet, c(arguments, list(lambda = lambdas, foldid = folds)))
  coefficients <- matrix(1, length(lambdas), ncol(rows$x))
  coefficients[, kept] <- t(as.matrix(fit$glmnet.fit$beta))
  list(lambdaMax = top, lambdas = lambdas, intercepts = unname(fit$glmnet.fit$a0), coefficients = coefficients,
       curves = list(deviance = list(mean = unname(fit$cvm))))
}

with_offset <- function(family) {
  fit <- glm(rows[[family]] ~ rows$x[, -4], family = family, weights = weights, offset = rows$x[, 4],
             control = glm.control(epsilon = 1e-14))
  unname(fit$linear.predictors)
}

families <- c(gaussian = "gaussian", binomial = "binomial", poisson = "poisson")
results <- lapply(families, function(family) c(lapply(cases, lasso, family = family), list(glm = with_offset(family))))
writeLines(toJSON(results, digits = I(9), auto_unbox = TRUE), "designs.json")
