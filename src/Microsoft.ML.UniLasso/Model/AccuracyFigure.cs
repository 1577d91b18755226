namespace Microsoft.ML.UniLasso;

/// <summary>
/// One metric of a model, and of simpler models on the same rows. It is NaN if they leave it undefined.
/// </summary>
public sealed class AccuracyFigure
{
    internal AccuracyFigure(ComparisonMetric metric, double model, double featureless, double? covariatesOnly)
    {
        Metric = metric;
        Model = model;
        Featureless = featureless;
        CovariatesOnly = covariatesOnly;
    }

    /// <summary>What was measured.</summary>
    public ComparisonMetric Metric { get; }

    /// <summary>The model's value.</summary>
    public double Model { get; }

    /// <summary>The value of the model that has only an intercept, and the offset if there is one.</summary>
    public double Featureless { get; }

    /// <summary>The value of the model that has the covariates as well; null without covariates.</summary>
    public double? CovariatesOnly { get; }
}
