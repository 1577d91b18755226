using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families;

/// <summary>
/// The least-squares line of a response z on x with weights v, which is one Newton step of a one-feature model. It is
/// given v z rather than z, since that stays finite where v vanishes.
/// </summary>
/// <param name="Line">The result.</param>
/// <param name="TotalWeight">Σ v.</param>
/// <param name="Centre">The v-weighted mean of x.</param>
/// <param name="Curvature">Σ v (x − centre)², plus the ridge.</param>
internal readonly record struct WeightedLine(Line Line, double TotalWeight, double Centre, double Curvature)
{
    /// <summary>The least 1 − leverage. Below it, a leave-one-out fit would be rounding error.</summary>
    public const double LeastRemainder = 1e-13;

    [MethodImpl(Jit.InnerLoop)]
    public static WeightedLine Fit(
        ReadOnlySpan<double> feature, ReadOnlySpan<double> weights, ReadOnlySpan<double> responses, double ridge)
    {
        ReadOnlySpan<Vector<double>> x = feature.Lanes(), v = weights.Lanes(), vz = responses.Lanes();
        Vector<double> sumV = default, sumVx = default, sumVz = default, squares = default, products = default;
        for (int i = 0; i < x.Length; i++)
        {
            sumV += v[i];
            sumVx += v[i] * x[i];
            sumVz += vz[i];
        }

        double total = Math.Max(Vector.Sum(sumV), 1e-300), centre = Vector.Sum(sumVx) / total;
        var centres = new Vector<double>(centre);
        for (int i = 0; i < x.Length; i++)
        {
            Vector<double> distance = x[i] - centres;
            squares += v[i] * distance * distance;
            products += vz[i] * distance;
        }

        double curvature = Math.Max(Vector.Sum(squares) + ridge, 1e-200), slope = Vector.Sum(products) / curvature;
        return new WeightedLine(new Line(Vector.Sum(sumVz) / total - slope * centre, slope), total, centre, curvature);
    }

    /// <summary>The same where v is the sample's own weights, with known moments, and z has this mean.</summary>
    public static WeightedLine Fit(FeatureSample sample, double level, ReadOnlySpan<double> responses, double ridge)
    {
        double curvature = Math.Max(sample.Deviation * sample.Deviation + ridge, 1e-200);
        double slope = VectorKernels.Dot(sample.X, responses) / curvature;
        return new WeightedLine(new Line(level, slope), TotalWeight: 1, Centre: 0, curvature);
    }

    /// <summary>The leverage of a row at x, per unit of its weight v.</summary>
    public double UnitLeverage(double x) => 1 / TotalWeight + (x - Centre) * (x - Centre) / Curvature;

    /// <summary>Σ v (difference in fit)² from another line: twice the gain that the step from there predicts.</summary>
    public double SquaredDistance(Line other)
    {
        double slope = Line.Slope - other.Slope, level = Line.Level - other.Level + slope * Centre;
        return TotalWeight * level * level + Curvature * slope * slope;
    }

    /// <summary>Each row's fit had that row, or one of its counts, been left out, less the line's level.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void LeaveOneOut(
        FeatureSample sample, ReadOnlySpan<double> weights, ReadOnlySpan<double> responses, Span<double> fits)
    {
        ReadOnlySpan<Vector<double>> x = sample.X.Lanes(), w = sample.Weights.Lanes();
        ReadOnlySpan<Vector<double>> v = weights.Lanes(), vz = responses.Lanes();
        Span<Vector<double>> result = fits.Lanes();
        Vector<double> level = new(Line.Level), slope = new(Line.Slope), centre = new(Centre);
        Vector<double> atCentre = new(1 / TotalWeight), perSquare = new(1 / Curvature), least = new(LeastRemainder);
        Vector<double> unit = new(sample.UnitWeight ?? 0);
        bool isCounted = sample.UnitWeight is not null;
        for (int i = 0; i < x.Length; i++)
        {
            Vector<double> fit = slope * x[i], distance = x[i] - centre;
            Vector<double> unitLeverage = Simd.MultiplyAdd(distance * distance, perSquare, atCentre);
            if (isCounted)
                unitLeverage *= unit / Simd.Max(w[i], unit);
            Vector<double> remainder = Simd.Max(Vector<double>.One - unitLeverage * v[i], least);
            result[i] = Simd.MultiplyAdd(v[i] * (level + fit) - vz[i], unitLeverage / remainder, fit);
        }
    }
}
