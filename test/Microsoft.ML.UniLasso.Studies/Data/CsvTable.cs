using System.Globalization;
using System.IO.Compression;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>A CSV file without quoted cells, plain or gzipped, whose last columns are the outcome.</summary>
internal sealed class CsvTable
{
    public CsvTable(string path)
    {
        using Stream file = File.OpenRead(path);
        using var reader = new StreamReader(path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file);
        Rows = [.. reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Skip(1).Select(line => line.Split(','))];
    }

    public string[][] Rows { get; }

    public static CsvTable Bundled(string name) => new(Path.Combine(AppContext.BaseDirectory, name));

    public static float Number(string cell) => float.Parse(cell, CultureInfo.InvariantCulture);

    public Sample ToSample(UniLassoFamily family)
    {
        float[][] rows = [.. Rows.Select(row => Array.ConvertAll(row, Number))];
        Index label = family == UniLassoFamily.Cox ? ^2 : ^1;
        return new Sample(family, [.. rows.Select(row => row[..label])], [.. rows.Select(row => row[label])],
            family == UniLassoFamily.Cox ? [.. rows.Select(row => row[^1] == 1)] : null);
    }
}
