namespace Microsoft.ML.UniLasso.Model;

/// <summary>What is done to the reports of a multiclass model together.</summary>
internal static class ClassReports
{
    /// <summary>Up to this many slopes over all classes, a report is small whatever its precision.</summary>
    private const int MostExactSlopes = 100_000;

    /// <summary>
    /// Makes new reports smaller, in place. Classes share their deviations. With many slopes, those and the path's
    /// coefficients are rounded to the single precision of the features and of the transformer, which halves the
    /// saved report. That is done here, not in saving, so that a loaded report equals the fitted one.
    /// </summary>
    public static void Shrink(IReadOnlyList<UniLassoReport> reports)
    {
        if (reports.Count == 1)
            return;
        foreach (UniLassoReport report in reports)
            ShareDeviations(reports[0], report);

        if (reports.Sum(report => (long)report.Features.Slopes.Values.Length) <= MostExactSlopes)
            return;
        foreach (UniLassoReport report in reports)
        {
            Round(report.Features.Slopes.Values);
            Round(report.Features.Intercepts.Values);
            foreach (UniLassoPathPoint point in report.Path.Concat(report.Unpolished?.Path ?? []))
                Round(point.Model.Values);
        }
    }

    /// <summary>Lets a class's report use the deviations of the first one, if they are the same.</summary>
    public static void ShareDeviations(UniLassoReport first, UniLassoReport report)
    {
        if (report.Features.StandardDeviations.IsSameAs(first.Features.StandardDeviations))
            report.Features.StandardDeviations = first.Features.StandardDeviations;
    }

    private static void Round(double[] values)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = float.IsNormal((float)values[i]) ? (float)values[i] : values[i];
    }
}
