using System.Globalization;

namespace Microsoft.ML.UniLasso.Cli.Formats;

/// <summary>Spells the typed values of workbooks and Parquet files as a CSV file would.</summary>
internal static class TypedCells
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static string Text(object? value) => value switch
    {
        null => "",
        bool truth => truth ? "true" : "false",
        DateTime { TimeOfDay.Ticks: 0 } day => day.ToString("yyyy-MM-dd", Invariant),
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFF", Invariant),
        DateOnly day => day.ToString("yyyy-MM-dd", Invariant),
        TimeOnly time => time.ToString("HH:mm:ss", Invariant),
        TimeSpan span => span.ToString("c", Invariant),
        _ => Convert.ToString(value, Invariant) ?? "",
    };

    public static bool IsFraction(object? value) => value switch
    {
        double number => double.IsFinite(number) && !double.IsInteger(number),
        float number => float.IsFinite(number) && !float.IsInteger(number),
        decimal number => number.Scale > 0,
        _ => false,
    };
}
