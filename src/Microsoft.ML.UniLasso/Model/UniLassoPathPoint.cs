using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso;

/// <summary>The model at one λ.</summary>
public sealed class UniLassoPathPoint
{
    private readonly FeatureTable _features;
    private IReadOnlyList<UniLassoCoefficient>? _coefficients;

    internal UniLassoPathPoint(FeatureTable features, LinearModel model)
    {
        _features = features;
        Model = model;
    }

    /// <summary>The penalty. Where <see cref="IsPolish"/>, it is the polish's own.</summary>
    public double Lambda { get; internal init; }

    /// <summary>The intercept. In a survival model it centres the score on the training means.</summary>
    public double Intercept => Model.Intercept;

    /// <summary>The features in the model, by ascending index: the selected ones, any covariates and offset.</summary>
    public IReadOnlyList<UniLassoCoefficient> Coefficients
    {
        get
        {
            _coefficients ??= Model.Indices.Zip(Model.Values, Describe).ToArray().AsReadOnly();
            return _coefficients;
        }
    }

    /// <summary>The share of the null deviance that the fit explains; for uniLasso, that of stage 2's fit.</summary>
    public double DevianceExplained { get; internal init; }

    /// <summary>The mean error over the folds; NaN without cross-validation.</summary>
    public double CrossValidationError { get; internal init; } = double.NaN;

    /// <summary>The standard error of that mean; NaN without cross-validation.</summary>
    public double CrossValidationStandardError { get; internal init; } = double.NaN;

    /// <summary>Whether the point belongs to the polish, which follows uniLasso's part of the path.</summary>
    public bool IsPolish { get; internal init; }

    internal LinearModel Model { get; }

    /// <summary>Survival only: the cumulative baseline hazard at each <see cref="StratumHazard.Knots"/>.</summary>
    internal double[]? CumulativeHazards { get; init; }

    private UniLassoCoefficient Describe(int feature, double value) =>
        new(feature, _features.Names[feature], value, _features.Slopes[feature]) { Role = _features.RoleOf(feature) };
}
