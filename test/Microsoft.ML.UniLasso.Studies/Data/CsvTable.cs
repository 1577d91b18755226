using System.Globalization;
using System.IO.Compression;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>A CSV file, plain or gzipped, with a header and with no comma inside a cell.</summary>
internal sealed class CsvTable
{
    private readonly string[] _header;
    private readonly string[][] _rows;

    public CsvTable(string path)
    {
        using Stream file = File.OpenRead(path);
        bool isZipped = path.EndsWith(".gz", StringComparison.Ordinal);
        using var reader = new StreamReader(isZipped ? new GZipStream(file, CompressionMode.Decompress) : file);
        string[][] lines = [.. reader.ReadToEnd().Replace("\"", "", StringComparison.Ordinal)
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Select(line => line.Split(','))];
        (_header, _rows) = (lines[0], lines[1..]);
    }

    public static CsvTable Bundled(string name) => new(Path.Combine(AppContext.BaseDirectory, name));

    public static string PathOf(string folder, string name) => Path.Combine(folder, name + ".csv.gz");

    /// <summary>A table of numbers, whose last columns are the outcome.</summary>
    public Sample ToSample(UniLassoFamily family)
    {
        float[][] rows = [.. _rows.Select(row => Array.ConvertAll(row, Number))];
        Index label = family == UniLassoFamily.Cox ? ^2 : ^1;
        bool[]? events = family == UniLassoFamily.Cox ? [.. rows.Select(row => row[^1] == 1)] : null;
        return new Sample(family, [.. rows.Select(row => row[..label])], [.. rows.Select(row => row[label])], events);
    }

    /// <summary>
    /// The rows that have a label. Text is one-hot encoded, and a missing number becomes its column's mean.
    /// </summary>
    public Sample ToRegression(string labelName)
    {
        int label = Array.IndexOf(_header, labelName);
        string[][] rows = [.. _rows.Where(row => row[label] != "")];
        float[][] columns = [.. Enumerable.Range(0, _header.Length)
            .Where(column => column != label)
            .SelectMany(column => Encode([.. rows.Select(row => row[column])]))];
        float[][] features = [.. rows.Select((_, i) => Array.ConvertAll(columns, column => column[i]))];
        return new Sample(UniLassoFamily.Gaussian, features, [.. rows.Select(row => Number(row[label]))]);
    }

    private static float Number(string cell) => float.Parse(cell, CultureInfo.InvariantCulture);

    private static IEnumerable<float[]> Encode(string[] cells)
    {
        string[] known = [.. cells.Where(cell => cell != "")];
        if (!known.All(cell => float.TryParse(cell, out _)))
            return known.Distinct().Select(level => Array.ConvertAll(cells, cell => cell == level ? 1f : 0));
        float mean = known.Average(Number);
        return [Array.ConvertAll(cells, cell => cell == "" ? mean : Number(cell))];
    }
}
