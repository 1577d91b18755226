using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Which λ values a path may have.</summary>
/// <param name="Given">The user's values, or null for the default grid.</param>
/// <param name="Count">The size of the default grid.</param>
/// <param name="MinRatio">Its depth.</param>
/// <param name="EndsAtZero">Whether the path must run on to λ = 0.</param>
internal sealed record GridPlan(double[]? Given, int Count, double MinRatio, bool EndsAtZero)
{
    // Past the default grid's end, the path may go on to this share of λ_max, in at most so many more steps.
    private const double Deepest = 1e-8;
    private const int MostExtraLambdas = 150;

    /// <summary>Whether the user has said nothing about the grid.</summary>
    public bool IsDefault { get; private init; }

    /// <summary>Whether the path may go on past the grid's end.</summary>
    public bool MayGoDeeper { get; init; }

    /// <summary>Whether it ends once the held-out error has clearly passed its minimum.</summary>
    public bool StopsEarly { get; init; }

    /// <summary>Whether it ends where the fit stops improving.</summary>
    public bool MayEndEarly => Given is null && !EndsAtZero;

    public static GridPlan For(double[]? given, LabelProblem problem)
    {
        UniLassoOptions options = problem.Context.Options;
        int features = problem.Data.Names.Count - (problem.Settings.Roles.Offset is null ? 0 : 1);
        double minRatio = options.LambdaMinRatio ?? (problem.Response.RowCount < features ? 0.01 : 0.0001);
        bool endsAtZero = problem.Context.Request.Method == UniLassoMethod.UniReg;
        bool isDefault = given is null && options.LambdaMinRatio is null
            && options.NumberOfLambdas == UniLassoOptions.DefaultNumberOfLambdas;
        bool hasMinimum = !endsAtZero && problem.AllRows.Folds.Count > 0
            && options.Selection != LambdaSelection.Smallest;
        return new GridPlan(given, options.NumberOfLambdas, minRatio, endsAtZero)
        {
            IsDefault = isDefault,
            MayGoDeeper = isDefault && !endsAtZero,
            StopsEarly = hasMinimum && options.EarlyStopping == true,
        };
    }

    /// <summary>The grid, descending.</summary>
    public double[] Lambdas(double lambdaMax)
    {
        double[] lambdas = Given is null
            ? LambdaGrid.Default(lambdaMax, Count, MinRatio)
            : [.. Given.OrderDescending()];
        return EndsAtZero && lambdas[^1] > 0 ? [.. lambdas, 0] : lambdas;
    }

    /// <summary>The values past the grid's end that the path may go on to.</summary>
    public IEnumerable<double> DeeperLambdas(double lambdaMax) => !MayGoDeeper || lambdaMax == 0
        ? []
        : Enumerable.Range(Count, MostExtraLambdas)
            .Select(index => Math.Pow(MinRatio, index / (Count - 1.0)))
            .TakeWhile(share => share >= Deepest)
            .Select(share => share * lambdaMax);
}
