using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Files;

/// <summary>Bounds far above real tables, which keep a damaged or hostile file from using up time and memory.</summary>
internal static class FileLimits
{
    /// <summary>In characters. Sep reads up to 2^24.</summary>
    public const int LongestRow = 16_000_000;

    public const int MostColumns = 1_000_000;

    /// <summary>By how much the lines without content may exceed the others. A sheet has 1,048,576 rows.</summary>
    public const int MostBlankLines = 5_000_000;

    /// <summary>The same, for the characters in those lines.</summary>
    public const int MostBlankCharacters = 250_000_000;

    public static InvalidDataException Error(string file, int line, string problem) =>
        new(Invariant($"{file}, line {line}: {problem}"));

    public static void CheckColumns(int count, string file, int line)
    {
        if (count > MostColumns)
            throw Error(file, line, Invariant($"the row has {count:N0} cells, and the limit is {MostColumns:N0}."));
    }
}
