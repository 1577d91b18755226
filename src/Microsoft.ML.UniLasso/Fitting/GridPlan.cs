using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Which λ values a path is to have.</summary>
/// <param name="Given">The user's values, or null for the default grid.</param>
/// <param name="Count">The size of the default grid.</param>
/// <param name="MinRatio">Its depth.</param>
/// <param name="EndsAtZero">Whether the path must run on to λ = 0.</param>
internal sealed record GridPlan(double[]? Given, int Count = 0, double MinRatio = 0, bool EndsAtZero = false)
{
    public bool MayEndEarly => Given is null && !EndsAtZero;

    public static GridPlan For(double[]? given, TrainingRequest request, FeatureMatrix features) => new(
        given,
        request.Options.NumberOfLambdas,
        request.Options.LambdaMinRatio ?? (features.RowCount < features.FeatureCount ? 0.01 : 0.0001),
        request.Method == UniLassoMethod.UniReg);

    public double[] Lambdas(double lambdaMax)
    {
        double[] lambdas = Given is null ? LambdaGrid.Default(lambdaMax, Count, MinRatio) : [.. Given.OrderDescending()];
        return EndsAtZero && lambdas[^1] > 0 ? [.. lambdas, 0] : lambdas;
    }
}
