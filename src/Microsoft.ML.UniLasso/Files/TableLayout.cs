namespace Microsoft.ML.UniLasso.Files;

/// <summary>Where a table starts, and what its columns are called.</summary>
/// <param name="FirstLine">The line of the header or, without one, of the first row.</param>
/// <param name="Names">A name for each column; empty where the header gives none.</param>
internal sealed record TableLayout(int FirstLine, string[] Names)
{
    /// <summary>Without a header, the names are 1, 2 and so on.</summary>
    public bool HasHeader { get; init; } = true;

    /// <summary>Whether each row starts with a name that the header has no cell for, as R writes it.</summary>
    public bool HasRowNames { get; init; }

    /// <summary>Whether lines above the header have as many cells as it has.</summary>
    public bool SkipsFullRows { get; init; }

    /// <summary>How many of the expected names the header has.</summary>
    public int Matches { get; init; }

    /// <summary>The number of rows that were looked at.</summary>
    public int SampledRows { get; init; }

    /// <summary>How many of those have a cell for each name.</summary>
    public int FittingRows { get; init; }

    public bool FitsNearlyAllRows => FittingRows >= 0.8 * SampledRows;

    /// <summary>Of several readings of one file, the likeliest has the highest rank.</summary>
    public (int, bool, int) Rank => (Matches, Names.Length > 1, FittingRows);
}
