namespace Microsoft.ML.UniLasso;

// Saved reports hold these numbers, so they never change.

/// <summary>What a <see cref="UniLassoWarning"/> is about. Later releases may add kinds.</summary>
public enum UniLassoWarningKind
{
    /// <summary>A warning that release 1.0 saved as text alone, which is all in its finding.</summary>
    Other = 0,

    /// <summary>Rows were skipped for a missing label. Figures: <c>rows</c>.</summary>
    MissingLabels = 1,

    /// <summary>Rows were skipped for a missing feature. Figures: <c>rows</c>.</summary>
    MissingFeatures = 2,

    /// <summary>There are fewer rows or groups than folds. Figures: <c>folds</c>, the number that were made.</summary>
    FewerFolds = 3,

    /// <summary>No fold can measure the chosen metric, so deviance chose λ.</summary>
    MetricUndefined = 4,

    /// <summary>One row has over half of the weight.</summary>
    DominantWeight = 5,

    /// <summary>Features were left out because they are constant. Figures: <c>features</c>.</summary>
    ConstantFeatures = 6,

    /// <summary>Features were left out because they vary in one row alone. Figures: <c>features</c>.</summary>
    FeaturesSeenOnce = 7,

    /// <summary>Features were left out because they have no external score. Figures: <c>features</c>.</summary>
    FeaturesWithoutScore = 8,

    /// <summary>Features were left out because of one far outlier. Figures: <c>features</c>.</summary>
    DominatedFeatures = 9,

    /// <summary>Features vary too little around their mean for float32. Figures: <c>features</c>.</summary>
    LargeMean = 10,

    /// <summary>The chosen scheme of cross-validation understates the error on such data.</summary>
    OptimisticError = 11,

    /// <summary>Some λ values reached the limit on iterations. Figures: <c>lambdas</c>.</summary>
    NotConverged = 12,

    /// <summary>The features together separate the classes or order the events almost perfectly.</summary>
    Separation = 13,

    /// <summary>The model reproduces the training rows almost exactly.</summary>
    ExactFit = 14,

    /// <summary>The label is the same in every row.</summary>
    ConstantLabel = 15,

    /// <summary>A class has no training rows.</summary>
    EmptyClass = 16,

    /// <summary>A class or the events are too few for the folds. Figures: <c>rows</c>, <c>folds</c>.</summary>
    RareClass = 17,

    /// <summary>
    /// Free signs would predict clearly better. Figures: <c>error</c> and <c>errorWithFreeSigns</c>, as squared
    /// error or deviance.
    /// </summary>
    SignConstraintCostly = 18,

    /// <summary>The weights seem to count rows, but were not declared to.</summary>
    WeightsLookLikeCounts = 19,

    /// <summary>The data do not bound some coefficients of the model. Figures: <c>features</c>.</summary>
    UnboundedCoefficients = 20,

    /// <summary>Some features predict so well that they may give the label away. Figures: <c>features</c>.</summary>
    PossibleLeak = 21,

    /// <summary>The offset was normalised before the trainer, which changed its meaning.</summary>
    NormalizedOffset = 22,

    /// <summary>The cross-validation error was still falling where the path had to end.</summary>
    ErrorStillFalling = 23,

    /// <summary>On held-out rows the model does clearly worse than the featureless one.</summary>
    WorseThanFeatureless = 24,

    /// <summary>Survival rows were skipped because they enter at the time they end. Figures: <c>rows</c>.</summary>
    NeverAtRisk = 25,

    /// <summary>
    /// The rows seem to be intervals of the same subjects, but no sampling key keeps them in one fold.
    /// </summary>
    StartStopWithoutKey = 26,

    /// <summary>The loader of genotype files left samples out, or may have misread a value.</summary>
    GenotypeFiles = 27,

    /// <summary>A step before the trainer made it copy packed genotypes as floats. Figures: <c>bytes</c>.</summary>
    GenotypesUnpacked = 28,

    /// <summary>
    /// A default fit used the plain one-feature fits, which predicted far better. Figures: <c>error</c> and
    /// <c>errorWithLeaveOneOut</c>.
    /// </summary>
    LeaveOneOutTooNoisy = 29,

    /// <summary>The selected features do not clearly lower the held-out error, and may be there by chance.</summary>
    NoClearSignal = 30,
}
