using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>Which file to learn from, and what the user has said about its columns.</summary>
/// <param name="Path">The file.</param>
/// <param name="Reading">How to read it.</param>
/// <param name="Roles">
/// The name of the label, or of the time and the event, and of the other columns with a role.
/// </param>
internal sealed record TrainingRequest(
    string Path, ReadingOptions Reading, IReadOnlyDictionary<ColumnUse, string> Roles)
{
    /// <summary>Null to infer the task from the label.</summary>
    public TaskKind? Task { get; init; }

    public string? Positive { get; init; }

    /// <summary>The flags that say how to use columns, each with its use and its values.</summary>
    public IReadOnlyList<(string Flag, ColumnUse Use, string[] Values)> Uses { get; init; } = [];

    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>Empty for the parts that each column's dates span.</summary>
    public DatePart[] DateParts { get; init; } = [];

    public bool AddsMissingFeatures { get; init; } = true;
}
