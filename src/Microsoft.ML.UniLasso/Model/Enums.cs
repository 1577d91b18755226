namespace Microsoft.ML.UniLasso;

// Saved reports hold these numbers, so they never change.

/// <summary>The loss that a model minimises.</summary>
public enum UniLassoFamily
{
    /// <summary>Squared error.</summary>
    Gaussian = 0,

    /// <summary>The logistic likelihood.</summary>
    Binomial = 1,

    /// <summary>The Poisson likelihood with a log link.</summary>
    Poisson = 2,

    /// <summary>Cox's partial likelihood.</summary>
    Cox = 3,
}

/// <summary>The way a model was fitted.</summary>
public enum UniLassoMethod
{
    /// <summary>A non-negative lasso on the one-feature fits.</summary>
    UniLasso = 0,

    /// <summary>uniLasso without a penalty.</summary>
    UniReg = 1,

    /// <summary>The ordinary lasso on standardised features.</summary>
    Lasso = 2,
}

/// <summary>What cross-validation redoes inside each fold.</summary>
public enum CrossValidationScheme
{
    /// <summary>
    /// Only stage 2, as in the paper. Its error is too low on wide or grouped data, and with a polish.
    /// </summary>
    SecondStage = 0,

    /// <summary>Both stages, so that no held-out label reaches a fold's model.</summary>
    BothStages = 1,

    /// <summary>No cross-validation: the last λ is taken.</summary>
    None = 2,

    /// <summary>
    /// <see cref="BothStages"/> wherever <see cref="SecondStage"/> is known to understate the error, and otherwise
    /// that. The report names the one that ran.
    /// </summary>
    Automatic = 3,
}

/// <summary>Why a feature is in a model.</summary>
public enum CoefficientRole
{
    /// <summary>The fit selected it.</summary>
    Selected = 0,

    /// <summary>It is one of <see cref="UniLassoOptions.Covariates"/>.</summary>
    Covariate = 1,

    /// <summary>It is the <see cref="UniLassoOptions.OffsetFeature"/>, whose coefficient is 1.</summary>
    Offset = 2,
}

/// <summary>The rule that chooses λ.</summary>
public enum LambdaSelection
{
    /// <summary>The least cross-validation error; ties go to the larger λ.</summary>
    MinimumError = 0,

    /// <summary>The largest λ whose error is within one standard error of the least.</summary>
    OneStandardError = 1,

    /// <summary>The last λ of the path.</summary>
    Smallest = 2,
}

/// <summary>The error that cross-validation measures. Lower is always better.</summary>
public enum CrossValidationMetric
{
    /// <summary>The family's deviance; for regression, squared error.</summary>
    Deviance = 0,

    /// <summary>The absolute difference between label and predicted mean. Not for survival.</summary>
    AbsoluteError = 1,

    /// <summary>The share of rows in the wrong class. Classification only.</summary>
    Misclassification = 2,

    /// <summary>One minus the area under the ROC curve. Classification only.</summary>
    AreaUnderRocCurve = 3,

    /// <summary>One minus Harrell's concordance. Survival only.</summary>
    Concordance = 4,
}
