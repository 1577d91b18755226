using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>Which file to learn from, and the part that each column plays.</summary>
/// <param name="Path">The file.</param>
/// <param name="Reading">How to read it.</param>
/// <param name="Target">The label column or, with <see cref="Event"/>, the time column.</param>
internal sealed record TrainingRequest(string Path, ReadingOptions Reading, string Target)
{
    public string? Event { get; init; }

    /// <summary>Null to infer the task from the label.</summary>
    public TaskKind? Task { get; init; }

    public string? Positive { get; init; }

    public string? Weights { get; init; }

    public string? Group { get; init; }

    public IReadOnlyList<string> Ignored { get; init; } = [];

    public IReadOnlyList<string> Categorical { get; init; } = [];
}
