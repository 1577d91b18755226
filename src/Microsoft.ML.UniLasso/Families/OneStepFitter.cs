using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families;

/// <summary>
/// A one-feature model by one Newton step from a given model. For squared error that is exact. For any family its slope
/// has the sign of the feature's score statistic, and so that of its coefficient when it is added to that model.
/// </summary>
internal sealed class OneStepFitter(double intercept, double ridge, LeverageSeries? series, double? meanResidual)
    : UnivariateFitter
{
    // Positions in RowSums, after the weights.
    private const int WorkingWeights = 1, Residuals = 2;

    private WeightedLine _step;

    public static StageOne Create(double[] weights, WorkingResponse response, StageOneSettings settings)
    {
        bool keepsWeights = ReferenceEquals(weights, response.Weights);
        double? meanResidual = keepsWeights ? VectorKernels.Sum(response.Residuals) : null;
        int[] leverages = keepsWeights ? [0] : [0, WorkingWeights];
        var rows = new RowSums([weights, response.Weights, response.Residuals], settings.IsSparse ? leverages : null);
        LeverageSeries? series = settings.IsSparse
            ? new LeverageSeries(response.Weights, response.Residuals, rows, settings.UnitWeight)
            : null;
        return new StageOne(rows, series?.Vectors ?? [], response.Intercept,
            () => new OneStepFitter(response.Intercept, settings.Ridge, series, meanResidual));
    }

    public override Line Fit(FeatureSample sample)
    {
        _step = meanResidual is { } level
            ? WeightedLine.Fit(sample, level, sample.Sum(Residuals), ridge)
            : WeightedLine.Fit(sample.X, sample.Sum(WorkingWeights), sample.Sum(Residuals), ridge);
        return _step.Line with { Level = _step.Line.Level + intercept };
    }

    public override void LeaveOneOut(FeatureSample sample, Span<double> fits) =>
        _step.LeaveOneOut(sample, sample.Sum(WorkingWeights), sample.Sum(Residuals), fits);

    public override void MixForZeros(FeatureSample sample, Span<double> mix)
    {
        double x = -sample.Mean, leverage = _step.UnitLeverage(x), fit = _step.Line.Level + _step.Line.Slope * x;
        mix[0] = _step.Line.Slope * x + series!.Mix(leverage * fit, -leverage, leverage, mix[1..]);
    }
}
