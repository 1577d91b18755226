using System.Globalization;

namespace Microsoft.ML.UniLasso.Tests;

internal static class Cultures
{
    /// <summary>Runs under a culture that is built here, because a machine may have none installed.</summary>
    public static string WithDecimalComma(Func<string> write)
    {
        var original = CultureInfo.CurrentCulture;
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (comma.NumberFormat.NumberDecimalSeparator, comma.NumberFormat.NumberGroupSeparator, comma.NumberFormat.NegativeSign) = (",", ".", "~");
        CultureInfo.CurrentCulture = comma;
        try
        {
            return write();
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }
}
