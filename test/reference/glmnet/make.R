# Writes the JSON files beside it: simulated rows, and what glm and glmnet make of them. Run `Rscript make.R` in this folder.
# The files were made with glmnet 4.1-6. Every leave-one-out fit here is a real refit without the row.
suppressMessages({library(glmnet); library(survival); library(jsonlite)})
glmnet.control(fdev = 0, devmax = 1, epsnr = 1e-12, mxitnr = 1000)

# Values are multiples of 1/64, which float32 holds exactly. The second feature's effect opposes its own slope.
simulate <- function(n, p) {
  exact <- function(values) round(values * 64) / 64
  x <- matrix(rnorm(n * p), n)
  x[, 2] <- x[, 1] + 0.7 * x[, 2]
  eta <- 1.5 * x[, 1] - 0.8 * x[, 2] - 0.6 * x[, 3] + 0.4 * x[, 4]
  x[, 3] <- 4 * x[, 3] + 10
  x[, 4] <- x[, 4] / 4
  death <- rexp(n, exp(eta))
  censoring <- rexp(n, 0.4)
  list(x = exact(x), gaussian = exact(eta + rnorm(n)), binomial = rbinom(n, 1, plogis(1.5 * eta)), poisson = rpois(n, exp(0.5 + 0.6 * eta)),
       cox = ceiling(16 * pmin(death, censoring)), event = as.numeric(death < censoring))
}

# The line of z on x with weights v, from the products vz. A Cox line passes through the origin.
line <- function(x, v, vz, ridge, through_origin) {
  if (through_origin) return(c(0, sum(x * vz) / (sum(v * x^2) + ridge)))
  solve(crossprod(cbind(1, x), v * cbind(1, x)) + diag(c(0, ridge)), crossprod(cbind(1, x), vz))[, 1]
}

working_values <- function(task, eta) {
  w <- task$w / sum(task$w)
  if (task$family != "cox") {
    link <- get(task$family)()
    v <- w * link$mu.eta(eta)
    return(list(v = v, vz = v * eta + w * (task$y - link$linkinv(eta))))
  }
  deaths <- task$event * w
  at_risk <- outer(task$y, task$y, ">=") * w * exp(eta)
  share <- sweep(at_risk, 2, colSums(at_risk), "/")
  v <- drop((share - share^2) %*% deaths)
  list(v = v, vz = v * eta + deaths - drop(share %*% deaths))
}

starting_mean <- function(task) switch(task$family, binomial = (task$y + 0.5) / 2, poisson = task$y + 0.1, task$y)

# Plain Newton steps for each feature.
stage_one <- function(task, ridge = 0, steps = 2) {
  cox <- task$family == "cox"
  fits <- apply(task$x, 2, function(x) {
    x <- x - weighted.mean(x, task$w)
    eta <- if (cox) 0 * x else get(task$family)()$linkfun(starting_mean(task))
    for (step in 1:steps) {
      work <- working_values(task, eta)
      fit <- line(x, work$v, work$vz, ridge, cox)
      eta <- fit[1] + fit[2] * x
    }
    c(fit, sapply(seq_along(x), function(i) sum(line(x[-i], work$v[-i], work$vz[-i], ridge, cox) * c(1, x[i]))))
  })
  list(a = fits[1, ] - fits[2, ] * cov.wt(task$x, task$w)$center, b = fits[2, ], f = fits[-(1:2), ])
}

# cv.glmnet weights the folds' concordances by their rows, and this library by their events, as for the deviance.
concordance_curve <- function(task, scores, folds) {
  errors <- apply(scores, 2, function(score) sapply(1:5, function(fold)
    1 - concordance(Surv(task$y, task$event) ~ score, weights = task$w, subset = folds == fold, reverse = TRUE)$concordance))
  spread <- cov.wt(errors, as.vector(tapply(task$w * task$event, folds, sum)), method = "ML")
  mean <- unname(spread$center)
  error <- unname(sqrt(diag(spread$cov) / 4))
  best <- which.min(mean)
  list(mean = mean, standardError = error, minIndex = best - 1, oneStandardErrorIndex = which(mean <= mean[best] + error[best])[1] - 1)
}

# glmnet on the columns f, where column j stands for a[j] + b[j] x[, j].
stage_two <- function(task, f, a, b, metrics = "deviance", to_zero = FALSE, lower = 0, standardize = FALSE, offset = NULL) {
  cox <- task$family == "cox"
  arguments <- list(x = f, y = if (cox) Surv(task$y, task$event) else task$y, family = task$family, weights = task$w, offset = offset,
                    lower.limits = lower, standardize = standardize, thresh = 1e-15, maxit = 1e7)
  lambdas <- signif(do.call(glmnet, arguments)$lambda[1] * 0.9 * (if (nrow(f) < ncol(f)) 0.75 else 0.5)^(0:7), 4)
  if (to_zero) lambdas <- c(lambdas, 0)
  folds <- (seq_along(task$y) - 1) %% 5 + 1
  curves <- sapply(metrics, simplify = FALSE, function(metric) {
    cv <- do.call(cv.glmnet, c(arguments, list(lambda = lambdas, foldid = folds, type.measure = metric, keep = TRUE)))
    if (metric == "C") return(concordance_curve(task, cv$fit.preval, folds))
    list(mean = cv$cvm, standardError = cv$cvsd, minIndex = cv$index[1] - 1, oneStandardErrorIndex = cv$index[2] - 1)
  })
  fit <- do.call(glmnet, c(arguments, list(lambda = lambdas)))
  theta <- as.matrix(fit$beta)
  intercepts <- if (cox) -cov.wt(task$x, task$w)$center %*% (theta * b) else fit$a0 + a %*% theta
  list(lambdas = lambdas, intercepts = as.vector(intercepts), coefficients = unname(t(theta * b)), curves = curves)
}

lasso <- function(task, ...) stage_two(task, task$x, rep(0, ncol(task$x)), 1, lower = -Inf, standardize = TRUE, ...)

plain <- function(task, b, ...) stage_two(task, sweep(task$x, 2, b, "*"), 0 * b, b, ...)

polish <- function(task, start) {
  k <- start$curves$deviance$minIndex + 1
  fit <- lasso(task, offset = start$intercepts[k] + drop(task$x %*% start$coefficients[k, ]))
  modifyList(fit, list(intercepts = fit$intercepts + start$intercepts[k], coefficients = sweep(fit$coefficients, 2, start$coefficients[k, ], "+")))
}

# Each feature's intercept and slope after so many of glm's own steps.
glm_lines <- function(task, steps) unname(apply(task$x, 2, function(x) coef(suppressWarnings(
  glm(task$y ~ x, family = task$family, weights = task$w, mustart = starting_mean(task), control = list(maxit = steps, epsilon = 1e-14))))))

cases <- function(family) {
  # The weights average 1 in every fold, since glmnet's Cox deviance rescales them in each set of rows.
  task_of <- function(rows, weighted = TRUE)
    list(family = family, x = rows$x, y = rows[[family]], event = rows$event, w = 1 + weighted * ((seq_along(rows$event) - 1) %% 3 - 1) / 2)
  guided <- function(task, ridge = 0, steps = 2, ...) with(stage_one(task, ridge, steps), stage_two(task, f, a, b, ...))
  task <- task_of(tall)
  one <- stage_one(task)
  size <- abs(one$b) * sqrt(diag(cov.wt(task$x, task$w, method = "ML")$cov))
  metrics <- c("deviance", switch(family, binomial = c("mae", "class", "auc"), cox = "C", "mae"))
  uni_lasso <- guided(task, metrics = metrics)
  fits <- list(
    "unilasso" = uni_lasso,
    "unilasso-unweighted" = guided(task_of(tall, FALSE), metrics = metrics),
    "unilasso-wide" = guided(task_of(wide)),
    "unireg" = guided(task, to_zero = TRUE),
    "lasso" = lasso(task, metrics = metrics),
    "lasso-unweighted" = lasso(task_of(tall, FALSE)),
    "lasso-wide" = lasso(task_of(wide)),
    "polish" = polish(task, uni_lasso),
    "external" = plain(task, c(1, -0.5, -0.25, 2, 0.125, -0.125, 0.25, 0.5)),
    "no-leave-one-out" = plain(task, one$b),
    "no-sign" = guided(task, steps = 30, lower = -Inf),
    "no-magnitude" = stage_two(task, sweep(one$f, 2, size, "/"), one$a / size, one$b / size),
    "adaptive" = plain(task, one$b, lower = -Inf),
    "ridge" = guided(task, ridge = 0.25))
  if (family %in% c("binomial", "poisson")) fits$glm <- sapply(c("1", "2", "100"), function(steps) glm_lines(task, as.numeric(steps)), simplify = FALSE)
  fits
}

write_members <- function(members, file) writeLines(c("{", paste0('"', names(members), '": ', sapply(members, toJSON, auto_unbox = TRUE, digits = I(9)), collapse = ",\n"), "}"), file)

set.seed(1)
tall <- simulate(150, 8)
wide <- simulate(45, 50)
write_members(list(tall = tall, wide = wide), "rows.json")
for (family in c("gaussian", "binomial", "poisson", "cox")) write_members(cases(family), paste0(family, ".json"))
