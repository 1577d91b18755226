namespace Microsoft.ML.UniLasso;

/// <summary>One-feature slopes from another study.</summary>
public sealed class ExternalScores
{
}
