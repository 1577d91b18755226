using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Comparisons of many numbers, which say where and by how much they fail.</summary>
internal static class Close
{
    public static double Deviation(IEnumerable<double> values) => values.PopulationStandardDeviation();

    /// <summary>Each value is within absolute + relative × |expected|.</summary>
    public static void All(IEnumerable<double> expected, IEnumerable<double> actual, double absolute = 0, double relative = 0, string what = "value")
    {
        double[] want = [.. expected], got = [.. actual];
        Assert.Equal(want.Length, got.Length);
        for (int i = 0; i < want.Length; i++)
        {
            double allowed = absolute + relative * Math.Abs(want[i]);
            if (!(Math.Abs(want[i] - got[i]) <= allowed))
                Assert.Fail(Invariant(
                    $"{what} [{i}] is {got[i]:G9}, not {want[i]:G9}: off by {Math.Abs(want[i] - got[i]):G3} where {allowed:G3} is allowed."));
        }
    }

    /// <summary>At every λ, the scores are within a share of the largest deviation of the expected scores along the path.</summary>
    public static void Paths(IEnumerable<double[]> expected, IEnumerable<double[]> actual, double share)
    {
        double[][] want = [.. expected], got = [.. actual];
        Assert.Equal(want.Length, got.Length);
        double allowed = share * want.Max(Deviation) + 1e-12;
        for (int k = 0; k < want.Length; k++)
            All(want[k], got[k], allowed, what: Invariant($"At λ {k}, score"));
    }

    /// <summary>Two fits have the same grid, scores and cross-validation errors.</summary>
    public static void Fits(Dataset data, UniLassoReport expected, UniLassoReport actual, double share, Dataset? actualData = null)
    {
        All(expected.Path.Select(point => point.Lambda), actual.Path.Select(point => point.Lambda), relative: share, what: "λ");
        Paths(expected.Path.Select(data.Scores), actual.Path.Select((actualData ?? data).Scores), share);
        if (expected.NumberOfFolds > 0)
            All(expected.Path.Select(point => point.CrossValidationError), actual.Path.Select(point => point.CrossValidationError),
                relative: share, what: "CV error");
    }
}
