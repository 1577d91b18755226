namespace Microsoft.ML.UniLasso.Solver;

/// <summary>A λ to solve, and its position in the grid: −1 for one that only bridges a wide gap.</summary>
internal sealed record LambdaStop(double Lambda, int GridIndex);

/// <summary>The λ values that are fitted, and where a default grid ends.</summary>
internal static class LambdaGrid
{
    // A warm start helps little across a wider gap than this.
    private const double WidestRatio = 0.6;

    // Below this share of λ_max, the penalty is about as small as float32 rounding.
    private const double Deepest = 1e-6;

    /// <summary>Log-spaced values from λ_max down; just 0 if the null model is the answer at every λ.</summary>
    public static double[] Default(double lambdaMax, int count, double minRatio) => lambdaMax > 0
        ? [.. Enumerable.Range(0, count).Select(k => lambdaMax * Math.Pow(minRatio, k / Math.Max(count - 1.0, 1)))]
        : [0];

    /// <summary>The grid's values, with others between those that are too far apart for a warm start.</summary>
    public static LambdaStop[] Bridge(double[] grid, double lambdaMax)
    {
        var stops = new List<LambdaStop>();
        double current = lambdaMax;
        for (int k = 0; k < grid.Length; k++)
        {
            double target = Math.Max(grid[k], Deepest * lambdaMax);
            int steps = target < current ? (int)Math.Ceiling(Math.Log(target / current) / Math.Log(WidestRatio)) : 1;
            for (int step = 1; step < steps; step++)
                stops.Add(new LambdaStop(current * Math.Pow(target / current, (double)step / steps), -1));
            stops.Add(new LambdaStop(grid[k], k));
            current = Math.Min(current, target);
        }

        return [.. stops];
    }

    /// <summary>Whether a default grid ends after these shares of the deviance explained.</summary>
    /// <param name="explained">The share at each λ so far.</param>
    /// <param name="bestSingleShare">
    /// What one feature alone could explain. Well short of that, small gains mean a fine grid or a weak signal.
    /// </param>
    public static bool EndsEarly(IReadOnlyList<double> explained, double bestSingleShare)
    {
        if (explained.Count < 5)
            return false;
        bool hasLevelled = explained[^1] - explained[^2] < 1e-5 && explained[^1] >= bestSingleShare / 2;
        return hasLevelled || explained[^1] >= 0.999;
    }
}
