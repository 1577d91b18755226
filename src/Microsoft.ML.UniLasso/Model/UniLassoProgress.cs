namespace Microsoft.ML.UniLasso;

/// <summary>A part of a fit.</summary>
public enum UniLassoStage
{
    /// <summary>Reading rows.</summary>
    Reading = 0,

    /// <summary>Fitting each feature alone.</summary>
    UnivariateFits = 1,

    /// <summary>Fitting the path, on all rows and in each fold.</summary>
    Path = 2,

    /// <summary>Fitting the path of the polish.</summary>
    Polish = 3,

    /// <summary>Refitting on resampled rows.</summary>
    Bootstrap = 4,
}

/// <summary>How far a fit has come. A multiclass fit repeats the stages after reading for each class.</summary>
/// <param name="Stage">The current stage.</param>
/// <param name="Completed">The stage's units of work that are done.</param>
/// <param name="Total">All its units of work, or null while that is unknown.</param>
public readonly record struct UniLassoProgress(UniLassoStage Stage, long Completed, long? Total);
