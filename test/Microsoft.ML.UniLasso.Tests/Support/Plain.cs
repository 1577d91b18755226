namespace Microsoft.ML.UniLasso.Tests;

/// <summary>The method's formulas in plain double-precision loops, which share no code with the library.</summary>
/// <param name="family">The loss.</param>
/// <param name="y">The labels, or times.</param>
/// <param name="events">Survival only.</param>
/// <param name="w">Weights that sum to 1.</param>
internal sealed class Plain(UniLassoFamily family, double[] y, bool[]? events, double[] w)
{
    private readonly int[][] _byTime = family == UniLassoFamily.Cox
        ? [.. Enumerable.Range(0, y.Length).GroupBy(row => y[row]).OrderBy(tied => tied.Key).Select(tied => tied.ToArray())]
        : [];

    /// <summary>The loss that stage 2 minimises, minus its gradient in η, and the diagonal of its Hessian.</summary>
    public (double Loss, double[] Residuals, double[] Curvatures) Evaluate(double[] eta)
    {
        if (family == UniLassoFamily.Cox)
            return EvaluateCox(eta);

        double loss = 0;
        double[] residuals = new double[y.Length], curvatures = new double[y.Length];
        for (int i = 0; i < y.Length; i++)
        {
            double mean = family == UniLassoFamily.Gaussian ? eta[i] : family == UniLassoFamily.Poisson
                ? Math.Exp(eta[i])
                : 1 / (1 + Math.Exp(-eta[i]));
            residuals[i] = w[i] * (y[i] - mean);
            curvatures[i] = w[i] * (family == UniLassoFamily.Gaussian ? 1 : family == UniLassoFamily.Poisson ? mean : mean * (1 - mean));
            loss += w[i] * family switch
            {
                UniLassoFamily.Gaussian => (y[i] - mean) * (y[i] - mean) / 2,
                UniLassoFamily.Poisson => mean - y[i] * eta[i],
                _ => Math.Max(eta[i], 0) + Math.Log(1 + Math.Exp(-Math.Abs(eta[i]))) - y[i] * eta[i],
            };
        }

        return (loss, residuals, curvatures);
    }

    /// <summary>Stage 1 for one feature, by steps that are never shortened.</summary>
    public (double Intercept, double Slope, double[] Fits) Univariate(double[] x, int steps, double ridge = 0)
    {
        bool isCox = family == UniLassoFamily.Cox;
        double[] eta = Array.ConvertAll(y, label => family switch
        {
            UniLassoFamily.Binomial => Math.Log((label + 0.5) / (1.5 - label)),
            UniLassoFamily.Poisson => Math.Log(label + 0.1),
            _ => 0,
        });
        double[] fits = new double[y.Length];
        double level = 0, slope = 0, centre = 0;
        for (int step = 0; step < steps; step++)
        {
            (_, double[] g, double[] v) = Evaluate(eta);
            double total = v.Sum();
            centre = isCox ? Sum(i => w[i] * x[i]) : Sum(i => v[i] * x[i]) / total;
            double spread = Sum(i => v[i] * (x[i] - centre) * (x[i] - centre)) + ridge;
            slope = Sum(i => (v[i] * eta[i] + g[i]) * (x[i] - centre)) / spread;
            level = isCox ? 0 : Sum(i => v[i] * eta[i] + g[i]) / total;
            for (int i = 0; i < y.Length; i++)
            {
                double reach = (isCox ? 0 : 1 / total) + (x[i] - centre) * (x[i] - centre) / spread, fit = level + slope * (x[i] - centre);
                fits[i] = (fit - reach * (v[i] * eta[i] + g[i])) / (1 - reach * v[i]);
                eta[i] = fit;
            }
        }

        return (level - slope * centre, slope, fits);
    }

    private double Sum(Func<int, double> term)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += term(i);
        return sum;
    }

    private (double, double[], double[]) EvaluateCox(double[] eta)
    {
        double top = eta.Max() - 300, loss = 0, a = 0, b = 0;
        double[] atRisk = new double[_byTime.Length + 1], residuals = new double[y.Length], curvatures = new double[y.Length];
        double[] risks = [.. eta.Select((value, i) => w[i] * Math.Exp(value - top))];
        for (int t = _byTime.Length - 1; t >= 0; t--)
        {
            atRisk[t] = atRisk[t + 1];
            foreach (int i in _byTime[t])
                atRisk[t] += risks[i];
        }

        for (int t = 0; t < _byTime.Length; t++)
        {
            foreach (int i in _byTime[t])
            {
                if (events![i])
                    (a, b, loss) = (
                        a + w[i] / atRisk[t], b + w[i] / atRisk[t] / atRisk[t], loss + w[i] * (Math.Log(atRisk[t] * y.Length) + top - eta[i]));
            }

            foreach (int i in _byTime[t])
                (residuals[i], curvatures[i]) = ((events![i] ? w[i] : 0) - risks[i] * a, risks[i] * (a - risks[i] * b));
        }

        return (loss, residuals, curvatures);
    }
}
