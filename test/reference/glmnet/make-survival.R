# Writes survival.json: a simulated cohort with ties, strata and entry times, and what survival and glmnet make of it.
# Run `Rscript make-survival.R` in this folder. The file was made with glmnet 4.1-6.
suppressMessages({library(glmnet); library(survival); library(jsonlite)})
glmnet.control(fdev = 0, devmax = 1, epsnr = 1e-13, mxitnr = 2000)

# Values are multiples of 1/64, which float32 holds exactly. The third feature differs by stratum, the fourth by entry.
set.seed(1)
n <- 200
stratum <- sample(0:2, n, replace = TRUE)
entry <- sample(0:12, n, replace = TRUE) * rbinom(n, 1, 0.6)
x <- matrix(rnorm(n * 7), n)
x[, 2] <- x[, 2] + 0.5 * x[, 1]
x[, 3] <- x[, 3] + 4 * stratum
x[, 4] <- x[, 4] / 2 + entry / 4
x[, 7] <- x[, 7] / 4
x <- round(x * 64) / 64
death <- rexp(n, exp(0.8 * x[, 1] - 0.6 * x[, 2] + 0.4 * (x[, 3] - 3 * stratum) - 0.3 * x[, 4] + x[, 7]))
censoring <- rexp(n, 0.4)
time <- entry + ceiling(10 * pmin(death, censoring))
event <- as.numeric(death < censoring)
weight <- 1 + (seq_len(n) %% 3 - 1) / 2
horizons <- c(1, 5, 12, 20)

outcome <- function(design) if (grepl("entry", design)) Surv(entry, time, event) else Surv(time, event)
groups <- function(design) if (grepl("strata", design)) stratum else 0 * stratum

unpenalised <- function(design, ties) {
  rows <- data.frame(x, g = groups(design), y = outcome(design), weight)
  cox <- function(terms) coxph(reformulate(c(terms, if (grepl("strata", design)) "strata(g)"), "y"), rows,
                               weights = weight, ties = ties, robust = FALSE, model = TRUE,
                               control = coxph.control(eps = 1e-12, toler.chol = 1e-14))
  fit <- cox(names(rows)[1:7])
  centre <- cov.wt(rows[1:7], weight)$center
  hazards <- lapply(sort(unique(rows$g)), function(g)
    summary(survfit(fit, data.frame(t(centre), g)), times = horizons, extend = TRUE)$cumhaz)
  list(coefficients = unname(coef(fit)), hazards = hazards, concordance = unname(concordance(fit)$concordance),
       slopes = unname(sapply(names(rows)[1:7], function(name) coef(cox(name)))))
}

lasso <- function(design, features = x, ...) {
  y <- if (grepl("strata", design)) stratifySurv(outcome(design), stratum + 1) else outcome(design)
  lambdas <- 0.2 * 0.5^(0:7)
  fit <- glmnet(features, y, "cox", weights = weight, lambda = lambdas, thresh = 1e-16, maxit = 1e7, ...)
  list(lambdas = lambdas, coefficients = unname(t(as.matrix(fit$beta))))
}

# The last feature is the offset. The curves are those of the first three rows.
with_offset <- function() {
  rows <- data.frame(x, stratum, y = outcome("entry"), weight)
  fit <- coxph(y ~ X1 + X2 + X3 + X4 + X5 + X6 + offset(X7) + strata(stratum), rows, weights = weight, ties = "efron",
               robust = FALSE, model = TRUE, control = coxph.control(eps = 1e-12, toler.chol = 1e-14))
  survival <- lapply(1:3, function(row)
    summary(survfit(fit, rows[row, 1:8]), times = horizons, extend = TRUE)$surv)
  list(coefficients = c(unname(coef(fit)), 1), survival = survival)
}

designs <- c("plain", "strata", "entry", "strata-entry")
members <- list(
  rows = list(x = x, time = time, event = event, entry = entry, stratum = stratum, weight = weight, horizons = horizons),
  breslow = sapply(designs, unpenalised, "breslow", simplify = FALSE),
  efron = sapply(designs, unpenalised, "efron", simplify = FALSE),
  lasso = sapply(designs, lasso, simplify = FALSE),
  withOffset = with_offset(),
  # The first feature is a covariate, and the last the offset.
  oneOption = list(
    covariates = lasso("plain", penalty.factor = c(0, 1, 1, 1, 1, 1, 1)),
    offset = lasso("plain", x[, 1:6], offset = x[, 7]),
    factors = lasso("plain", penalty.factor = c(1, 2, 0.5, 1, 1, 1, 1)),
    elastic = lasso("plain", alpha = 0.6)),
  allOptions = sapply(designs, lasso, x[, 1:6], offset = x[, 7], alpha = 0.6, penalty.factor = c(0, 2, 0.5, 1, 1, 1),
                      simplify = FALSE))
json <- sapply(members, toJSON, auto_unbox = TRUE, digits = I(9))
writeLines(c("{", paste0('"', names(members), '": ', json, collapse = ",\n"), "}"), "survival.json")
