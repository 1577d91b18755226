using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.ML.UniLasso.Files;
using nietras.SeparatedValues;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>Streams a table whose values are strings, floats or null.</summary>
internal static class RowWriters
{
    public static void WriteCsv(TextWriter output, IEnumerable<string> names, IEnumerable<object?[]> rows)
    {
        using var writer =
            new SepWriterOptions(new Sep(',')) { WriteHeader = false, Escape = true }.To(output, leaveOpen: true);
        foreach (var values in rows.Prepend([.. names]))
        {
            using var row = writer.NewRow();
            for (int i = 0; i < values.Length; i++)
            {
                row[i].Set(values[i] switch
                {
                    float number => number.ToString(CultureInfo.InvariantCulture),
                    string text => Formulas.Escape(text),
                    _ => "",
                });
            }
        }
    }

    /// <summary>Writes an object for each row, with commas between: the inside of an array.</summary>
    public static void WriteJson(TextWriter output, IReadOnlyList<string> names, IEnumerable<object?[]> rows)
    {
        var options = Terminal.OneLineJson;
        string separator = "";
        foreach (var values in rows)
        {
            var row = new JsonObject();
            for (int i = 0; i < values.Length; i++)
                row[names[i]] = values[i] switch { float number => number, string text => text, _ => null };
            output.WriteLine(separator);
            output.Write($"    {row.ToJsonString(options)}");
            separator = ",";
        }
    }
}
